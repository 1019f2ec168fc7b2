#pragma once

#include "gsvds/detail/gram/gram_inverse.hpp"

namespace gsvds::detail {

/// Takes the infinite values out of a pair. With N a basis of the null space of B and Q one of A N,
/// the finite triplets are those with Q^H u = 0 and Q^H A w = 0.
template <class Scalar>
struct NullSpace {
  using Columns = Block<Scalar>;

  /// Checks the caller's vectors against B, and makes them orthonormal.
  static Columns basis_from(const Columns& given, const ScaledOperator<Scalar>& b,
                            SolveContext& context);

  /// From a rank-revealing factor; `name` is that of B in messages.
  static Columns basis_from(GramInverse<Scalar>& inverse, const Pair<Scalar>& pair,
                            const char* name, SolveContext& context);

  /// The pair with its exclusions. Throws InvalidInput if A vanishes on part of the null space. The
  /// basis may be empty.
  static Pair<Scalar> deflate(Pair<Scalar> pair, const Columns& basis, GramInverse<Scalar>& inverse,
                              SolveContext& context);
};

}  // namespace gsvds::detail
