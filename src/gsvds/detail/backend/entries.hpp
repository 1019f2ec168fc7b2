#pragma once

// Small facts about a matrix that is at hand.

#include <cmath>
#include <numeric>
#include <vector>

#include "gsvds/csr_matrix.hpp"

namespace gsvds::detail {

template <class Scalar>
CsrMatrix<Scalar> identity_matrix(Index n) {
  CsrMatrix<Scalar> identity{n, n, std::vector<Index>(n + 1), std::vector<std::int32_t>(n),
                             std::vector<Scalar>(n, 1)};
  std::iota(identity.offsets.begin(), identity.offsets.end(), 0);
  std::iota(identity.columns.begin(), identity.columns.end(), 0);
  return identity;
}

/// The norms of the columns; 1 for an empty one.
template <class Scalar>
std::vector<double> column_lengths(const CsrMatrix<Scalar>& a) {
  std::vector<double> lengths(a.cols);
  for (std::size_t entry = 0; entry < a.values.size(); ++entry) {
    lengths[a.columns[entry]] += std::norm(std::complex<double>(a.values[entry]));
  }
  for (auto& length : lengths) length = length > 0 ? std::sqrt(length) : 1;
  return lengths;
}

}  // namespace gsvds::detail
