#include "gsvds/detail/solve/anywhere.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/interior/uncounted.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/solve/search.hpp"
#include "gsvds/detail/start/scalar_lanczos.hpp"

namespace gsvds::detail {
namespace {

/// Up to so many values, a dense solve for all is faster than a factor of the pencil.
constexpr Index densely_solved_values = 64;
/// And up to so many, faster than a polynomial.
constexpr Index small_for_products = 1000;
/// The search for the largest values goes this deep at most, where there is another way.
constexpr Index deepest_descent = 512;
constexpr Index first_descent = 16;

/// The errors of iterative solves add up over the degree of a polynomial.
constexpr double polynomial_margin = 100;

/// Where errors keep values from being placed, they are found again to this tolerance. Few pairs
/// keep it out of reach.
template <class Scalar>
double fine_tolerance() {
  return std::pow(epsilon<Scalar>, 2.0 / 3);
}

template <class Scalar>
GramForm<Scalar> form_for(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                          const Request<Scalar>& request, double aim, SolveContext& context) {
  return {pair, inverse, request.toolbox, std::max(aim / polynomial_margin, 2 * epsilon<Scalar>),
          context};
}

}  // namespace

template <class Scalar>
Anywhere<Scalar>::Anywhere(GramForm<Scalar>& form, GramInverse<Scalar>& inverse,
                           const Request<Scalar>& request, Verifier<Scalar>& verifier, double aim,
                           SolveContext& context)
    : pair_(form.pair()),
      inverse_(inverse),
      request_(request),
      verifier_(verifier),
      selection_(verifier.selection()),
      accuracy_{aim, epsilon<Scalar>, pair_.a.norm, pair_.b.norm},
      context_(context),
      form_(form),
      factor_(pair_, request.toolbox, context),
      harvest_(pair_, inverse, accuracy_, context),
      census_(pair_, factor_, harvest_, verifier.accuracy()),
      slicing_(pair_, inverse, factor_, census_, harvest_, accuracy_, context) {}

template <class Scalar>
Outcome<Scalar> Anywhere<Scalar>::find(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                                       const Request<Scalar>& request, const Selection& selection,
                                       double tolerance, SolveContext& context) {
  auto form = form_for(pair, inverse, request, tolerance, context);
  Verifier<Scalar> verifier(form, inverse, selection,
                            {tolerance, epsilon<Scalar>, pair.a.norm, pair.b.norm}, {}, context);
  context.test_every_place();
  Outcome<Scalar> outcome;
  {
    Anywhere first(form, inverse, request, verifier, tolerance, context);
    outcome = first.search_and_count();
    if (!first.are_too_rough() || context.limit()) return outcome;
  }
  const double aim = fine_tolerance<Scalar>();
  auto finer = form_for(pair, inverse, request, aim, context);
  outcome.improve(Anywhere(finer, inverse, request, verifier, aim, context).search_and_count());
  return outcome;
}

template <class Scalar>
Outcome<Scalar> Anywhere<Scalar>::certify(Outcome<Scalar> outcome, const Pair<Scalar>& pair,
                                          GramInverse<Scalar>& inverse,
                                          const Request<Scalar>& request, double tolerance,
                                          const OriginalPair<Scalar>& original,
                                          SolveContext& context) {
  auto form = form_for(pair, inverse, request, tolerance, context);
  Verifier<Scalar> verifier(form, inverse, Selection::of_largest(outcome.triplets.size()),
                            {tolerance, epsilon<Scalar>, pair.a.norm, pair.b.norm}, original,
                            context);
  context.test_every_place();
  {
    Anywhere first(form, inverse, request, verifier, tolerance, context);
    first.harvest_.adopt(outcome);
    first.evidence_.search = outcome.search;
    first.count();
    const auto counted = first.conclude();
    // A value that the counts have brought to light overrules the earlier verdict.
    if (first.harvest_.size() > outcome.triplets.size()) outcome = counted;
    outcome.improve(counted);
    if (first.evidence_.inertia || !first.are_too_rough() || context.limit()) return outcome;
  }
  Anywhere second(form, inverse, request, verifier, fine_tolerance<Scalar>(), context);
  second.count();
  outcome.improve(second.conclude());
  return outcome;
}

template <class Scalar>
Outcome<Scalar> Anywhere<Scalar>::search_and_count() {
  if (pair_.size() <= 0) {
    // There is nothing to find, and the counts say so.
  } else if (pair_.a.norm == 0) {
    descend(std::max<Index>(selection_.count, 1), pair_.size());
  } else if (pair_.size() <= densely_solved_values) {
    descend(pair_.size(), pair_.size());
  } else if (can_count()) {
    selection_.interval ? begin_with_interval() : begin_at_target();
  }
  if (!can_count()) find_without_counts();

  if (evidence_.search && !selection_.interval && !context_.options().certify) {
    auto outcome = conclude();
    if (outcome.verdict.level() != Verdict::Level::Incomplete || !can_count()) return outcome;
    evidence_.search.reset();
  }
  const bool had_counts = can_count();
  count();
  auto outcome = conclude();
  if (outcome.verdict.converged() || !had_counts || evidence_.inertia || evidence_.search ||
      context_.limit() || are_too_rough()) {
    return outcome;
  }
  find_without_counts();
  outcome.improve(conclude());
  return outcome;
}

template <class Scalar>
void Anywhere<Scalar>::count() {
  if (pair_.a.norm == 0 && !selection_.interval) {
    evidence_.inertia = {{0, 0, 0}, {HUGE_VAL, 0, 0}};
    return;
  }
  has_counted_ = can_count();
  evidence_.inertia = slicing_.complete(selection_, [this] { return are_too_rough(); });
  if (!evidence_.inertia && (selection_.interval || context_.options().certify)) {
    evidence_.no_counts = slicing_.obstacle() != nullptr ? slicing_.obstacle()
                          : context_.limit()             ? "the run ended before they were complete"
                                             : "the values are not accurate enough to be counted";
  }
}

template <class Scalar>
Outcome<Scalar> Anywhere<Scalar>::conclude() {
  auto outcome = verifier_.verify(harvest_.triplets(), evidence_);
  const bool has_evidence = evidence_.inertia || evidence_.search;
  if (outcome.verdict.level() == Verdict::Level::Inaccurate && has_evidence &&
      !context_.is_interrupted()) {
    harvest_.reconcile();
    if (evidence_.inertia) count();  // smaller errors leave less room for ties
    outcome = verifier_.verify(harvest_.triplets(), evidence_);
  }
  return outcome;
}

/// Whether the errors that a loose tolerance leaves keep values from being placed: on one side of
/// an end of the interval, or clear of a count near the last wanted one.
template <class Scalar>
bool Anywhere<Scalar>::are_too_rough() const {
  Accuracy fine = accuracy_;
  fine.tolerance = fine_tolerance<Scalar>();
  if (accuracy_.tolerance <= fine.tolerance) return false;
  const auto &values = harvest_.values(), &errors = harvest_.errors();
  const Interval window = selection_.window(values);
  if (!selection_.interval) {
    const Interval edges = census_.edges(selection_);
    const bool are_inside = edges.low >= window.low && edges.high <= window.high;
    if (are_inside || evidence_.inertia || !has_counted_) return false;
  }
  const double largest = selection_.largest(values, fine);
  const auto all = indices(values.size());
  return std::any_of(all.begin(), all.end(), [&](Index j) {
    const auto is_near = [&](double end) {
      return end > 0 && std::abs(values[j] - end) <= ties_of_a_count * errors[j];
    };
    return values[j] + errors[j] > fine.ceiling(values[j], largest) &&
           (is_near(window.low) || is_near(window.high));
  });
}

template <class Scalar>
void Anywhere<Scalar>::note_search(const Interval& range, Index width) {
  const auto& values = harvest_.values();
  evidence_.search = {range, gathered(values, Selection{range}.choose(values)), width};
}

/// An interval that reaches the top needs no solve with the pencil.
template <class Scalar>
void Anywhere<Scalar>::begin_with_interval() {
  const Interval& interval = *selection_.interval;
  set_ceiling(std::isinf(interval.high) ? interval.low : interval.high);
  const auto [low, high] = census_.edges(selection_);
  const auto above = census_.above(high), all = census_.above(low);
  if (!above || !all || *all <= *above) return;
  // An edge that had to go below zero may take in many zeros that are not wanted.
  if (low > 0 || interval.low == 0) harvest_.require_room(*all - *above);
  if (*above == 0 && *all <= deepest_descent) descend(*all, *all);
}

/// One factor at the target is enough as a rule. If not, its Ritz values show where to count.
template <class Scalar>
void Anywhere<Scalar>::begin_at_target() {
  harvest_.require_room(selection_.count);
  set_ceiling(selection_.target);
  if (selection_.target <= census_.floor()) return;
  // The target may be a value, which would drown the others.
  const double nudge = std::min(5 * std::sqrt(epsilon<Scalar>), 1e-4);
  const auto above =
      selection_.target > ceiling_ ? 0 : census_.cut(selection_.target * (1 + nudge));
  if (above == 0) return descend(selection_.count, 2 * selection_.count);
  if (!above || selection_.count > largest_slice) return;

  Interval window;
  Aim aim;
  aim.threshold = [&](std::vector<double> values) {
    for (double& value : values) value = factor_.value(value);
    window = selection_.window(values);
    constexpr double rounding = 1e-6;  // of the way there and back
    return (1 - rounding) * std::min(factor_.gain(window.low), factor_.gain(window.high));
  };
  aim.expected = selection_.count;
  aim.most = 2 * selection_.count + width_for(selection_.count);
  aim.width = width_for(selection_.count);
  aim.restarts = 3;
  LensRun<Scalar> run(factor_, {}, 0, accuracy_, context_);
  if (run.run(aim) && harvest_.add(run.converged_vectors(), factor_)) {
    if (run.is_evidence()) note_search(selection_.window(harvest_.values()), run.width());
    return;
  }

  harvest_.keep(0);
  if (context_.limit()) {
    harvest_.add(run.first_vectors(selection_.count), factor_);
    return;
  }
  constexpr double beyond = 1.01;
  for (const double end : {window.low, window.high}) {
    const double place = selection_.target + beyond * (end - selection_.target);
    if (place > census_.floor() && std::isfinite(place)) census_.cut(place);
  }
}

template <class Scalar>
void Anywhere<Scalar>::find_without_counts() {
  const bool has_partial_result = harvest_.size() > 0 || context_.is_interrupted();
  if (evidence_.search || pair_.size() <= 0 || (context_.limit() && has_partial_result)) return;
  const double place = selection_.interval ? selection_.interval->low : selection_.target;
  const bool can_filter = pair_.size() > small_for_products && inverse_.can_solve() &&
                          !(selection_.interval && selection_.interval->high >= top());
  const Index depth = inverse_.can_solve() ? least_count_above(place) : 0;
  if (!can_filter || depth < deepest_descent) {
    const Index first = std::max(depth + depth / 2 + selection_.count, first_descent);
    descend(first, can_filter ? std::max(deepest_descent, first) : pair_.size());
    if (evidence_.search || !can_filter || context_.limit()) return;
  }
  harvest_.keep(0);
  const auto range = find_by_polynomials(selection_, top(), form_, harvest_, accuracy_, context_);
  if (range) note_search(*range, 0);
}

/// Finds ever more of the largest values, until they pass the wanted ones.
template <class Scalar>
void Anywhere<Scalar>::descend(Index first, Index deepest) {
  deepest = std::min(deepest, pair_.size());
  if (selection_.interval && selection_.interval->low == 0) first = deepest;
  for (Index count = std::min(first, deepest);; count = std::min(2 * count, deepest)) {
    context_.ask_for(count);
    context_.begin_iteration();
    require_memory(Footprint::of(request_), context_);
    const auto outcome =
        find_largest<Scalar>(pair_, inverse_, request_, accuracy_.tolerance, {}, context_);
    if (!outcome.verdict.converged() && slicing_.obstacle() == nullptr && !context_.limit()) return;
    harvest_.adopt(outcome);
    if (!outcome.verdict.converged()) return;

    const auto& values = harvest_.values();
    const double last = values.back(), ceiling = accuracy_.ceiling(last, values[0]);
    const double low = selection_.window(values).low;
    if (count == pair_.size() || (selection_.interval ? ceiling < low : last <= low)) {
      // Ties of the last value may be missing. They are no loss to a target, but to an interval.
      const double begin = count == pair_.size() ? below_zero
                           : selection_.interval ? ceiling
                                                 : last;
      note_search({begin, HUGE_VAL}, 0);
      evidence_.search->is_assumed = outcome.search->is_assumed;
      return;
    }
    if (count == deepest || context_.limit()) return;
  }
}

/// Far above the spectrum a count would be all rounding errors.
template <class Scalar>
void Anywhere<Scalar>::set_ceiling(double place) {
  constexpr double far = 100, clear_of_top = 4;
  if (place < far * accuracy_.scale() || !inverse_.can_solve()) return;
  census_.set_ceiling(ceiling_ = clear_of_top * top());
}

template <class Scalar>
const std::vector<Tridiagonal>& Anywhere<Scalar>::survey() {
  if (!survey_.empty()) return survey_;
  const SolveContext::Timer timer(context_, &Timings::setup);
  constexpr Index columns = 2, steps = 40;
  const auto start = form_.space().create(columns);
  form_.randomize(start);
  ScalarLanczos<Scalar> lanczos(
      form_.space(), [&](const auto& x, const auto& y) { form_.apply({}, x, y); }, start);
  while (lanczos.steps() < steps) lanczos.step();
  return survey_ = lanczos.matrices();
}

/// Above every value: the steps of the survey leave the largest less than this short.
template <class Scalar>
double Anywhere<Scalar>::top() {
  constexpr double shortfall = 1.03;
  double square = 0;
  for (const auto& matrix : survey()) square = std::max(square, gauss_rule(matrix).nodes[0]);
  return shortfall * std::sqrt(square);
}

/// The weights of a Gauss rule above a place, but for the last, bound the share of values there.
template <class Scalar>
Index Anywhere<Scalar>::least_count_above(double sigma) {
  double share = 0;
  for (const auto& matrix : survey()) {
    const auto rule = gauss_rule(matrix);
    for (std::size_t j = 1; j < rule.nodes.size() && rule.nodes[j] > sigma * sigma; ++j) {
      share += rule.weights[j - 1] / survey().size();
    }
  }
  return std::lround(share * form_.space().dimension());
}

GSVDS_INSTANTIATE(class Anywhere);

}  // namespace gsvds::detail
