#pragma once

#include "gsvds/detail/lobpcg/stopping_test.hpp"

namespace gsvds::detail {

/// Finds the largest triplets of a standard problem: chooses the block, the start and the method.
template <class Scalar>
Outcome<Scalar> find_largest(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                             const Request<Scalar>& request, double tolerance,
                             const Confirmation<Scalar>& confirm, SolveContext& context);

}  // namespace gsvds::detail
