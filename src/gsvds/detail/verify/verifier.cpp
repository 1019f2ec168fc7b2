#include "gsvds/detail/verify/verifier.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "gsvds/detail/krylov/missed_values.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {
namespace {

using Level = Verdict::Level;

/// So many triplets are measured at a time, which bounds the memory.
constexpr Index measured_together = 64;

constexpr const char* may_have_missed =
    "the triplets meet the tolerance, but it could not be shown that no wanted value is missing";
constexpr const char* cannot_search =
    "the triplets meet the tolerance, but a wanted value may be missing: the search for one solves "
    "with B^H B (A^H A for the smallest values), which takes its entries or a better "
    "preconditioner, one that is positive definite";
constexpr const char* not_shown_complete =
    "it could not be shown that no wanted value is missing; the entries of A and B, or a better "
    "preconditioner for B^H B, would help";
constexpr const char* counts_disagree = "the counts do not account for the triplets found";
constexpr const char* no_bounds = "the errors of the values could not be bounded";

}  // namespace

template <class Scalar>
Verifier<Scalar>::Verifier(GramForm<Scalar>& form, const Selection& selection,
                           const Accuracy& accuracy, const OriginalPair<Scalar>& original,
                           SolveContext& context)
    : pair_(form.pair()),
      form_(form),
      selection_(selection),
      accuracy_(accuracy),
      context_(context),
      test_(pair_, accuracy, original, context) {}

template <class Scalar>
Outcome<Scalar> Verifier<Scalar>::verify(const Triplets<Scalar>& found, const Evidence& evidence) {
  return select(measure(found), evidence);
}

template <class Scalar>
Outcome<Scalar> Verifier<Scalar>::select(const Assessment<Scalar>& all, const Evidence& evidence) {
  const Triplets<Scalar>& found = all.triplets;
  auto reach = all.errors;
  for (Index j = 0; j < found.size(); ++j) {
    const double sigma = found.sigma[j];
    // A solve that fell short may have given any number.
    if (!all.errors_are_bounds) reach[j] = std::min(reach[j], accuracy_.allowed_bound(sigma, 0));
    reach[j] += accuracy_.input_error(sigma);
  }
  const auto chosen = selection_.choose(found.sigma, reach);

  Outcome<Scalar> outcome;
  outcome.triplets = found.gathered(chosen);
  outcome.residuals = gathered(all.residuals, chosen);
  outcome.errors = gathered(all.errors, chosen);
  outcome.errors_are_bounds = all.errors_are_bounds;
  outcome.excess = gathered(all.excess, chosen);
  if (!chosen.empty()) test_.judge(outcome, norms(outcome.triplets.w));
  test_.measure_original(outcome);
  const bool has_enough = selection_.interval || outcome.triplets.size() == selection_.count;
  if (!has_enough || !is_accurate(outcome)) return outcome;

  if (!knows_the_rank(all)) {
    outcome.verdict.level_ = Level::Incomplete;
    outcome.verdict.doubt_ = cannot_search;
    return outcome;
  }

  // Only orthonormal triplets stand for as many different values, and roughly so is enough.
  const bool are_tested =
      outcome.triplets.size() == found.size() && !context_.options().stopping_test;
  const bool are_distinct =
      are_tested || found.size() == 0 ||
      ResidualEvaluator<Scalar>(pair_, context_).is_orthonormal(found, norms(found.w), 1);
  const bool is_counted = are_distinct && evidence.inertia && is_complete(all, *evidence.inertia);
  if (are_distinct && evidence.search && is_complete(all, *evidence.search)) {
    outcome.search = evidence.search;
  }

  Verdict& verdict = outcome.verdict;
  verdict.level_ = !is_counted             ? level_by(outcome.search)
                   : all.errors_are_bounds ? Level::Certified
                                           : Level::NoneMissed;
  if (verdict.level_ == Level::Incomplete) {
    verdict.doubt_ = not_shown_complete;
  } else if (verdict.level_ != Level::Certified) {
    verdict.no_proof_ = is_counted         ? no_bounds
                        : evidence.inertia ? counts_disagree
                                           : evidence.no_counts;
  }
  return outcome;
}

