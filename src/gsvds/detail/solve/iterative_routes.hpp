#pragma once

#include "gsvds/detail/prepare/preparation.hpp"
#include "gsvds/detail/solve/solution.hpp"

namespace gsvds::detail {

/// Prepares the pair for the routes of routes.hpp, and follows them.
template <class Scalar>
Solution<Scalar> solve_by_iteration(Preparation<Scalar>& preparation,
                                    const Request<Scalar>& request, SolveContext& context);

}  // namespace gsvds::detail
