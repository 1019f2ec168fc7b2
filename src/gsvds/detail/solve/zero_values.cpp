#include "gsvds/detail/solve/zero_values.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/solve/infinite_values.hpp"
#include "gsvds/detail/verify/residuals.hpp"

namespace gsvds::detail {
namespace {

/// What least squares with A leaves of random vectors.
template <class Scalar>
void fill_left(const PreparedPair<Scalar>& swapped, const Block<Scalar>& u, SolveContext& context) {
  const auto& a = swapped.given.a;
  const Block<Scalar> x = a.domain.create(u.cols()), image = u.create(u.cols());
  u.fill_random(context.next_seed());
  for (int pass = 0; pass < null_projections; ++pass) {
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
  const Index kept = std::min(outcome.triplets.size(), most - zeros);
  const auto all = joined<Scalar>(
      {std::vector<double>(zeros), pair.a.range.create(zeros), pair.a.domain.create(zeros)},
      outcome.triplets.first(kept));
  outcome.triplets = all;
  if (zeros == 0) return;

  fill_with_null_vectors(swapped, pair.right(context), all.w.first(zeros), context);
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
