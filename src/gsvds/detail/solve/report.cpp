#include "gsvds/detail/solve/report.hpp"

#include <algorithm>

#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

std::string reason_for(const Summary& summary, const Options& options, bool has_spent_budget) {
  const auto& residuals = summary.residuals;
  const double worst =
      residuals.empty() ? 0 : *std::max_element(residuals.begin(), residuals.end());
  const std::string state =
      worst <= summary.tolerance && (options.interval || options.target)
          ? "wanted values may be missing or inaccurate"
      : worst <= summary.tolerance && !options.stopping_test
          ? "the residuals meet the tolerance, but the triplets could not be shown to be accurate"
          : text("the largest residual is ", worst, ", against a tolerance of ", summary.tolerance);
  switch (summary.status) {
    case Status::Converged:
      if (residuals.empty()) return "the interval holds no value";
      if (options.stopping_test) return "the caller's stopping test accepts every triplet";
      return summary.error_bounds.empty()
                 ? "the residuals meet the tolerance; no bound on the values' errors is available"
                 : "the residuals and the bounds on the values' errors meet the tolerance";
    case Status::MaxIterations:
      if (has_spent_budget) {
        return text("the limit of ", options.max_products, " products was reached",
                    residuals.empty() ? " before there was any triplet" : "; " + state);
      }
      return text("the limit of ", options.max_iterations, " iterations was reached; ", state);
    case Status::Stagnated:
      return "the iteration no longer improves, and its best result is returned; " + state;
    case Status::Stopped:
      if (residuals.empty()) return "the run was stopped on request, before it had any triplet";
      return "the run was stopped on request; " + state;
    case Status::NonFinite:
      break;  // named by whoever found it
  }
  return {};
}

}  // namespace

void report(const Verdict& verdict, const Options& options, const SolveContext& context,
            Summary& summary) {
  const auto culprit = verdict.converged() ? std::nullopt : context.culprit();
  verdict.write_to(summary,
                   culprit ? Status::NonFinite : context.limit().value_or(Status::Stagnated));
  const bool is_cut_short_inside =
      context.has_spent_budget() || (context.limit() && (options.target || options.interval));
  summary.reason = culprit ? text(*culprit, " returned NaN or infinity")
                   : verdict.doubt() != nullptr && !is_cut_short_inside
                       ? verdict.doubt()
                       : reason_for(summary, options, context.has_spent_budget());
  if (options.tolerance > 0 && summary.tolerance > options.tolerance && !options.stopping_test) {
    if (verdict.converged()) Verdict().write_to(summary, Status::Stagnated);
    summary.reason = text("the products are accurate only to about ", summary.operator_accuracy,
                          ", which puts the tolerance ", options.tolerance, " out of reach. With ",
                          summary.tolerance, " in its place, ", summary.reason);
    summary.tolerance = options.tolerance;
  } else if (summary.operator_accuracy > 0) {
    summary.reason += text("; the products are accurate to about ", summary.operator_accuracy,
                           ", and the tolerance is ", summary.tolerance);
  }
  if (summary.total_is_estimate) summary.reason += "; the total energy is an estimate";
  if (verdict.no_proof() != nullptr) {
    summary.reason +=
        text("; no inertia count could certify that none is missing: ", verdict.no_proof());
  }
}

}  // namespace gsvds::detail
