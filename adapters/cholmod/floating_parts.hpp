#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/toolbox.hpp"

namespace gsvds::detail::cholmod {

/// The connected sets of columns on which B takes constants to zero, as every gradient and
/// incidence matrix does. The rows show that exactly, however their weights differ. With one
/// column of each set pinned, Cholesky can usually factor the rest.
template <class Wide>
class FloatingParts {
 public:
  /// `epsilon` is the precision in which B was given.
  FloatingParts(const CsrMatrix<Wide>& b, double epsilon) : pins_(b.cols) {
    std::iota(pins_.begin(), pins_.end(), 0);
    for (Index i = 0; i < b.rows; ++i) {
      for (Index entry = b.offsets[i] + 1; entry < b.offsets[i + 1]; ++entry) {
        const auto one = last_of_set(b.columns[entry - 1]), other = last_of_set(b.columns[entry]);
        pins_[std::min(one, other)] = std::max(one, other);
      }
    }
    std::vector<bool> is_anchored(b.cols);
    for (Index i = 0; i < b.rows; ++i) {
      if (row_sum(b, i, epsilon) != Wide{0})
        is_anchored[last_of_set(b.columns[b.offsets[i]])] = true;
    }
    for (std::int32_t j = 0; j < b.cols; ++j) pins_[j] = last_of_set(j);
    for (std::int32_t j = 0; j < b.cols; ++j) {
      if (is_anchored[pins_[j]]) pins_[j] = none;
      (pins_[j] == j ? pinned_ : free_).push_back(j);
    }
  }

  Index count() const { return pinned_.size(); }

  CsrMatrix<Wide> without_pins(const CsrMatrix<Wide>& b) const {
    const auto places = places_of(free_);
    CsrMatrix<Wide> rest{b.rows, b.cols - count(), {0}, {}, {}};
    for (Index i = 0; i < b.rows; ++i) {
      for (Index entry = b.offsets[i]; entry < b.offsets[i + 1]; ++entry) {
        if (pins_[b.columns[entry]] == b.columns[entry]) continue;
        rest.columns.push_back(places[b.columns[entry]]);
        rest.values.push_back(b.values[entry]);
      }
      rest.offsets.push_back(rest.values.size());
    }
    return rest;
  }

  /// Makes a factor of the rest one of B. A pinned column is minus the sum of the others of its
  /// set, in B and so in R.
  void put_back(TriangularFactor<Wide>& factor, const std::vector<double>& lengths) const {
    const auto rest = std::move(factor.r);
    const Index n = pins_.size();
    const auto places = places_of(pinned_);
    auto& r = factor.r = {n, n, {0}, {}, {}};
    r.columns.reserve(rest.columns.size() + n);
    r.values.reserve(rest.values.size() + n);
    for (Index i = 0; i < rest.rows; ++i) {
      const Index first = rest.offsets[i], end = rest.offsets[i + 1];
      r.columns.insert(r.columns.end(), rest.columns.begin() + first, rest.columns.begin() + end);
      r.values.insert(r.values.end(), rest.values.begin() + first, rest.values.begin() + end);
      const auto pin = pins_[factor.order[i] = free_[factor.order[i]]];
      const Wide sum = row_sum(rest, i, epsilon<Wide>);
      if (pin != none && i < rest.rows - factor.nullity && sum != Wide{0}) {
        r.columns.push_back(rest.rows + places[pin]);
        r.values.push_back(-sum);
      }
      r.offsets.push_back(r.values.size());
    }
    for (const auto pin : pinned_) {
      r.columns.push_back(factor.order.size());
      r.values.push_back(lengths[pin]);
      r.offsets.push_back(r.values.size());
      factor.order.push_back(pin);
    }
    factor.nullity += count();
  }

 private:
  static constexpr std::int32_t none = -1;

  /// Zero where rounding alone could have left it.
  static Wide row_sum(const CsrMatrix<Wide>& a, Index i, double epsilon) {
    Wide sum = 0;
    double size = 0;
    for (Index entry = a.offsets[i]; entry < a.offsets[i + 1]; ++entry) {
      sum += a.values[entry];
      size += std::abs(a.values[entry]);
    }
    return std::abs(sum) > 2 * epsilon * size ? sum : 0;
  }

  std::int32_t last_of_set(std::int32_t j) {
    while (pins_[j] != j) j = pins_[j] = pins_[pins_[j]];
    return j;
  }

  std::vector<std::int32_t> places_of(const std::vector<std::int32_t>& columns) const {
    std::vector<std::int32_t> places(pins_.size());
    for (std::size_t place = 0; place < columns.size(); ++place) places[columns[place]] = place;
    return places;
  }

  std::vector<std::int32_t> pins_;  ///< of each column's set
  std::vector<std::int32_t> pinned_;
  std::vector<std::int32_t> free_;
};

}  // namespace gsvds::detail::cholmod
