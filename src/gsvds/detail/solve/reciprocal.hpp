#pragma once

#include "gsvds/detail/verify/residuals.hpp"

namespace gsvds::detail {

/// A triplet (s, v, x) of (B, A) gives (1 / s, A x, x / s) of `pair`, which is (A, B). `swapped` is
/// (B, A) with its exclusions, and `inverse` solves with A^H A.
template <class Scalar>
Triplets<Scalar> reciprocal_triplets(const Triplets<Scalar>& dual, const Pair<Scalar>& pair,
                                     const Pair<Scalar>& swapped, GramInverse<Scalar>& inverse,
                                     double tolerance, SolveContext& context);

}  // namespace gsvds::detail
