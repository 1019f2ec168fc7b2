#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/request.hpp"

namespace gsvds::detail {

/// What a map makes of one fixed random vector. Any change that rounding does not hide shows in it.
template <class Scalar>
class Fingerprint {
 public:
  /// Of no map at all.
  Fingerprint() = default;

  Fingerprint(const BlockMap<Scalar>& map, const Block<Scalar>& domain,
              const Block<Scalar>& range) {
    if (!map) return;
    probe_ = domain.create(1);
    probe_.fill_random(0);
    map(probe_, image_ = range.create(1));
  }

  /// Collective. The sizes must be the same as before.
  bool matches(const BlockMap<Scalar>& map) const {
    if (!map || probe_.empty()) return !map && probe_.empty();
    const Block<Scalar> image = image_.create(1);
    map(probe_, image);
    return are_equal(image_, image);
  }

  /// To the last bit. Overwrites Y.
  static bool are_equal(const Block<Scalar>& x, const Block<Scalar>& y) {
    y.add(x, -1);
    // A tiny difference must not vanish in its square.
    y.scale(static_cast<Real<Scalar>>(std::sqrt(std::numeric_limits<Real<Scalar>>::max())));
    const auto lengths = norms(y);
    return std::all_of(lengths.begin(), lengths.end(), [](double length) { return length == 0; });
  }

 private:
  Block<Scalar> probe_;
  Block<Scalar> image_;
};

/// Tells whether an operand is still the one that was prepared, though the caller may have changed
/// it in place.
template <class Scalar>
class OperandRecord {
 public:
  /// Entries that are only borrowed may be gone by the next solve, so the operand gets a copy.
  void copy_borrowed_entries(Operand<Scalar>& operand) {
    if (!operand.entries) return;
    operand.entries = [read = operand.entries, copy = copy_] {
      Entries<Scalar> entries = read();
      if (!entries || entries.use_count() > 0) return entries;
      return *copy = std::make_shared<const CsrMatrix<Scalar>>(*entries);
    };
  }

  /// Call once the operand has been prepared, and so checked.
  void record(const Operand<Scalar>& operand, Index& count) {
    domain_ = operand.domain;
    range_ = operand.range;
    array_ = operand.dense.stored.data;
    object_ = operand.object;
    changes_ = {operand.is_centered, operand.ridge};
    if (*copy_ || operand.is_identity) return;
    product_ = {operand.apply, operand.domain, operand.range};
    ++count;
  }

  /// Collective. Each adds its products to `count`.
  bool matches(const Operand<Scalar>& operand, Index& count) const {
    const auto on_all = [&](bool holds) { return operand.domain.storage().maximum(!holds) == 0; };
    if (!on_all(!domain_.empty() && operand.range.rows() == range_.rows() &&
                operand.domain.rows() == domain_.rows() && operand.dense.stored.data == array_ &&
                operand.object == object_ &&
                changes_ == std::pair(operand.is_centered, operand.ridge))) {
      return false;
    }
    if (!domain_.storage().is_dealt_like(operand.domain) ||
        !range_.storage().is_dealt_like(operand.range)) {
      return false;
    }
    if (!*copy_) {
      count += !operand.is_identity;
      return product_.matches(operand.apply);
    }
    const auto now = operand.entries();
    return on_all(now && have_same_pattern(*now, **copy_) && now->values == (*copy_)->values);
  }

 private:
  Block<Scalar> domain_;
  Block<Scalar> range_;
  const Scalar* array_ = nullptr;
  std::shared_ptr<const void> object_;  ///< to which the prepared products refer
  std::pair<bool, double> changes_;     ///< the centring and the ridge
  std::shared_ptr<Entries<Scalar>> copy_ = std::make_shared<Entries<Scalar>>();
  Fingerprint<Scalar> product_;
};

}  // namespace gsvds::detail
