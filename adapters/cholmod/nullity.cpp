#include <cmath>
#include <vector>

#include "gsvds/cholmod/factor.hpp"
#include "pinned_columns.hpp"

namespace gsvds::detail::cholmod {
namespace {

/// True if each column in turn is the only new one of some row, and at least as large there as the
/// rest together. Such a B, as a gradient is, has full rank.
template <class Scalar>
bool is_dominantly_triangular(const CsrMatrix<Scalar>& b) {
  const auto columns = transpose(b);
  std::vector<Index> unknown(b.rows), ready;
  for (Index i = 0; i < b.rows; ++i) {
    if ((unknown[i] = b.offsets[i + 1] - b.offsets[i]) == 1) ready.push_back(i);
  }
  std::vector<bool> is_known(b.cols);
  Index known = 0;
  for (std::size_t next = 0; next < ready.size(); ++next) {
    Index column = -1;
    double pivot = 0, rest = 0;
    for (Index entry = b.offsets[ready[next]]; entry < b.offsets[ready[next] + 1]; ++entry) {
      if (!is_known[b.columns[entry]]) column = b.columns[entry];
      (is_known[b.columns[entry]] ? rest : pivot) += std::abs(b.values[entry]);
    }
    if (pivot == 0 || pivot < rest) continue;
    is_known[column] = true;
    ++known;
    for (Index entry = columns.offsets[column]; entry < columns.offsets[column + 1]; ++entry) {
      if (--unknown[columns.columns[entry]] == 1) ready.push_back(columns.columns[entry]);
    }
  }
  return known == b.cols;
}

}  // namespace

template <class Scalar>
Index nullity(const CsrMatrix<Scalar>& b, double max_entries) {
  const auto floating = floating_parts(b, epsilon<Scalar>);
  if (is_dominantly_triangular(floating.rest_of(b))) return floating.count();
  const auto found = factor(b, max_entries);
  return found ? found->nullity : floating.count();
}

GSVDS_INSTANTIATE_FUNCTION(nullity);

}  // namespace gsvds::detail::cholmod
