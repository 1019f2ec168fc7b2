#pragma once

// Factors of an M that differs by a matrix of low rank from one that is factored already.

#include <optional>

#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// The factor of a centred B, from that of its stored uncentred part.
template <class Scalar>
Factor<Scalar> centered_factor(const Factor<Scalar>& uncentered, const ScaledOperator<Scalar>& b);

/// The Hermitian root of M, for a B that has a few rows above a ridge. Nothing for any other B, or
/// if it would hold more than `most_entries`.
template <class Scalar>
std::optional<Factor<Scalar>> ridge_factor(const ScaledOperator<Scalar>& b, double most_entries,
                                           const Toolbox<Scalar>* toolbox, SolveContext& context);

}  // namespace gsvds::detail
