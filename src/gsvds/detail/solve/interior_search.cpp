#include "gsvds/detail/solve/interior_search.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/interior/polynomial_search.hpp"
#include "gsvds/detail/interior/slicing.hpp"
#include "gsvds/detail/problem/scalar_lanczos.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/solve/largest_search.hpp"
#include "gsvds/detail/solve/open_count.hpp"
#include "gsvds/detail/solve/routes.hpp"

namespace gsvds::detail {
namespace {

/// Where errors keep values from being placed, they are found again to this tolerance. Few pairs
/// keep it out of reach.
template <class Scalar>
double fine_tolerance() {
  return std::pow(epsilon<Scalar>, 2.0 / 3);
}

template <class Scalar>
GramForm<Scalar> form_for(const PreparedPair<Scalar>& pair, double aim, SolveContext& context) {
  return {pair, std::max(aim / error_analysis::polynomial_margin, 2 * epsilon<Scalar>), context};
}

/// One pass through the routes. They work to the tolerance `aim`, and the verifier's is no tighter.
template <class Scalar>
class InteriorSearch {
 public:
  InteriorSearch(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                 Verifier<Scalar>& verifier, double aim, SolveContext& context)
      : pair_(pair),
        request_(request),
        verifier_(verifier),
        selection_(verifier.selection()),
        accuracy_(pair.accuracy(aim)),
        context_(context),
        form_(form_for(pair, aim, context)),
        factor_(pair, context),
        locked_(pair, accuracy_, context),
        counts_(pair, factor_, locked_, verifier.accuracy()),
        slicing_(pair, factor_, counts_, locked_, accuracy_, context) {}

  /// Goes on from the triplets of `earlier`, if it has any.
  Outcome<Scalar> run(const Outcome<Scalar>& earlier);
  Index triplets_found() const { return locked_.size(); }
  bool are_too_rough() const;

 private:
  Circumstances circumstances(const Outcome<Scalar>& best) const;
  void follow(Route route);
  Outcome<Scalar> conclude();

  void find_all();
  void count();
  void begin_with_interval();
  void begin_at_target();
  void find_by_products();
  void descend(Index first, Index deepest);
  void note_search(const Interval& range, Index width);
  void set_ceiling(double place);
  const std::vector<Tridiagonal>& density();
  double top();
  Index least_count_above(double sigma);

