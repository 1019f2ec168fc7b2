#pragma once

// The triplets of zero values, from the null spaces of A and of its adjoint.

#include <algorithm>
#include "gsvds/detail/prepare/prepared_pair.hpp"
#include "gsvds/detail/verify/verifier.hpp"

namespace gsvds::detail {

/// How many zero values of a swapped pair have a left vector too.
template <class Scalar>
Index zero_triplets(const PreparedPair<Scalar>& swapped) {
  const auto& a = swapped.given.a;
  const Index rank = a.domain.rows() - swapped.common.size() - swapped.zero_values();
  return std::max<Index>(std::min(swapped.zero_values(), a.range.rows() - rank), 0);
}

/// Puts so many zero triplets before the smallest positive ones of `outcome`, which are in terms of
/// the pair as it was given, and keeps the first `most` of all. The verdict is withdrawn unless
/// they meet the tolerance together.
template <class Scalar>
void prepend_zeros(const PreparedPair<Scalar>& swapped, Index zeros, Index most, double tolerance,
                   Outcome<Scalar>& outcome, SolveContext& context);

}  // namespace gsvds::detail
