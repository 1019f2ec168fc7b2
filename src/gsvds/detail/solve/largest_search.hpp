#pragma once

#include "gsvds/detail/verify/verifier.hpp"

namespace gsvds::detail {

/// Finds the largest triplets of a standard problem: chooses the block, the start and the method.
/// Throws NonFinite if not even first approximations could be computed.
template <class Scalar>
Outcome<Scalar> find_largest(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                             Index count, double tolerance, const OriginalPair<Scalar>& original,
                             SolveContext& context);

}  // namespace gsvds::detail
