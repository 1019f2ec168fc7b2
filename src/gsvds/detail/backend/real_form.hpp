#pragma once

#include "gsvds/csr_matrix.hpp"

namespace gsvds::detail {

template <class Scalar>
constexpr int real_parts = is_complex<Scalar> ? 2 : 1;

/// For packages that are built for real double precision alone. A complex entry x + iy becomes the
/// block [x, -y; y, x], which acts on a complex vector as it lies in memory.
template <class Scalar>
CsrMatrix<double> real_form(const CsrMatrix<Scalar>& given) {
  constexpr int parts = real_parts<Scalar>;
  CsrMatrix<double> real{parts * given.rows, parts * given.cols, {0}, {}, {}};
  for (Index row = 0; row < real.rows; ++row) {
    for (Index k = given.offsets[row / parts]; k < given.offsets[row / parts + 1]; ++k) {
      const double x = std::real(given.values[k]), y = std::imag(given.values[k]);
      for (int part = 0; part < parts; ++part) {
        real.columns.push_back(parts * given.columns[k] + part);
        real.values.push_back(part == row % parts ? x : part == 0 ? y : -y);
      }
    }
    real.offsets.push_back(static_cast<Index>(real.values.size()));
  }
  return real;
}

}  // namespace gsvds::detail