template <class Scalar>
Outcome<Scalar> Verifier<Scalar>::verify(Assessment<Scalar> largest,
                                         const std::optional<SearchEvidence>& search) {
  Outcome<Scalar> outcome{std::move(largest), {}, {}};
  test_.measure_original(outcome);
  if (outcome.triplets.size() != selection_.count || !is_accurate(outcome)) return outcome;

  if (!knows_the_rank(outcome)) {
    // No evidence counts.
  } else if (search && is_complete(outcome, *search)) {
    outcome.search = search;
  } else if (waives_evidence()) {
    const auto& sigma = outcome.triplets.sigma;
    outcome.search = {{sigma.back(), HUGE_VAL}, sigma, 0, true};
  } else {
    outcome.search = search_beside(outcome);
  }
  outcome.verdict.level_ = level_by(outcome.search);
  if (!outcome.search) {
    outcome.verdict.doubt_ = pair_.metric().can_solve() ? may_have_missed : cannot_search;
  }
  return outcome;
}

template <class Scalar>
void Verifier<Scalar>::confirm(const Pair<Scalar>& pair, const Triplets<Scalar>& triplets,
                               Summary& summary, SolveContext& context) {
  if (!summary.converged() || triplets.size() == 0) return;
  ResidualEvaluator<Scalar> evaluator(pair, context);
  summary.residuals = evaluator.measure_any(triplets);
  const auto& own_test = context.options().stopping_test;
  bool passes =
      own_test || evaluator.is_orthonormal(triplets, norms(triplets.w), summary.tolerance);
  for (Index j = 0; j < triplets.size() && passes; ++j) {
    const double residual = summary.residuals[j];
    passes = own_test ? own_test({j, residual, triplets.sigma[j]}) : residual <= summary.tolerance;
  }
  if (passes) return;
  Verdict().write_to(summary, Status::Stagnated);
  summary.reason =
      "the triplets meet the tolerance on the span of the rows of A and B, but not on the pair "
      "itself";
}

template <class Scalar>
Assessment<Scalar> Verifier<Scalar>::measure(const Triplets<Scalar>& found) {
  Assessment<Scalar> all;
  all.triplets = found;
  all.errors_are_bounds = true;
  ResidualEvaluator<Scalar> evaluator(pair_, context_);
  const double largest = selection_.largest(found.sigma, accuracy_);
  for (Index first = 0; first < found.size(); first += measured_together) {
    const auto group = found.columns(first, std::min(measured_together, found.size() - first));
    const auto part = test_.measure_errors(group, evaluator.measure(group), largest);
    all.residuals.insert(all.residuals.end(), part.residuals.begin(), part.residuals.end());
    all.errors.insert(all.errors.end(), part.errors.begin(), part.errors.end());
    all.excess.insert(all.excess.end(), part.excess.begin(), part.excess.end());
    all.errors_are_bounds = all.errors_are_bounds && part.errors_are_bounds;
  }
  return all;
}

/// An interrupt cuts solves short, and with them the errors and the evidence.
template <class Scalar>
bool Verifier<Scalar>::is_accurate(const Assessment<Scalar>& wanted) const {
  return wanted.passes() && !context_.is_interrupted();
}

/// All evidence assumes that the null space of B is known. Only a solve with M confirms that.
template <class Scalar>
bool Verifier<Scalar>::knows_the_rank(const Assessment<Scalar>& found) {
  return waives_evidence() || (found.errors_are_bounds && found.triplets.size() > 0) ||
         pair_.metric().can_solve();
}

