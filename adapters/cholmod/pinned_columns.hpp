#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/column_sets.hpp"
#include "gsvds/detail/backend/toolbox.hpp"

namespace gsvds::detail::cholmod {

/// Row i of A times X; zero where rounding alone could have left it.
template <class Scalar, class Vector>
Scalar row_times(const CsrMatrix<Scalar>& a, Index i, const Vector& x, double epsilon) {
  Scalar sum = 0;
  double size = 0;
  for (Index entry = a.offsets[i]; entry < a.offsets[i + 1]; ++entry) {
    const Scalar term = a.values[entry] * x(a.columns[entry]);
    sum += term;
    size += std::abs(term);
  }
  return std::abs(sum) > 2 * epsilon * size ? sum : 0;
}

/// Known null vectors of B, on columns that no row of B joins. With one column of each left out,
/// the rest of B can be factored without them.
template <class Scalar>
class PinnedColumns {
 public:
  static constexpr std::int32_t none = -1;

  /// Column j belongs to the vector that is 1 in column `pins[j]`, and is `entries[j]` there.
  PinnedColumns(std::vector<std::int32_t> pins, std::vector<Scalar> entries)
      : pins_(std::move(pins)), entries_(std::move(entries)), places_(pins_.size()) {
    for (std::int32_t j = 0; j < static_cast<Index>(pins_.size()); ++j) {
      auto& list = pins_[j] == j ? pinned_ : free_;
      places_[j] = list.size();
      list.push_back(j);
    }
  }

  Index count() const { return pinned_.size(); }

  CsrMatrix<Scalar> rest_of(const CsrMatrix<Scalar>& b) const {
    CsrMatrix<Scalar> rest{b.rows, b.cols - count(), {0}, {}, {}};
    for (Index i = 0; i < b.rows; ++i) {
      for (Index entry = b.offsets[i]; entry < b.offsets[i + 1]; ++entry) {
        if (pins_[b.columns[entry]] == b.columns[entry]) continue;
        rest.columns.push_back(places_[b.columns[entry]]);
        rest.values.push_back(b.values[entry]);
      }
      rest.offsets.push_back(rest.values.size());
    }
    return rest;
  }

  /// Makes a factor of the rest one of B. A pinned column is a combination of the others, the same
  /// in R as in B.
  void put_back(TriangularFactor<Scalar>& factor, const std::vector<double>& lengths) const {
    const auto rest = std::move(factor.r);
    const Index n = pins_.size();
    auto& order = factor.order;
    for (auto& column : order) column = free_[column];
    auto& r = factor.r = {n, n, {0}, {}, {}};
    r.columns.reserve(rest.columns.size() + n);
    r.values.reserve(rest.values.size() + n);
    for (Index i = 0; i < rest.rows; ++i) {
      const Index first = rest.offsets[i], end = rest.offsets[i + 1];
      r.columns.insert(r.columns.end(), rest.columns.begin() + first, rest.columns.begin() + end);
      r.values.insert(r.values.end(), rest.values.begin() + first, rest.values.begin() + end);
      const auto pin = pins_[order[i]];
      const Scalar sum = row_times(
          rest, i, [&](Index j) { return entries_[order[j]]; }, epsilon<Scalar>);
      if (pin != none && i < rest.rows - factor.nullity && sum != Scalar{0}) {
        r.columns.push_back(rest.rows + places_[pin]);
        r.values.push_back(-sum);
      }
      r.offsets.push_back(r.values.size());
    }
    for (const auto pin : pinned_) {
      r.columns.push_back(order.size());
      r.values.push_back(lengths[pin]);
      r.offsets.push_back(r.values.size());
      order.push_back(pin);
    }
    factor.nullity += count();
  }

 private:
  std::vector<std::int32_t> pins_;
  std::vector<Scalar> entries_;
  std::vector<std::int32_t> places_;  ///< of each column, among the pinned or among the free
  std::vector<std::int32_t> pinned_;
  std::vector<std::int32_t> free_;
};

/// Pins the last column of each set that floats. `epsilon` is the precision in which B was given.
template <class Scalar>
PinnedColumns<Scalar> floating_parts(const CsrMatrix<Scalar>& b, double epsilon) {
  ColumnSets sets(b, epsilon);
  std::vector<std::int32_t> pins(b.cols);
  for (std::int32_t j = 0; j < b.cols; ++j) {
    pins[j] = sets.floats(j) ? sets.last_of_set(j) : PinnedColumns<Scalar>::none;
  }
  return {std::move(pins), std::vector<Scalar>(b.cols, 1)};
}

}  // namespace gsvds::detail::cholmod
