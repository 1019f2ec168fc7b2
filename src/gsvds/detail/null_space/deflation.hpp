#pragma once

#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {

/// Takes the null space of B out of a pair. With N a basis of it and Q one of A N, the finite
/// triplets are those with Q^H u = 0 and Q^H A w = 0, and w is orthogonal to where A N vanishes.
template <class Scalar>
struct Deflation {
  using Columns = Block<Scalar>;

  /// Checks the caller's vectors against B, and makes them orthonormal.
  static Columns basis_from(const Columns& given, const ScaledOperator<Scalar>& b,
                            SolveContext& context);

  /// The pair with its exclusions, from a basis, which may be empty.
  static Pair<Scalar> by_basis(const Pair<Scalar>& pair, const Columns& basis,
                               SolveContext& context);

  /// The same from a rank-revealing factor; `name` is that of B in messages.
  static Pair<Scalar> by_factor(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                                const Toolbox<Scalar>& toolbox, const char* name,
                                SolveContext& context);
};

}  // namespace gsvds::detail
