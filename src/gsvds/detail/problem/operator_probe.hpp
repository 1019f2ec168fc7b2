#pragma once

// What a few products with random columns show of an operator.

#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

template <class Scalar>
struct OperatorProbe {
  Block<Scalar> x;  ///< two random columns or more
  Block<Scalar> y;  ///< A X

  /// The dot product test of a caller's adjoint G: x^H (G y) = (A x)^H y. Throws InvalidInput if
  /// the two sides differ by more than inexact products would explain. Sets the operator's `noise`,
  /// and its `norm` to a rough estimate.
  void check_adjoint(ScaledOperator<Scalar>& op, double tolerance) const;

  /// The same for an operator that should be its own adjoint. A matrix that is only nearly so is
  /// applied as its Hermitian part.
  void check_hermitian(ScaledOperator<Scalar>& op, double tolerance) const;

  /// How far A is from Hermitian, as a share of its Frobenius norm.
  double asymmetry() const;

 private:
  double nonlinearity(const ScaledOperator<Scalar>& op) const;
};

}  // namespace gsvds::detail
