#pragma once

// LAPACK's QR factorization, and the numerical rank that it shows.

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/dense_matrix.hpp"

namespace gsvds::detail {

/// A matrix with columns of unit length takes a null vector of unit length below so many roundings.
inline constexpr double null_roundings = 200;

/// A dependent column leaves a pivot well above that where its null vector is spread out, so pivots
/// up to this are suspect. `epsilon` is the precision in which the matrix was given.
inline double suspect_pivot(double epsilon, Index rows, Index cols) {
  return std::max(null_roundings * epsilon,
                  std::min(20.0 * (rows + cols) * epsilon, 0.01 * std::sqrt(epsilon)));
}

/// A P = Q R.
template <class Scalar>
class Householder {
 public:
  using Matrix = DenseMatrix<Scalar>;

  /// If it `pivots`, which halves the speed, the diagonal of R falls. Otherwise P = I.
  Householder(Matrix a, bool pivots);

  /// Column j of A P is this column of A.
  const std::vector<Index>& order() const { return order_; }

  /// The first rows of R. Those beyond its last are zero.
  Matrix r(Index rows) const;
  /// The first columns of Q.
  Matrix q(Index cols) const;
  /// The first columns of Q, times C.
  Matrix q_times(const Matrix& c);

  /// For a pivoted matrix with columns of unit length, which stands for one of so many `rows` that
  /// was given in the precision `epsilon`: the column from which on all are dependent.
  Index rank(double epsilon, Index rows) const;

 private:
  Matrix packed_;
  std::vector<Scalar> scalars_;  ///< of the reflectors
  std::vector<Index> order_;
};

/// For the R and the rank of a matrix: pivoting waits until that is square.
template <class Scalar>
Householder<Scalar> pivoted_triangle(DenseMatrix<Scalar> a) {
  const Index n = a.cols();
  if (a.rows() > n) a = Householder<Scalar>(std::move(a), false).r(n);
  return {std::move(a), true};
}

}  // namespace gsvds::detail
