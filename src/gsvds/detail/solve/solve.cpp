// One solve: prepare the pair, choose and run routes, have them verified, and report.

#include <algorithm>
#include <cmath>
#include <exception>
#include <limits>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/prepare/preparation.hpp"
#include "gsvds/detail/run/nan_trace.hpp"
#include "gsvds/detail/solve/arguments.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/solve/dense_route.hpp"
#include "gsvds/detail/solve/iterative_routes.hpp"
#include "gsvds/detail/solve/rank_tolerance.hpp"
#include "gsvds/detail/solve/reformulation.hpp"
#include "gsvds/detail/solve/report.hpp"
#include "gsvds/detail/solve/row_space.hpp"
#include "gsvds/detail/solve/signs.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

constexpr const char* out_of_range =
    "the columns of A and B differ in size by more than this precision can hold; rescale them, or "
    "use double precision";

/// Stands where not even a first approximation could be computed.
template <class Scalar>
Outcome<Scalar> nothing_computed(const Request<Scalar>& request, const SolveContext& context) {
  const Index nsv =
      context.is_interrupted() || context.has_spent_budget() ? 0 : least_wanted(request.options);
  const std::vector<double> unknown(nsv, std::numeric_limits<double>::quiet_NaN());
  Outcome<Scalar> outcome;
  outcome.triplets = {unknown, request.a.range.create(nsv), request.a.domain.create(nsv)};
  outcome.residuals = unknown;
  outcome.triplets.u.set_zero();
  outcome.triplets.w.set_zero();
  return outcome;
}

/// Whether another route could still do better.
template <class Scalar>
bool falls_short(const Solution<Scalar>& solution, const Pair<Scalar>& pair,
                 const Options& options) {
  const Verdict& verdict = solution.outcome.verdict;
  const bool could_prove = is_tuned(pair.a) && is_tuned(pair.b) && wants_counts(options);
  return !verdict.converged() || (could_prove && verdict.level() != Verdict::Level::Certified);
}

template <class Scalar>
class Core final : public SolverCore<Scalar> {
 public:
  // NOLINTNEXTLINE(misc-no-recursion): a reformulated request has a solver of its own
  Answer<Scalar> solve(const Request<Scalar>& given, bool is_kept) override {
    const Request<Scalar> request = checked(given);
    auto answer = solve_reformulated(request, is_kept);
    if (!answer) {
      answer = request.options.rank_tolerance > 0 ? solve_truncated(request)
                                                  : solve_with_fallback(request, is_kept);
    }
    if (!request.stands_in) fix_signs(request, *answer);
    return std::move(*answer);
  }

  void forget(Side side) override {
    preparation_.forget(side);
    dense_.reset();
    failed_.reset();
    if (!other_) return;
    for (const Side either : {Side::A, Side::B}) other_->forget(either);
  }

 private:
  /// MUMPS's factor of M reveals no rank, so a large null space takes a replicated factor.
  Answer<Scalar> solve_with_fallback(Request<Scalar> request, bool is_kept) {
    try {
      return solve_as_given(request, is_kept);
    } catch (const BeyondRoute&) {
      if (request.options.gram_solver != GramSolver::Mumps) throw;
    }
    request.options.gram_solver = GramSolver::Auto;
    return solve_as_given(request, is_kept);
  }

  Answer<Scalar> solve_as_given(Request<Scalar> request, bool is_kept) {
    supply_right_weight(request, context_);

    context_.begin(request);
    require_memory(Footprint::of(request), least_wanted(request.options), context_);
    request = traced(request, context_.nan_trace());

    Solution<Scalar> solution;
    double noise = 0;
    bool is_complete = false;
    try {
      if (!preparation_.begin(request, is_kept)) {
        row_space_.reset();
        dense_.reset();
      }
      const auto& operands = preparation_.operands();
      if (RowSpace<Scalar>::serves(request, operands, context_)) {
        if (!row_space_) row_space_.emplace(operands, *request.toolbox, context_);
        return row_space_->solve(request, operands, is_kept, context_);
      }
      noise = operands.noise();
      solution = by_cost(request);
      solution.undo_scaling(preparation_.operands());
      is_complete = true;
    } catch (const NonFinite&) {
      if (!context_.is_interrupted() && !context_.culprit()) throw InvalidInput(out_of_range);
    } catch (const BudgetSpent&) {
      context_.reserve_products(context_.products_left());
    } catch (const InvalidInput&) {
      // An interrupt cuts the set-up short, whose complaints are then not about the input.
      if (!context_.is_interrupted()) throw;
    }
    if (!is_complete) solution.outcome = nothing_computed(request, context_);

    if (!is_kept) {
      preparation_.forget_metric();
      dense_.reset();
    }
    auto answer = answer_from(solution, noise, request);
    // What solves that were cut short or spoilt have found out about M is not true.
    if (context_.is_interrupted() || answer.summary.status == Status::NonFinite ||
        (!is_complete && !preparation_.has_pair())) {
      for (const Side side : {Side::A, Side::B}) forget(side);
    }
    return answer;
  }

