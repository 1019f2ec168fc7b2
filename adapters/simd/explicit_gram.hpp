#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/csr_matrix.hpp"

namespace gsvds::detail::host {

/// A^H A, where a product with it beats one with A and one with its adjoint, as for a tall A or a
/// narrow stencil. Forming it squares A's rounding errors, so it serves the rough filter alone.
template <class Lane, class Scalar>
std::optional<CsrMatrix<Lane>> explicit_gram(const CsrMatrix<Scalar>& a) {
  // Measured: a gathered entry costs about a third of one that is gathered and then scattered.
  constexpr double break_even = 2.8;
  constexpr double affordable_work = 30;
  double work = 0;
  for (Index i = 0; i < a.rows; ++i) {
    const auto length = static_cast<double>(a.offsets[i + 1] - a.offsets[i]);
    work += length * length;
  }
  if (work > affordable_work * a.values.size()) return std::nullopt;

  const auto by_columns = adjoint(a);
  CsrMatrix<Lane> gram{a.cols, a.cols, {0}, {}, {}};
  std::vector<Scalar> sums(a.cols);
  std::vector<std::int32_t> seen_in(a.cols, -1);
  for (std::int32_t j = 0; j < a.cols; ++j) {
    for (Index outer = by_columns.offsets[j]; outer < by_columns.offsets[j + 1]; ++outer) {
      const Index row = by_columns.columns[outer];
      for (Index entry = a.offsets[row]; entry < a.offsets[row + 1]; ++entry) {
        const auto column = a.columns[entry];
        if (std::exchange(seen_in[column], j) != j) gram.columns.push_back(column);
        sums[column] += by_columns.values[outer] * a.values[entry];
      }
    }
    for (auto entry = gram.values.size(); entry < gram.columns.size(); ++entry) {
      gram.values.push_back(static_cast<Lane>(std::exchange(sums[gram.columns[entry]], 0)));
    }
    gram.offsets.push_back(gram.values.size());
    const double fair_share = by_columns.offsets[j + 1] + 0.02 * a.values.size();
    if (gram.offsets.back() > break_even * fair_share) return std::nullopt;
  }
  return gram;
}

}  // namespace gsvds::detail::host
