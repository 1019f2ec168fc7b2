#pragma once

#include "gsvds/detail/problem/conjugate_gradients.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// Finds null vectors of B without a factor. Both functions give an orthonormal basis, which may be
/// empty, and throw where the null space is too large for them.
template <class Scalar>
struct NullVectors {
  using Columns = Block<Scalar>;

  /// The constants on each connected set of columns where all rows sum to zero, if B has local
  /// rows.
  static Columns constants(const ScaledOperator<Scalar>& b, SolveContext& context);

  /// `known`, and what iterative solves with B^H B leave of random vectors. It may miss some where
  /// those do not converge.
  static Columns by_iteration(const ScaledOperator<Scalar>& b, const Columns& known,
                              const BlockMap<Scalar>& preconditioner, SolveContext& context);
};

}  // namespace gsvds::detail
