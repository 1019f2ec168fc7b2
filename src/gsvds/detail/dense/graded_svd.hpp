#pragma once

#include <type_traits>

#include "gsvds/detail/dense/lapack.hpp"

namespace gsvds::detail {

/// `svd` of H, or one by Jacobi's method where the first `wanted` values are too graded for it.
template <class Scalar>
Svd<Scalar> keeping_small_values(const DenseMatrix<Scalar>& h, Svd<Scalar> svd, Index wanted) {
  // A fast SVD errs by the precision times the largest value, which is too much beyond this.
  const double graded = std::is_same_v<Real<Scalar>, double> ? 100 : 4;
  if (svd.values[0] <= graded * svd.values[wanted - 1]) return svd;
  return Lapack<Scalar>::jacobi_svd(h);
}

/// Its first `wanted` triplets are accurate relative to their own values.
template <class Scalar>
Svd<Scalar> graded_svd(const DenseMatrix<Scalar>& h, Index wanted) {
  return keeping_small_values(h, Lapack<Scalar>::svd(h), wanted);
}

}  // namespace gsvds::detail
