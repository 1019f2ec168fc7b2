#pragma once

#include "gsvds/detail/verify/residuals.hpp"

namespace gsvds::detail {

/// A triplet (s, v, x) of the `swapped` pair (B, A) gives (1 / s, A x, x / s) of (A, B).
template <class Scalar>
Triplets<Scalar> reciprocal_triplets(const Triplets<Scalar>& dual,
                                     const PreparedPair<Scalar>& swapped, double tolerance,
                                     SolveContext& context);

}  // namespace gsvds::detail
