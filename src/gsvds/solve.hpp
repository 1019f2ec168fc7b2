#pragma once

#include <type_traits>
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
template <class OpA, class OpB, class = std::enable_if_t<!std::is_same_v<OpA, Identity>>>
Result<MultiVectorOf<OpA>> solve(const OpA& a, const OpB& b, const Options& options,
                                 const Extras<MultiVectorOf<OpA>>& extras = {}) {
  return Solver<MultiVectorOf<OpA>>(a, b).solve(options, extras);
}

/// The triplets of the identity in the weights of `extras`: the eigenpairs of N w = sigma^2 M w.
template <class MV>
Result<MV> solve(Identity a, const Options& options, const Extras<MV>& extras) {
  return Solver<MV>(a).solve(options, extras);
}

/// The ordinary singular triplets of A.
template <class OpA>
Result<MultiVectorOf<OpA>> solve(const OpA& a, const Options& options) {
  return solve(a, Identity{}, options);
}

/// Those of A in the weights of `extras`.
template <class OpA, class MV>
Result<MV> solve(const OpA& a, const Options& options, const Extras<MV>& extras) {
  return solve(a, Identity{}, options, extras);
}

}  // namespace gsvds
