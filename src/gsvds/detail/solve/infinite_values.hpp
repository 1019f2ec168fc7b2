#pragma once

// The triplets of infinite values, from the null space that the preparation has taken out.

#include "gsvds/detail/prepare/prepared_pair.hpp"

namespace gsvds::detail {

/// Each gains at least half the digits.
inline constexpr int null_projections = 3;

/// With what the projection off the null space takes from random vectors, orthonormal in `space`.
template <class Scalar>
void fill_with_null_vectors(const Pair<Scalar>& pair, InnerProductSpace<Scalar> space,
                            const Block<Scalar>& w, SolveContext& context);

template <class Scalar>
Triplets<Scalar> infinite_triplets(const Pair<Scalar>& pair, Index count, SolveContext& context);

/// The zero values for which a wide A has no left vector, given all the finite triplets. Their U is
/// zero.
template <class Scalar>
Triplets<Scalar> zeros_beyond_the_rows(const Pair<Scalar>& pair, const Triplets<Scalar>& finite,
                                       SolveContext& context);

}  // namespace gsvds::detail
