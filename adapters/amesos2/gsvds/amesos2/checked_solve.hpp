#pragma once

#include <functional>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/dense_matrix.hpp"

namespace gsvds::detail::amesos2 {

/// Claims to return K^-1 B.
using UncheckedSolve = std::function<DenseMatrix<double>(const DenseMatrix<double>& b)>;

/// K^-1 B by `solve`, tested by its residual and refined if need be. Throws Error where it stays
/// wrong. Columns that are not finite are passed on: they tell of a singular K, or of a NaN in B.
DenseMatrix<double> checked_solve(const CsrMatrix<double>& k, const DenseMatrix<double>& b,
                                  const UncheckedSolve& solve);

}  // namespace gsvds::detail::amesos2
