#pragma once

#include "gsvds/detail/gram/gram_inverse.hpp"

namespace gsvds::detail {

/// Takes the infinite values out of a pair. With N a basis of the null space of B and Q one of A N,
/// the pair ((I - Q Q^H) A, B) has the same finite values and left vectors, and its right vectors
/// differ by multiples of N.
template <class Scalar>
class NullSpace {
 public:
  using Columns = Block<Scalar>;

  /// Checks the caller's vectors against B, and makes them orthonormal.
  static Columns basis_from(const Columns& given, const ScaledOperator<Scalar>& b,
                            SolveContext& context);

  /// From a rank-revealing factor; `name` is that of B in messages.
  static Columns basis_from(GramInverse<Scalar>& inverse, const Pair<Scalar>& pair,
                            const char* name, SolveContext& context);

  /// Throws InvalidInput if A vanishes on part of the null space. The basis is known to within
  /// `uncertainty`, and may be empty.
  NullSpace(const Pair<Scalar>& pair, const Columns& basis, double uncertainty,
            SolveContext& context);

  const Pair<Scalar>& deflated() const { return deflated_; }

  /// Turns right vectors of the deflated pair into those of the original, in place.
  void restore(const Columns& w) const;

 private:
  Pair<Scalar> deflated_;
  Columns coupling_;  ///< A^H Q (Q^H A N)^-H
};

}  // namespace gsvds::detail
