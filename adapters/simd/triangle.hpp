#pragma once

#include <memory>

#include "gsvds/csr_matrix.hpp"
#include "panels.hpp"

namespace gsvds::detail::host {

/// Solves with an upper triangular R, on as many threads as its structure allows.
template <class Scalar>
class Triangle {
 public:
  virtual ~Triangle() = default;

  /// The length that both panels need.
  virtual Index room() const = 0;
  /// Y = R^-1 X. X is not Y.
  virtual void solve(Panel<Scalar> x, Panel<Scalar> y) const = 0;
  /// Y = R^-H X. X is not Y, and is overwritten.
  virtual void solve_adjoint(Panel<Scalar> x, Panel<Scalar> y) const = 0;
};

// In both, each row of R starts with its diagonal entry.

/// Null unless R has at most two superdiagonals.
template <class Scalar>
std::unique_ptr<Triangle<Scalar>> band_triangle(const CsrMatrix<Scalar>& r);

template <class Scalar>
std::unique_ptr<Triangle<Scalar>> tree_triangle(CsrMatrix<Scalar> r);

}  // namespace gsvds::detail::host
