#include "gsvds/detail/solve/solution.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {

template <class Scalar>
void Solution<Scalar>::require_enough(const Request<Scalar>& request, Index available,
                                      const ScaledOperator<Scalar>& a) const {
  const Options& options = request.options;
  available = std::max<Index>(available, 0) + (options.include_infinite ? infinite_values : 0);
  if (options.interval || (request.wants_all ? 1 : options.nsv) <= available) return;
  const bool is_smallest = options.which == Which::Smallest && !request.includes_zeros;
  const bool could_include = infinite_values > 0 && reaches_the_top(options) && options.energy == 0;
  throw InvalidInput(text(
      "nsv is ", request.wants_all ? "all" : text(options.nsv), ", but the pair has ", available,
      is_smallest                ? " finite positive"
      : options.include_infinite ? ""
                                 : " finite",
      " triplets to return; ", infinite_values, " of its values are infinite",
      is_smallest ? text(" and ", zero_values, " are zero") : "",
      a.weight && a.weight->nullity > 0
          ? text(", and ", a.weight->name, " has rank ", a.range_dimension())
          : "",
      common > 0 ? text(", beside a common null space of dimension ", common) : "",
      could_include && !options.include_infinite
          ? ". The option include_infinite (--include-infinite) returns them"
          : ""));
}

template <class Scalar>
Index Solution<Scalar>::wanted_infinite(const Request<Scalar>& request) const {
  const Options& options = request.options;
  if (!options.include_infinite) return 0;
  return options.interval ? infinite_values : std::min(infinite_values, options.nsv);
}

template <class Scalar>
void Solution<Scalar>::extend(const Pair<Scalar>& pair, const Triplets<Scalar>& before,
                              const Triplets<Scalar>& behind, double tolerance,
                              SolveContext& context) {
  if (before.size() + behind.size() == 0) return;
  ResidualEvaluator<Scalar> evaluator(pair, context);
  const auto of_infinite = evaluator.measure_any(before), of_zeros = evaluator.measure_any(behind);
  auto& residuals = outcome.residuals;
  residuals.insert(residuals.begin(), of_infinite.begin(), of_infinite.end());
  residuals.insert(residuals.end(), of_zeros.begin(), of_zeros.end());
  if (outcome.errors_are_bounds) {
    outcome.errors.insert(outcome.errors.begin(), before.size(), 0);
    outcome.errors.resize(residuals.size(), 0);  // these zeros follow from the shape of A
  }
  outcome.triplets = joined(joined(before, outcome.triplets), behind);
  const auto fails = [&](double residual) { return !(residual <= tolerance); };
  if (std::any_of(of_infinite.begin(), of_infinite.end(), fails) ||
      std::any_of(of_zeros.begin(), of_zeros.end(), fails) ||
      !evaluator.is_orthonormal(outcome.triplets, norms(outcome.triplets.w), tolerance)) {
    outcome.verdict = {};
  }
}

template <class Scalar>
void Solution<Scalar>::undo_scaling(const Pair<Scalar>& pair) {
  const int exponent = pair.exponent();
  energy.total = std::ldexp(energy.total, 2 * exponent);
  Triplets<Scalar>& t = outcome.triplets;
  if (t.size() == 0) return;
  using Limits = std::numeric_limits<Real<Scalar>>;
  double largest = 0;
  for (const double value : t.sigma) largest = std::isinf(value) ? 0 : std::max(largest, value);
  const double restored = std::ldexp(largest, exponent);
  if (largest > 0 && !(restored >= Limits::min() && restored <= Limits::max())) {
    throw InvalidInput(text("the values, near 1e",
                            std::lround(std::log10(largest) + exponent * 0.301),
                            ", are outside the range of this precision; rescale A or B"));
  }
  for (auto& value : t.sigma) value = std::ldexp(value, exponent);
  for (auto& bound : outcome.errors) bound = std::ldexp(bound, exponent);
  if (const auto& weight = pair.a.weight; weight && weight->scale != 1) {
    t.u.scale(static_cast<Real<Scalar>>(std::sqrt(weight->scale)));
  }
  const Index infinite = t.infinite();
  if (pair.a.scale != 1) t.w.first(infinite).scale(static_cast<Real<Scalar>>(pair.a.scale));
  if (pair.b.scale != 1) t.w.from(infinite).scale(static_cast<Real<Scalar>>(pair.b.scale));
}

template <class Scalar>
double reachable_tolerance(const Request<Scalar>& request, double noise) {
  const double asked = tolerance_of(request);
  if (request.options.tolerance >= error_analysis::least_tolerance_over_noise * noise) return asked;
  return std::max(asked, error_analysis::tolerance_over_noise * noise);
}

template <class Scalar>
Outcome<Scalar> no_finite_value(const PreparedPair<Scalar>& pair, double tolerance,
                                SolveContext& context) {
  const Interval infinity{HUGE_VAL, HUGE_VAL};
  Evidence evidence;
  evidence.search = {infinity, {}};
  if (wants_counts(context.options())) evidence.inertia = {{HUGE_VAL, 0, 0}, {HUGE_VAL, 0, 0}};
  GramForm<Scalar> form(pair, tolerance, context);
  return Verifier<Scalar>(form, {infinity}, pair.accuracy(tolerance), {}, context)
      .verify({{}, pair.a.range.create(0), pair.a.domain.create(0)}, evidence);
}

GSVDS_INSTANTIATE(struct Solution);
GSVDS_INSTANTIATE_FUNCTION(reachable_tolerance);
GSVDS_INSTANTIATE_FUNCTION(no_finite_value);

}  // namespace gsvds::detail
