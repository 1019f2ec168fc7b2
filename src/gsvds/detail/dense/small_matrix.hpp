#pragma once

// Arithmetic on the small matrices of the projected problems.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "gsvds/dense_matrix.hpp"
#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail {

/// The matrix with `entry(i, j)` at each place.
template <class Scalar, class Function>
DenseMatrix<Scalar> tabulate(Index rows, Index cols, const Function& entry) {
  DenseMatrix<Scalar> a(rows, cols);
  for (Index j = 0; j < cols; ++j) {
    for (Index i = 0; i < rows; ++i) a(i, j) = entry(i, j);
  }
  return a;
}

template <class Scalar>
DenseMatrix<Scalar> identity(Index n) {
  return tabulate<Scalar>(n, n, [](Index i, Index j) { return i == j; });
}

/// Of size 1/2 to 1, so that a combination with them leaves out no vector by chance.
template <class Scalar>
DenseMatrix<Scalar> random_weights(Index rows, Index cols, std::uint64_t seed) {
  return tabulate<Scalar>(rows, cols, [seed](Index i, Index j) {
    const double x = random_real(seed, i, j);
    return (x + std::copysign(1.0, x)) / 2;
  });
}

template <class Scalar>
DenseMatrix<Scalar> adjoint(const DenseMatrix<Scalar>& a) {
  return tabulate<Scalar>(a.cols(), a.rows(), [&](Index i, Index j) { return conjugate(a(j, i)); });
}

template <class Scalar>
DenseMatrix<Scalar> operator-(const DenseMatrix<Scalar>& a) {
  return tabulate<Scalar>(a.rows(), a.cols(), [&](Index i, Index j) { return -a(i, j); });
}

template <class Scalar>
DenseMatrix<Scalar> operator*(const DenseMatrix<Scalar>& a, const DenseMatrix<Scalar>& b) {
  DenseMatrix<Scalar> c(a.rows(), b.cols());
  Lapack<Scalar>::gemm(Form::Plain, view_of(a), view_of(b), 0, view_of(c));
  return c;
}

/// A^H B.
template <class Scalar>
DenseMatrix<Scalar> inner(const DenseMatrix<Scalar>& a, const DenseMatrix<Scalar>& b) {
  DenseMatrix<Scalar> c(a.cols(), b.cols());
  Lapack<Scalar>::gemm(Form::Adjoint, view_of(a), view_of(b), 0, view_of(c));
  return c;
}

template <class Scalar>
DenseMatrix<Scalar> rows_of(const DenseMatrix<Scalar>& a, Index first, Index end) {
  return tabulate<Scalar>(end - first, a.cols(), [&](Index i, Index j) { return a(first + i, j); });
}

template <class Scalar>
DenseMatrix<Scalar> columns_of(const DenseMatrix<Scalar>& a, Index first, Index end) {
  return tabulate<Scalar>(a.rows(), end - first, [&](Index i, Index j) { return a(i, first + j); });
}

template <class Scalar>
DenseMatrix<Scalar> columns_of(const DenseMatrix<Scalar>& a, const std::vector<Index>& chosen) {
  return tabulate<Scalar>(a.rows(), chosen.size(),
                          [&](Index i, Index j) { return a(i, chosen[j]); });
}

/// [A, B].
template <class Scalar>
DenseMatrix<Scalar> side_by_side(const DenseMatrix<Scalar>& a, const DenseMatrix<Scalar>& b) {
  return tabulate<Scalar>(a.rows(), a.cols() + b.cols(), [&](Index i, Index j) {
    return j < a.cols() ? a(i, j) : b(i, j - a.cols());
  });
}

/// [A; B].
template <class Scalar>
DenseMatrix<Scalar> stacked(const DenseMatrix<Scalar>& a, const DenseMatrix<Scalar>& b) {
  return tabulate<Scalar>(a.rows() + b.rows(), a.cols(), [&](Index i, Index j) {
    return i < a.rows() ? a(i, j) : b(i - a.rows(), j);
  });
}

template <class Scalar>
double column_norm(const DenseMatrix<Scalar>& a, Index j) {
  double sum = 0;
  for (Index i = 0; i < a.rows(); ++i) sum += std::norm(std::complex<double>(a(i, j)));
  return std::sqrt(sum);
}

/// Of a square that rounding may have left below zero.
inline double real_root(double square) {
  return std::sqrt(std::max(square, 0.0));
}

/// Of the first `count` squares, or of all if they are fewer.
inline std::vector<double> real_roots(std::vector<double> squares, Index count) {
  squares.resize(std::min<std::size_t>(squares.size(), count));
  for (double& value : squares) value = real_root(value);
  return squares;
}

inline std::vector<Index> indices(Index first, Index end) {
  std::vector<Index> all(end - first);
  std::iota(all.begin(), all.end(), first);
  return all;
}

inline std::vector<Index> indices(Index count) {
  return indices(0, count);
}

/// Thrown where a NaN or an infinity reaches a reduction, so on every process at once. NanTrace
/// tells whose it is.
struct NonFinite {};

template <class Scalar>
DenseMatrix<Scalar> finite(DenseMatrix<Scalar> a) {
  for (Index i = 0; i < a.rows() * a.cols(); ++i) {
    if (!std::isfinite(std::real(a.data()[i]) + std::imag(a.data()[i]))) throw NonFinite{};
  }
  return a;
}

inline std::vector<double> finite(std::vector<double> values) {
  for (const double value : values) {
    if (!std::isfinite(value)) throw NonFinite{};
  }
  return values;
}

}  // namespace gsvds::detail
