#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "pinned_columns.hpp"

namespace gsvds::detail::cholmod {

/// The connected sets of columns on which B takes constants to zero, as every gradient and
/// incidence matrix does. The rows show that exactly, however their weights differ. `epsilon` is
/// the precision in which B was given.
template <class Scalar>
PinnedColumns<Scalar> floating_parts(const CsrMatrix<Scalar>& b, double epsilon) {
  std::vector<std::int32_t> pins(b.cols);
  std::iota(pins.begin(), pins.end(), 0);
  const auto last_of_set = [&](std::int32_t j) {
    while (pins[j] != j) j = pins[j] = pins[pins[j]];
    return j;
  };
  for (Index i = 0; i < b.rows; ++i) {
    for (Index entry = b.offsets[i] + 1; entry < b.offsets[i + 1]; ++entry) {
      const auto one = last_of_set(b.columns[entry - 1]), other = last_of_set(b.columns[entry]);
      pins[std::min(one, other)] = std::max(one, other);
    }
  }
  for (std::int32_t j = 0; j < b.cols; ++j) pins[j] = last_of_set(j);

  std::vector<bool> is_anchored(b.cols);
  for (Index i = 0; i < b.rows; ++i) {
    const Scalar sum = row_times(
        b, i, [](Index /*j*/) { return Real<Scalar>{1}; }, epsilon);
    if (sum != Scalar{0}) is_anchored[pins[b.columns[b.offsets[i]]]] = true;
  }
  for (auto& pin : pins) pin = is_anchored[pin] ? PinnedColumns<Scalar>::none : pin;
  return {std::move(pins), std::vector<Scalar>(b.cols, 1)};
}

}  // namespace gsvds::detail::cholmod
