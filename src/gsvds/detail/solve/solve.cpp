#include <algorithm>
#include <cmath>
#include <limits>

#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/run/nan_trace.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/solve/standard_problem.hpp"
#include "gsvds/detail/solve/wide_pairs.hpp"
#include "gsvds/detail/support/option_table.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
void check_sizes(const Request<Scalar>& request) {
  const Index m = request.a.range.rows(), n = request.a.domain.rows();
  if (request.b.domain.rows() != n) {
    throw InvalidInput(text("A and B must have the same number of columns, but A has ", n,
                            " and B has ", request.b.domain.rows()));
  }
  if (request.options.nsv > std::min(m, n) && !request.options.interval) {
    throw InvalidInput(text("nsv is ", request.options.nsv, ", but A is ", m, " by ", n,
                            " and so has at most ", std::min(m, n), " triplets"));
  }
  if (request.b.range.rows() == 0) throw InvalidInput("B has no rows, so every value is infinite");
  for (const auto& [block, name] :
       {std::pair{request.start, "start"}, std::pair{request.null_space, "null space"}}) {
    if (!block.empty() && block.rows() != n) {
      throw InvalidInput(text("the vectors of the ", name, " have ", block.rows(),
                              " rows, but A has ", n, " columns"));
    }
  }
}

/// The request with the caller's code under the eye of `trace`.
template <class Scalar>
Request<Scalar> traced(Request<Scalar> request, NanTrace& trace) {
  const auto watch = [&](Operand<Scalar>& operand, Suspect plain, Suspect adjoint) {
    if (operand.is_identity) return;
    // The first product shows every entry of a matrix.
    operand.apply = [always = !operand.is_matrix, is_first = std::make_shared<bool>(true),
                     bare = operand.apply,
                     watched = trace.traced(plain, operand.apply)](const auto& x, const auto& y) {
      (std::exchange(*is_first, false) || always ? watched : bare)(x, y);
    };
    if (!operand.is_matrix) operand.apply_adjoint = trace.traced(adjoint, operand.apply_adjoint);
  };
  watch(request.a, Suspect::A, Suspect::AdjointOfA);
  watch(request.b, Suspect::B, Suspect::AdjointOfB);
  if (request.gram_inverse) {
    request.gram_inverse = trace.traced(Suspect::GramInverse, request.gram_inverse);
  }
  if (request.preconditioner) {
    request.preconditioner = [&trace, solve = request.preconditioner](
                                 double shift, const auto& r_u, const auto& r_w, const auto& f_u,
                                 const auto& f_w) {
      solve(shift, r_u, r_w, f_u, f_w);
      trace.inspect<Scalar>(Suspect::Preconditioner, {r_u, r_w}, {f_u, f_w});
    };
  }
  return request;
}

/// Stands where not even a first approximation could be computed.
template <class Scalar>
Outcome<Scalar> nothing_computed(const Request<Scalar>& request, const SolveContext& context) {
  const Index nsv = context.is_interrupted() ? 0 : context.options().nsv;
  const std::vector<double> unknown(nsv, std::numeric_limits<double>::quiet_NaN());
  Outcome<Scalar> outcome;
  outcome.triplets = {unknown, request.a.range.create(nsv), request.a.domain.create(nsv)};
  outcome.residuals = unknown;
  outcome.triplets.u.set_zero();
  outcome.triplets.w.set_zero();
  return outcome;
}

std::string reason_for(const Summary& summary, const Options& options) {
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

template <class Scalar>
Answer<Scalar> solve(const Request<Scalar>& request) {
  validate(request.options);
  check_sizes(request);
  SolveContext context(
      request.options, [&](double value) { return request.a.domain.storage().maximum(value); },
      request.toolbox != nullptr ? request.toolbox->regions : Regions{});
  if (request.options.interval) context.ask_for(1);
  const double tolerance = tolerance_of(request);
  if (auto answer = solve_adjoint(request, tolerance)) return *answer;
  require_memory(Footprint::of(request), context);

  std::optional<StandardProblem<Scalar>> problem;
  std::optional<Outcome<Scalar>> computed;
  try {
    const auto watched = traced(request, context.nan_trace());
    if (auto answer = solve_on_row_space(watched, tolerance, context)) return *answer;
    computed = problem.emplace(watched, tolerance, context).solve();
  } catch (const NonFinite&) {
    if (!context.is_interrupted() && !context.culprit()) {
      throw InvalidInput(
          "the columns of A and B differ in size by more than this precision can hold; rescale "
          "them, or use double precision");
    }
  } catch (const InvalidInput&) {
    // An interrupt cuts the set-up short, whose complaints are then not about the input.
    if (!context.is_interrupted()) throw;
  }
  const auto outcome = computed ? std::move(*computed) : nothing_computed(request, context);
  const Verdict& verdict = outcome.verdict;
  const auto culprit = verdict.converged() ? std::nullopt : context.culprit();

  const auto triplets = outcome.triplets.compact();
  Answer<Scalar> answer{context.summary(), triplets.sigma, triplets.u, triplets.w};
  Summary& summary = answer.summary;
  verdict.write_to(summary,
                   culprit ? Status::NonFinite : context.limit().value_or(Status::Stagnated));
  summary.residuals = outcome.residuals;
  if (outcome.errors_are_bounds) summary.error_bounds = outcome.errors;
  summary.tolerance = tolerance;
  const bool is_cut_short_inside =
      context.limit() && (request.options.target || request.options.interval);
  summary.reason = culprit ? text(*culprit, " returned NaN or infinity")
                   : verdict.doubt() != nullptr && !is_cut_short_inside
                       ? verdict.doubt()
                       : reason_for(summary, request.options);
  if (verdict.no_proof() != nullptr) {
    summary.reason +=
        text("; no inertia count could certify that none is missing: ", verdict.no_proof());
  }
  summary.counts.reductions = *request.reductions;
  if (problem) {
    summary.infinite_values = problem->infinite_values();
    summary.common_null_dimension = problem->common_null_dimension();
    summary.zero_values = problem->zero_values();
    summary.gram_solver = problem->gram_solver();
  }
  return answer;
}

#define GSVDS_DEFINE(Scalar) template Answer<Scalar> solve(const Request<Scalar>&);
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)

}  // namespace gsvds::detail