/// Every value that the search has seen must be matched by a triplet.
template <class Scalar>
bool Verifier<Scalar>::is_complete(const Assessment<Scalar>& found,
                                   const SearchEvidence& search) const {
  const auto& sigma = found.triplets.sigma;
  const Interval required = required_range(selection_, sigma, found.errors, accuracy_);
  if (!covers(search.range, required)) return false;
  auto errors = found.errors;
  errors.resize(sigma.size());
  auto seen = search.values;
  std::sort(seen.begin(), seen.end(), std::greater<>());

  const double largest = selection_.largest(sigma, accuracy_);
  const auto descending = Selection{Interval{below_zero, search.range.high}}.choose(sigma, errors);
  if (descending.size() < seen.size()) return false;
  for (const Index j : indices(seen.size())) {
    const Index match = descending[j];
    if (accuracy_.ceiling(sigma[match], largest) +
            spread_of(sigma[match], errors[match], accuracy_) <
        seen[j])
      return false;
  }
  // Inexact products can split the copies of a value, and then the run takes them for all.
  const auto order = Selection{required}.choose(sigma);
  return search.width == 0 ||
         !has_copies(gathered(sigma, order), gathered(errors, order), search.width);
}

/// The triplets that are sure to lie between the shifts must be as many as were counted there.
template <class Scalar>
bool Verifier<Scalar>::is_complete(const Assessment<Scalar>& found,
                                   const InertiaEvidence& inertia) const {
  const auto& sigma = found.triplets.sigma;
  const Interval range = inertia.range();
  const auto required =
      required_range(selection_, sigma, found.errors, accuracy_, error_analysis::ties_of_a_count);
  if (!inertia.low.is_sharp(accuracy_) || !inertia.high.is_sharp(accuracy_) ||
      !covers(range, required)) {
    return false;
  }
  const auto all = indices(sigma.size());
  const Index inside = std::count_if(all.begin(), all.end(), [&](Index j) {
    return (range.low < 0 || sigma[j] - found.errors[j] > range.low) &&
           sigma[j] + found.errors[j] <= range.high;
  });
  return inside == inertia.low.above - inertia.high.above;
}

/// By interlacing, the next value is at most the largest beside the vectors found.
template <class Scalar>
std::optional<SearchEvidence> Verifier<Scalar>::search_beside(const Assessment<Scalar>& found) {
  const auto& sigma = found.triplets.sigma;
  if (found.triplets.size() == pair_.size()) return SearchEvidence{{below_zero, HUGE_VAL}, sigma};
  if (!pair_.metric().can_solve()) return std::nullopt;
  const SolveContext::Timer timer(context_, &Timings::residuals);
  if (pair_.metric().factor_error() > accuracy_.allowed_bound(1, 1)) pair_.metric().refine();
  const double ceiling = required_range(selection_, sigma, found.errors, accuracy_).low;
  try {
    const Block<Scalar> known = found.triplets.w.clone();
    form_.to_coordinates(known);
    form_.space().orthonormalize_in_full(known, 0);
    const auto relaxed = form_.relaxed(accuracy_.search_error());
    const BlockMap<Scalar> c = [&](const auto& x, const auto& y) { form_.apply({}, x, y); };
    // A step is cheap beside an iteration. Where many do not decide, the Krylov start is faster.
    const Index most_steps = 300 + 20 * known.cols() + 10 * context_.iteration();
    if (!stays_below(ceiling * ceiling, c, known, form_, 1, most_steps)) return std::nullopt;
  } catch (const NonFinite&) {
    return std::nullopt;
  } catch (const BudgetSpent&) {
    return std::nullopt;
  }
  return SearchEvidence{{ceiling, HUGE_VAL}, sigma};
}

template <class Scalar>
bool Verifier<Scalar>::waives_evidence() const {
  return context_.as_published() || context_.options().stopping_test;
}

template <class Scalar>
Level Verifier<Scalar>::level_by(const std::optional<SearchEvidence>& search) const {
  if (!search || (search->is_assumed && !waives_evidence())) return Level::Incomplete;
  return search->is_assumed ? Level::Converged : Level::NoneMissed;
}

GSVDS_INSTANTIATE(class Verifier);

}  // namespace gsvds::detail
