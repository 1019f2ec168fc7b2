#pragma once

// First vectors that take no iteration: the caller's, and a basis of the whole problem.

#include <algorithm>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/prepare/prepared_pair.hpp"

namespace gsvds::detail {

/// Copies the caller's start into `block`, and returns how many columns that took.
template <class Scalar>
Index place_start(const Block<Scalar>& start, const Block<Scalar>& block) {
  const Index count = std::min(start.cols(), block.cols());
  if (count == 0) return 0;
  const Block<Scalar> given = block.first(count);
  given.assign(start.first(count));
  try {
    magnitude(given);
  } catch (const NonFinite&) {
    throw InvalidInput("the start vectors hold an entry that is not finite");
  }
  const auto lengths = norms(given);
  given.scale(weights<Scalar>(count, [&](Index j) { return lengths[j] > 0 ? 1 / lengths[j] : 0; }));
  return count;
}

/// Exact triplets that are not the largest would pass the test at once. With this much noise, a
/// larger one that they miss shows in the residuals, and no iteration can damp it.
template <class Scalar>
void perturb(const Block<Scalar>& given, double tolerance, SolveContext& context) {
  if (given.empty() || context.as_published()) return;
  const Block<Scalar> noise = given.create(given.cols());
  noise.fill_random(context.next_seed());
  given.add(noise, static_cast<Real<Scalar>>(std::min(1e3 * tolerance, 1.0)));
}

/// A basis that holds every right vector of a positive value. False if that took a solve with M
/// that fell short.
template <class Scalar>
bool span_whole_problem(const PreparedPair<Scalar>& pair, const Block<Scalar>& w,
                        SolveContext& context) {
  if (pair.is_wide()) {
    const auto u = pair.a.range.create(w.cols());
    pair.left(context).complete(u, 0);
    pair.a.apply_adjoint(u, w);
    return pair.metric().solve_fully(w, w);
  }
  if (pair.metric().factor()) {
    pair.metric().columns_of_inverse_factor(0, w);
  } else {
    w.fill_random(context.next_seed());
  }
  return true;
}

}  // namespace gsvds::detail