  /// The dense route comes first where it is the cheaper, takes over once the iterative ones have
  /// spent its cost, and comes last where they have failed.
  Solution<Scalar> by_cost(const Request<Scalar>& request) {
    const Pair<Scalar> pair = preparation_.operands();
    DenseRoute<Scalar> dense(request, pair, dense_, context_);
    const auto is_cheaper = [&](Index triplets) {
      return dense.is_cheaper(triplets, preparation_.factor_entries());
    };
    const bool is_asked_for = request.options.method == Method::Dense;
    std::optional<Solution<Scalar>> best;
    std::exception_ptr refusal;
    const auto take = [&](std::optional<Solution<Scalar>> found) {
      if (found && (!best || found->outcome.verdict.level() > best->outcome.verdict.level()))
        best = std::move(found);
      return best && !falls_short(*best, pair, request.options);
    };

    // The caller's null space is checked by the iterative routes.
    const bool may_begin = request.null_space.empty() || request.is_truncated || is_asked_for;
    for (bool is_due = may_begin && is_cheaper(least_wanted(request.options));;) {
      if (is_due && (take(dense.run(is_asked_for)) || (best && (is_asked_for || context_.limit()))))
        return std::move(*best);
      const std::shared_ptr<void> rule(nullptr,
                                       [&](void* /*nothing*/) { context_.give_way_if({}); });
      context_.give_way_if(is_cheaper);
      try {
        if (take(iterate(request))) return std::move(*best);
        break;
      } catch (const GaveWay&) {
        is_due = true;
        preparation_.forget_metric();
      } catch (const BeyondRoute&) {
        refusal = std::current_exception();
        break;
      }
    }
    if (!context_.culprit() && dense.is_affordable(preparation_.factor_entries()))
      take(dense.run(true));
    if (refusal && !(best && best->outcome.verdict.converged())) std::rethrow_exception(refusal);
    return std::move(best.value());
  }

  Solution<Scalar> iterate(const Request<Scalar>& request) {
    try {
      return solve_by_iteration(preparation_, request, context_);
    } catch (const NonFinite&) {
      if (context_.is_interrupted() || context_.culprit()) throw;
      throw BeyondRoute(out_of_range);
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): the truncated request has no rank tolerance
  Answer<Scalar> solve_truncated(const Request<Scalar>& request) {
    const auto truncation = Truncation<Scalar>::of(request);
    auto answer = Core().solve_as_given(truncation.request, false);
    truncation.amend(answer.summary);
    return answer;
  }

  std::optional<Answer<Scalar>> solve_reformulated(const Request<Scalar>& request, bool is_kept) {
    const auto other = Reformulation<Scalar>::of(request, failed_);
    if (!other) return std::nullopt;
    if (!other_ || other_kind_ != other->kind) other_ = SolverCore<Scalar>::create();
    other_kind_ = other->kind;
    try {
      auto answer = other_->solve(other->request, is_kept);
      other->restore(answer);
      const Summary& summary = answer.summary;
      const bool lacks_proof = request.a.is_matrix && !summary.certified &&
                               (request.options.certify || request.options.interval);
      const bool is_short = summary.converged() ? lacks_proof : summary.status == Status::Stagnated;
      if (other->kind != Reformulation<Scalar>::Kind::FromZero || !is_short) return answer;
    } catch (const Indefinite&) {
      if (other->kind != Reformulation<Scalar>::Kind::Definite) throw;
    } catch (const InvalidInput&) {
      if (other->kind != Reformulation<Scalar>::Kind::FromZero) throw;
    }
    failed_ = other->kind;
    other_.reset();
    return std::nullopt;
  }

  Answer<Scalar> answer_from(const Solution<Scalar>& solution, double noise,
                             const Request<Scalar>& request) const {
    const Outcome<Scalar>& outcome = solution.outcome;
    const auto triplets = outcome.triplets.compact();
    Answer<Scalar> answer{context_.summary(), triplets.sigma, triplets.u, triplets.w};
    Summary& summary = answer.summary;
    summary.residuals = outcome.residuals;
    if (outcome.errors_are_bounds) summary.error_bounds = outcome.errors;
    summary.operator_accuracy = noise;
    summary.tolerance = reachable_tolerance(request, noise);
    summary.total_energy = solution.energy.total;
    summary.total_is_estimate = solution.energy.is_estimate;
    report(outcome.verdict, request.options, context_, summary);
    summary.counts.reductions = *request.reductions;
    summary.infinite_values = solution.infinite_values;
    summary.common_null_dimension = solution.common;
    summary.zero_values = solution.zero_values;
    summary.gram_solver = solution.gram_solver;
    return answer;
  }

  SolveContext context_;
  Preparation<Scalar> preparation_{context_};
  std::optional<RowSpace<Scalar>> row_space_;
  std::optional<DensePair<Scalar>> dense_;
  std::unique_ptr<SolverCore<Scalar>> other_;  ///< of a reformulated request
  typename Reformulation<Scalar>::Kind other_kind_{};
  std::optional<typename Reformulation<Scalar>::Kind> failed_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<SolverCore<Scalar>> SolverCore<Scalar>::create() {
  return std::make_unique<Core<Scalar>>();
}

GSVDS_INSTANTIATE(class SolverCore);

}  // namespace gsvds::detail
