#pragma once

#include "gsvds/error.hpp"
#include "gsvds/function_operator.hpp"
#include "gsvds/options.hpp"
#include "gsvds/result.hpp"
#include "gsvds/solver.hpp"
#include "gsvds/traits.hpp"

namespace gsvds {

/// Computes `options.nsv` generalized singular triplets of (A, B). `b` may be `Identity{}`.
///
/// Throws InvalidInput for bad arguments, and passes on what operators and callbacks throw. Not
/// converging is a status of the result. Collective where the blocks are distributed.
template <class OpA, class OpB>
Result<MultiVectorOf<OpA>> solve(const OpA& a, const OpB& b, const Options& options,
                                 const Extras<MultiVectorOf<OpA>>& extras = {}) {
  return Solver<MultiVectorOf<OpA>>(a, b).solve(options, extras);
}

/// The ordinary singular triplets of A.
template <class OpA>
Result<MultiVectorOf<OpA>> solve(const OpA& a, const Options& options) {
  return solve(a, Identity{}, options);
}

}  // namespace gsvds
