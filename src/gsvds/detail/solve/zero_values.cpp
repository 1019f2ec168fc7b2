#include "gsvds/detail/solve/zero_values.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/verify/residuals.hpp"

namespace gsvds::detail {
namespace {

/// Each gains at least half the digits.
constexpr int projections = 3;

/// What the projection off the null space of A takes from random vectors.
template <class Scalar>
void fill_right(const PreparedPair<Scalar>& swapped, const Block<Scalar>& w,
                SolveContext& context) {
  const Block<Scalar> rest = w.create(w.cols());
  w.fill_random(context.next_seed());
  for (int pass = 0; pass < projections; ++pass) {
    swapped.common.remove_from(w);
    rest.assign(w);
    swapped.null_space.remove_from(rest);
    w.add(rest, -1);
    swapped.given.right(context).orthonormalize_in_full(w, 0);
  }
}

/// What least squares with A leaves of random vectors.
template <class Scalar>
void fill_left(const PreparedPair<Scalar>& swapped, const Block<Scalar>& u, SolveContext& context) {
  const auto& a = swapped.given.a;
  const Block<Scalar> x = a.domain.create(u.cols()), image = u.create(u.cols());
  u.fill_random(context.next_seed());
  for (int pass = 0; pass < projections; ++pass) {
    a.apply_adjoint(u, x);
    swapped.metric().solve_fully(x, x);
    a.apply(x, image);
    u.add(image, -1);
    swapped.given.left(context).orthonormalize_in_full(u, 0);
  }
}

}  // namespace

template <class Scalar>
void prepend_zeros(const PreparedPair<Scalar>& swapped, Index zeros, Index most, double tolerance,
                   Outcome<Scalar>& outcome, SolveContext& context) {
  const Pair<Scalar>& pair = swapped.given;
  const Triplets<Scalar> positive = outcome.triplets;
  const Index kept = std::min(positive.size(), most - zeros), count = zeros + kept;
  Triplets<Scalar> all{std::vector<double>(zeros), pair.a.range.create(count),
                       pair.a.domain.create(count)};
  all.sigma.insert(all.sigma.end(), positive.sigma.begin(), positive.sigma.begin() + kept);
  all.u.from(zeros).assign(positive.u.first(kept));
  all.w.from(zeros).assign(positive.w.first(kept));
  outcome.triplets = all;
  if (zeros == 0) return;

  fill_right(swapped, all.w.first(zeros), context);
  fill_left(swapped, all.u.first(zeros), context);
  ResidualEvaluator<Scalar> evaluator(pair, context);
  const auto measured = evaluator.measure(all);
  outcome.residuals = measured.scaled;

  // By the minimax principle, there are so many values below the norm of A W.
  double bound = 0;
  for (Index j = 0; j < zeros; ++j) bound = std::hypot(bound, measured.left_norms[j]);
  if (outcome.errors_are_bounds) {
    outcome.errors.resize(kept);
    outcome.errors.insert(outcome.errors.begin(), zeros, bound);
  }
  const Accuracy accuracy = pair.accuracy(tolerance);
  const bool are_zero = bound <= std::sqrt(zeros) * accuracy.zero_level(accuracy.scale());
  if (!are_zero || *std::max_element(measured.scaled.begin(), measured.scaled.end()) > tolerance ||
      !evaluator.is_orthonormal(all, measured.lengths, tolerance)) {
    outcome.verdict = {};
  }
}

GSVDS_INSTANTIATE_FUNCTION(prepend_zeros);

}  // namespace gsvds::detail