  const PreparedPair<Scalar>& pair_;
  const Request<Scalar>& request_;
  Verifier<Scalar>& verifier_;
  Selection selection_;
  Accuracy accuracy_;
  SolveContext& context_;
  GramForm<Scalar> form_;
  ShiftedFactor<Scalar> factor_;
  LockedTriplets<Scalar> locked_;
  InertiaCounts<Scalar> counts_;
  Slicing<Scalar> slicing_;
  std::vector<Tridiagonal> density_;
  double ceiling_ = HUGE_VAL;
  Evidence evidence_;
  bool has_counted_ = false;
};

template <class Scalar>
Outcome<Scalar> InteriorSearch<Scalar>::run(const Outcome<Scalar>& earlier) {
  if (earlier.triplets.size() > 0) locked_.adopt(earlier);
  evidence_.search = earlier.search;
  Outcome<Scalar> best;
  std::set<Route> tried;
  for (bool is_verified = false;;) {
    auto with_next = tried;
    const auto route = next_route(circumstances(best), with_next);
    // Every other route only adds to the triplets, so the verdict can wait.
    if (!is_verified && (!route || route == Route::ProductsAlone)) {
      best.improve(conclude());
      is_verified = true;
    } else if (route) {
      follow(*route);
      tried = with_next;
      is_verified = false;
    } else {
      return best;
    }
  }
}

template <class Scalar>
Circumstances InteriorSearch<Scalar>::circumstances(const Outcome<Scalar>& best) const {
  Circumstances c;
  c.wants_interval = selection_.interval.has_value();
  c.wants_target = context_.options().target.has_value();
  // Nobody waits for the counts of a small pair, so its target gets them unasked.
  c.wants_counts = wants_counts(context_.options()) || factor_.work() < tuning::trifling_work;
  c.is_small = pair_.size() <= tuning::densely_solved_values || pair_.a.norm == 0;
  c.can_count = factor_.obstacle() == nullptr;
  c.has_evidence = evidence_.search || evidence_.inertia;
  const bool must_stop = context_.is_interrupted() || (context_.limit() && locked_.size() > 0);
  c.may_retry = !best.verdict.converged() && !must_stop && !are_too_rough();
  return c;
}

template <class Scalar>
void InteriorSearch<Scalar>::follow(Route route) {
  switch (route) {
    case Route::AllValues:
      return find_all();
    case Route::CountedInterval:
      return begin_with_interval();
    case Route::ShiftAndInvert:
      return begin_at_target();
    case Route::Slicing:
      return count();
    default:
      return find_by_products();
  }
}

template <class Scalar>
void InteriorSearch<Scalar>::find_all() {
  if (pair_.size() <= 0) return note_search({below_zero, HUGE_VAL}, 0);
  descend(pair_.a.norm == 0 ? std::max<Index>(selection_.count, 1) : pair_.size(), pair_.size());
}

template <class Scalar>
void InteriorSearch<Scalar>::count() {
  if (pair_.a.norm == 0 && !selection_.interval) {
    evidence_.inertia = {{0, 0, 0}, {HUGE_VAL, 0, 0}};
    return;
  }
  has_counted_ = factor_.obstacle() == nullptr;
  evidence_.inertia = slicing_.complete(selection_, [this] { return are_too_rough(); });
  if (!evidence_.inertia && (selection_.interval || context_.options().certify)) {
    evidence_.no_counts = slicing_.obstacle() != nullptr ? slicing_.obstacle()
                          : context_.limit()             ? "the run ended before they were complete"
                                             : "the values are not accurate enough to be counted";
  }
}

template <class Scalar>
Outcome<Scalar> InteriorSearch<Scalar>::conclude() {
  const auto& measured = locked_.adopted();
  auto outcome = measured ? verifier_.select(*measured, evidence_)
                          : verifier_.verify(locked_.triplets(), evidence_);
  const bool has_evidence = evidence_.inertia || evidence_.search;
  if (outcome.verdict.level() == Verdict::Level::Inaccurate && has_evidence &&
      !context_.is_interrupted()) {
    locked_.reconcile();
    if (evidence_.inertia) count();  // smaller errors leave less room for ties
    outcome = verifier_.verify(locked_.triplets(), evidence_);
  }
  // Evidence that the verifier has rejected must not keep another route from being tried.
  if (outcome.verdict.level() == Verdict::Level::Incomplete && pair_.metric().can_solve()) {
    evidence_.search.reset();
    evidence_.inertia.reset();
  }
  return outcome;
}

/// Whether the errors that a loose tolerance leaves keep values from being placed: on one side of
/// an end of the interval, or clear of a count near the last wanted one.
template <class Scalar>
bool InteriorSearch<Scalar>::are_too_rough() const {
  Accuracy fine = accuracy_;
  fine.tolerance = fine_tolerance<Scalar>();
  if (accuracy_.tolerance <= fine.tolerance) return false;
  const auto &values = locked_.values(), &errors = locked_.errors();
  const Interval window = selection_.window(values);
  if (!selection_.interval) {
    const Interval edges = counts_.edges(selection_);
    const bool are_inside = edges.low >= window.low && edges.high <= window.high;
    if (are_inside || evidence_.inertia || !has_counted_) return false;
  }
  const double largest = selection_.largest(values, fine);
  const auto all = indices(values.size());
  return std::any_of(all.begin(), all.end(), [&](Index j) {
    const auto is_near = [&](double end) {
      return end > 0 && std::abs(values[j] - end) <= error_analysis::ties_of_a_count * errors[j];
    };
    return values[j] + errors[j] > fine.ceiling(values[j], largest) &&
           (is_near(window.low) || is_near(window.high));
  });
}

template <class Scalar>
void InteriorSearch<Scalar>::note_search(const Interval& range, Index width) {
  const auto& values = locked_.values();
  evidence_.search = {range, gathered(values, Selection{range}.choose(values)), width};
}

/// An interval that reaches the top needs no solve with the pencil.
template <class Scalar>
void InteriorSearch<Scalar>::begin_with_interval() {
  const Interval& interval = *selection_.interval;
  set_ceiling(std::isinf(interval.high) ? interval.low : interval.high);
  const auto [low, high] = counts_.edges(selection_);
  const auto above = counts_.above(high), all = counts_.above(low);
  if (!above || !all || *all <= *above) return;
  // An edge that had to go below zero may take in many zeros that are not wanted.
  if (low > 0 || interval.low == 0) locked_.require_room(*all - *above);
  if (*above == 0 && *all <= tuning::deepest_descent) descend(*all, *all);
}

/// One factor at the target is enough as a rule. If not, its Ritz values show where to count.
template <class Scalar>
void InteriorSearch<Scalar>::begin_at_target() {
  locked_.require_room(selection_.count);
  set_ceiling(selection_.target);
  if (selection_.target <= counts_.floor()) return;
  // The target may be a value, which would drown the others.
  const double nudge = std::min(5 * std::sqrt(epsilon<Scalar>), 1e-4);
  const auto above =
      selection_.target > ceiling_ ? 0 : counts_.cut(selection_.target * (1 + nudge));
  if (above == 0) return descend(selection_.count, 2 * selection_.count);
  if (!above || selection_.count > tuning::largest_slice) return;

  Interval window;
  RitzSelection aim;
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
  InteriorLanczos<Scalar> run(factor_, {}, 0, accuracy_, context_);
  if (run.run(aim) && locked_.add(run.converged_vectors(), factor_)) {
    if (run.is_evidence()) note_search(selection_.window(locked_.values()), run.width());
    return;
  }

  locked_.keep(0);
  if (context_.limit()) {
    locked_.add(run.first_vectors(selection_.count), factor_);
    return;
  }
  constexpr double beyond = 1.01;
  for (const double end : {window.low, window.high}) {
    const double place = selection_.target + beyond * (end - selection_.target);
    if (place > counts_.floor() && std::isfinite(place)) counts_.cut(place);
  }
}

template <class Scalar>
void InteriorSearch<Scalar>::find_by_products() {
  const double place = selection_.interval ? selection_.interval->low : selection_.target;
  if (selection_.interval && std::isinf(selection_.interval->high) && place > 0) {
    return descend(count_to_threshold(pair_, request_.start, place, accuracy_.tolerance, context_),
                   pair_.size());
  }
  const bool can_filter = pair_.size() > tuning::small_for_products && pair_.metric().can_solve() &&
                          !(selection_.interval && selection_.interval->high >= top());
  const Index depth = pair_.metric().can_solve() ? least_count_above(place) : 0;
  if (!can_filter || depth < tuning::deepest_descent) {
    const Index first = std::max(depth + depth / 2 + selection_.count, tuning::first_descent);
    descend(first, can_filter ? std::max(tuning::deepest_descent, first) : pair_.size());
    if (evidence_.search || !can_filter || context_.limit()) return;
  }
  locked_.keep(0);
  const auto range = search_by_polynomials(selection_, top(), form_, locked_, accuracy_, context_);
  if (range) note_search(*range, 0);
}

/// Finds ever more of the largest values, until they pass the wanted ones.
template <class Scalar>
void InteriorSearch<Scalar>::descend(Index first, Index deepest) {
  deepest = std::min(deepest, pair_.size());
  if (selection_.interval && selection_.interval->low == 0) first = deepest;
  for (Index count = std::min(first, deepest);; count = std::min(2 * count, deepest)) {
    context_.begin_iteration();
    context_.expect_triplets(count);
    require_memory(Footprint::of(request_), count, context_);
    const auto outcome =
        find_largest<Scalar>(pair_, request_, count, accuracy_.tolerance, {}, context_);
    if (!outcome.verdict.converged() && slicing_.obstacle() == nullptr && !context_.limit()) return;
    locked_.adopt(outcome);
    if (!outcome.verdict.converged()) return;

    const auto& values = locked_.values();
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
void InteriorSearch<Scalar>::set_ceiling(double place) {
  constexpr double far = 100, clear_of_top = 4;
  if (place < far * accuracy_.scale() || !pair_.metric().can_solve()) return;
  counts_.set_ceiling(ceiling_ = clear_of_top * top());
}

template <class Scalar>
const std::vector<Tridiagonal>& InteriorSearch<Scalar>::density() {
  if (!density_.empty()) return density_;
  const SolveContext::Timer timer(context_, &Timings::setup);
  constexpr Index columns = 2, steps = 40;
  const auto start = form_.space().create(columns);
  form_.randomize(start);
  ScalarLanczos<Scalar> lanczos(
      form_.space(), [&](const auto& x, const auto& y) { form_.apply({}, x, y); }, start);
  while (lanczos.steps() < steps) lanczos.step();
  return density_ = lanczos.matrices();
}

/// Above every value: the steps of the density estimate leave the largest less than this short.
template <class Scalar>
double InteriorSearch<Scalar>::top() {
  constexpr double shortfall = 1.03;
  double square = 0;
  for (const auto& matrix : density()) square = std::max(square, gauss_rule(matrix).nodes[0]);
  return shortfall * std::sqrt(square);
}

/// The weights of a Gauss rule above a place, but for the last, bound the share of values there.
template <class Scalar>
Index InteriorSearch<Scalar>::least_count_above(double sigma) {
  double share = 0;
  for (const auto& matrix : density()) {
    const auto rule = gauss_rule(matrix);
    for (std::size_t j = 1; j < rule.nodes.size() && rule.nodes[j] > sigma * sigma; ++j) {
      share += rule.weights[j - 1] / density().size();
    }
  }
  return std::lround(share * form_.space().dimension());
}

}  // namespace

template <class Scalar>
Outcome<Scalar> search_interior(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                                const Selection& selection, double tolerance,
                                const OriginalPair<Scalar>& original, Outcome<Scalar> outcome,
                                SolveContext& context) {
  auto form = form_for(pair, tolerance, context);
  Verifier<Scalar> verifier(form, selection, pair.accuracy(tolerance), original, context);
  context.test_every_place();
  {
    InteriorSearch<Scalar> first(pair, request, verifier, tolerance, context);
    const auto found = first.run(outcome);
    // A value that the counts have brought to light overrules an earlier verdict.
    if (first.triplets_found() > outcome.triplets.size()) outcome = found;
    outcome.improve(found);
    if (!first.are_too_rough() || context.limit()) return outcome;
  }
  InteriorSearch<Scalar> second(pair, request, verifier, fine_tolerance<Scalar>(), context);
  outcome.improve(second.run({}));
  return outcome;
}

GSVDS_INSTANTIATE_FUNCTION(search_interior);

}  // namespace gsvds::detail
