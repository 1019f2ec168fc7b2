#include "gsvds/detail/solve/iterative_routes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/solve/infinite_values.hpp"
#include "gsvds/detail/solve/interior_search.hpp"
#include "gsvds/detail/solve/largest_search.hpp"
#include "gsvds/detail/solve/reciprocal.hpp"
#include "gsvds/detail/solve/zero_values.hpp"

namespace gsvds::detail {
namespace {

/// In terms of the prepared pair.
Selection selection_of(const Options& options, Index count, int exponent) {
  const auto scaled = [&](double value) { return std::ldexp(value, -exponent); };
  if (options.interval && options.which == Which::Smallest) {
    return {Interval{1 / scaled(options.interval->high), HUGE_VAL}};
  }
  if (options.interval) {
    return {Interval{scaled(options.interval->low), scaled(options.interval->high)}};
  }
  return {std::nullopt, options.target ? scaled(*options.target) : HUGE_VAL, count};
}

/// Chooses routes, runs them and has them verified.
template <class Scalar>
Outcome<Scalar> find_selected(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                              Index count, double tolerance, Energy& energy,
                              SolveContext& context) {
  const Options& options = request.options;
  OriginalPair<Scalar> original;
  if (pair.is_swapped) {
    original = {&pair.given, [&](const Triplets<Scalar>& dual) {
                  return reciprocal_triplets(dual, pair, tolerance, context);
                }};
  }
  Selection selection = selection_of(options, count, pair.exponent());
  Outcome<Scalar> outcome;
  if (!options.target && !options.interval) {
    outcome = options.energy > 0 ? find_by_energy(pair, request, tolerance, energy, context)
                                 : find_largest(pair, request, count, tolerance, original, context);
    if (!options.certify || outcome.verdict.level() == Verdict::Level::Inaccurate) return outcome;
    selection.count = outcome.triplets.size();
  }
  return search_interior(pair, request, selection, tolerance, original, std::move(outcome),
                         context);
}

/// From the triplets of a swapped pair to those of the given one.
template <class Scalar>
void undo_swap(const Pair<Scalar>& given, Outcome<Scalar>& outcome) {
  for (std::size_t j = 0; j < outcome.errors.size(); ++j) {
    const double dual = outcome.triplets.sigma[j], bound = outcome.errors[j];
    outcome.errors[j] = bound / (dual * std::max(dual - bound, 0.0));
  }
  outcome.triplets = outcome.original;
  // Even an empty result has the rows of U and W.
  if (outcome.triplets.size() == 0)
    outcome.triplets = {{}, given.a.range.create(0), given.a.domain.create(0)};
  outcome.residuals = outcome.original_residuals;
}

template <class Scalar>
void reverse(Outcome<Scalar>& outcome) {
  auto order = indices(outcome.triplets.size());
  std::reverse(order.begin(), order.end());
  outcome.triplets = outcome.triplets.gathered(order);
  for (auto* list : {&outcome.residuals, &outcome.errors}) std::reverse(list->begin(), list->end());
}

template <class Scalar>
Solution<Scalar> solve_prepared(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                                SolveContext& context) {
  const Options& options = request.options;
  const double tolerance = reachable_tolerance(request, pair.noise());
  Solution<Scalar> solution{{}, {}, pair.infinite_values, pair.zero_values(), pair.common.size(),
                            {}};
  const Index all_zeros = request.includes_zeros ? zero_triplets(pair) : 0;
  solution.require_enough(request, pair.available + all_zeros, pair.a);
  const Index infinite = solution.wanted_infinite(request);
  const Index wanted = options.interval    ? pair.given.a.domain.rows()
                       : request.wants_all ? pair.available + all_zeros
                                           : options.nsv - infinite;
  const Index zeros = std::min(all_zeros, wanted);
  if (zeros > 0 && pair.available < 1) throw BeyondRoute("the pair has no finite positive value");

  auto& outcome = solution.outcome;
  // The verdict on the first positive value is that on the rank, even if only zeros are wanted.
  outcome = wanted == 0 ? no_finite_value(pair, tolerance, context)
                        : find_selected(pair, request, std::max<Index>(wanted - zeros, 1),
                                        tolerance, solution.energy, context);
  context.give_way_if({});
  if (pair.is_swapped) undo_swap(pair.given, outcome);
  if (request.includes_zeros) {
    prepend_zeros(pair, zeros, wanted, tolerance, outcome, context);
    solution.zero_values -= zeros;
    if (options.interval) reverse(outcome);
  }
  const bool is_whole = wants_whole(request) && outcome.verdict.converged();
  solution.extend(
      pair, infinite_triplets(pair, infinite, context),
      is_whole ? zeros_beyond_the_rows(pair, outcome.triplets, context) : Triplets<Scalar>(),
      tolerance, context);
  solution.gram_solver = pair.metric().name();
  return solution;
}

}  // namespace

template <class Scalar>
Solution<Scalar> solve_by_iteration(Preparation<Scalar>& preparation,
                                    const Request<Scalar>& request, SolveContext& context) {
  context.set_units(preparation.operands().exponent(), request.options.which == Which::Smallest);
  for (;;) {
    try {
      return solve_prepared(preparation.pair(), request, context);
    } catch (const RankOfWeight& found) {
      preparation.set_rank_of_weight(found.rank);
    }
  }
}

GSVDS_INSTANTIATE_FUNCTION(solve_by_iteration);

}  // namespace gsvds::detail
