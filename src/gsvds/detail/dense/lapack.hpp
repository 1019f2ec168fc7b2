#pragma once

#include <complex>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "gsvds/dense_matrix.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail {

/// Factors are computed in double precision.
template <class Scalar>
using Wide = std::conditional_t<is_complex<Scalar>, std::complex<double>, double>;

/// H = left diag(values) right^H, with square unitary factors and descending values.
template <class Scalar>
struct Svd {
  DenseMatrix<Scalar> left;
  std::vector<double> values;
  DenseMatrix<Scalar> right;
};

/// H = vectors diag(values) vectors^H, descending.
template <class Scalar>
struct Eigensystem {
  std::vector<double> values;
  DenseMatrix<Scalar> vectors;
};

/// The square Q of A = Q R, and the diagonal of R, which is made nonnegative.
template <class Scalar>
struct Qr {
  DenseMatrix<Scalar> q;
  std::vector<double> diagonal;
};

/// Real and symmetric.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> beside;
};

/// Ascending.
std::vector<double> eigenvalues(Tridiagonal t);

/// The eigenvalues, descending, and the squares of the first entries of their eigenvectors.
struct GaussRule {
  std::vector<double> nodes;
  std::vector<double> weights;
};
GaussRule gauss_rule(Tridiagonal t);

enum class Form { Plain, Adjoint };

/// The BLAS and LAPACK routines that the solver needs, for any of the four scalars.
template <class Scalar>
struct Lapack {
  using Matrix = DenseMatrix<Scalar>;

  /// C = op(A) B + beta C.
  static void gemm(Form form, HostView<const Scalar> a, HostView<const Scalar> b, Scalar beta,
                   HostView<Scalar> c);

  /// C += op(A) op(A)^H, in the upper triangle.
  static void herk(HostView<const Scalar> a, HostView<Scalar> c, Form form = Form::Adjoint);

  /// X = op(R)^-1 X, for the upper triangle of R.
  static void trsm(Form form, HostView<const Scalar> r, HostView<Scalar> x);

  /// Overwrites the upper triangle of G = R^H R with R. False unless G is positive definite.
  static bool cholesky(Matrix& g);

  /// Overwrites the first rows of the upper triangle of G with those of R, where P^T G P = R^H R.
  /// It ends at a pivot below `least_pivot`. Gives the number of rows, and the order of the
  /// columns.
  static std::pair<Index, std::vector<Index>> pivoted_cholesky(Matrix& g, double least_pivot);

  /// If it `is_thin`, the factors have only a column for each value.
  static Svd<Scalar> svd(const Matrix& h, bool is_thin = false);
  /// Slower, but the small triplets of a graded matrix keep their relative accuracy.
  static Svd<Scalar> jacobi_svd(const Matrix& h);

  /// Reads the upper triangle.
  static Eigensystem<Scalar> eigensystem(Matrix h);

  /// The inverse of the upper triangular R with G = R^H R, if G is positive definite.
  static std::optional<Matrix> inverse_cholesky(Matrix g);

  static Qr<Scalar> qr(const Matrix& a);
};

template <class Scalar>
HostView<Scalar> view_of(DenseMatrix<Scalar>& a) {
  return {a.data(), a.rows(), a.cols(), a.rows()};
}

template <class Scalar>
HostView<const Scalar> view_of(const DenseMatrix<Scalar>& a) {
  return {a.data(), a.rows(), a.cols(), a.rows()};
}

}  // namespace gsvds::detail
