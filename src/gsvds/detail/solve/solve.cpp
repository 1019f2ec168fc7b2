// One solve: prepare the pair, choose and run routes, have them verified, and report.

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/prepare/preparation.hpp"
#include "gsvds/detail/run/nan_trace.hpp"
#include "gsvds/detail/solve/arguments.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/solve/interior_search.hpp"
#include "gsvds/detail/solve/largest_search.hpp"
#include "gsvds/detail/solve/open_count.hpp"
#include "gsvds/detail/solve/reciprocal.hpp"
#include "gsvds/detail/solve/reformulation.hpp"
#include "gsvds/detail/solve/report.hpp"
#include "gsvds/detail/solve/row_space.hpp"
#include "gsvds/detail/solve/signs.hpp"
#include "gsvds/detail/solve/zero_values.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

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

template <class Scalar>
void require_enough_values(const PreparedPair<Scalar>& pair, const Options& options) {
  if (options.nsv <= pair.available || options.interval) return;
  const Index common = pair.common.size();
  const auto& weight = pair.a.weight;
  throw InvalidInput(
      text("nsv is ", options.nsv, ", but the pair has ", std::max<Index>(pair.available, 0),
           pair.is_swapped ? " finite positive" : " finite", " triplets to return; ",
           pair.infinite_values, " of its values are infinite",
           pair.is_swapped ? text(" and ", pair.zero_values(), " are zero") : "",
           weight && weight->nullity > 0
               ? text(", and ", weight->name, " has rank ", pair.a.range_dimension())
               : "",
           common > 0 ? text(", beside a common null space of dimension ", common) : ""));
}

/// In terms of the prepared pair.
Selection selection_of(const Options& options, int exponent) {
  const auto scaled = [&](double value) { return std::ldexp(value, -exponent); };
  if (options.interval && options.which == Which::Smallest) {
    return {Interval{1 / scaled(options.interval->high), HUGE_VAL}};
  }
  if (options.interval) {
    return {Interval{scaled(options.interval->low), scaled(options.interval->high)}};
  }
  return {std::nullopt, options.target ? scaled(*options.target) : HUGE_VAL, options.nsv};
}

/// What the routes aim at. It follows inexact operators, unless the caller's is within their reach.
template <class Scalar>
double reachable_tolerance(const Request<Scalar>& request, double noise) {
  const double asked = tolerance_of(request);
  if (request.options.tolerance >= error_analysis::least_tolerance_over_noise * noise) return asked;
  return std::max(asked, error_analysis::tolerance_over_noise * noise);
}

/// Chooses routes, runs them and has them verified.
template <class Scalar>
Outcome<Scalar> find_selected(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                              Energy& energy, SolveContext& context) {
  const Options& options = request.options;
  const double tolerance = reachable_tolerance(request, pair.noise());
  OriginalPair<Scalar> original;
  if (pair.is_swapped) {
    original = {&pair.given, [&](const Triplets<Scalar>& dual) {
                  return reciprocal_triplets(dual, pair, tolerance, context);
                }};
  }
  Selection selection = selection_of(options, pair.exponent());
  Outcome<Scalar> outcome;
  if (!options.target && !options.interval) {
    outcome = options.energy > 0
                  ? find_by_energy(pair, request, tolerance, energy, context)
                  : find_largest(pair, request, options.nsv, tolerance, original, context);
    if (!options.certify || outcome.verdict.level() == Verdict::Level::Inaccurate) return outcome;
    selection.count = outcome.triplets.size();
  }
  return search_interior(pair, request, selection, tolerance, original, std::move(outcome),
                         context);
}

/// From the triplets of a swapped pair to those of the given one.
template <class Scalar>
void undo_swap(Outcome<Scalar>& outcome) {
  for (std::size_t j = 0; j < outcome.errors.size(); ++j) {
    const double dual = outcome.triplets.sigma[j], bound = outcome.errors[j];
    outcome.errors[j] = bound / (dual * std::max(dual - bound, 0.0));
  }
  outcome.triplets = outcome.original;
  outcome.residuals = outcome.original_residuals;
}

/// The wanted triplets of the scaled pair in the caller's order.
template <class Scalar>
Outcome<Scalar> find_in_order(const PreparedPair<Scalar>& pair, Request<Scalar> request,
                              Energy& energy, SolveContext& context) {
  Options& options = request.options;
  const Index wanted = options.interval ? pair.given.a.domain.rows() : options.nsv;
  const Index zeros = request.includes_zeros ? std::min(zero_triplets(pair), wanted) : 0;
  // The verdict on the first positive value is that on the rank, even if only zeros are wanted.
  if (zeros > 0) options.nsv = std::max<Index>(options.nsv - zeros, 1);
  require_enough_values(pair, options);
  auto outcome = find_selected(pair, request, energy, context);
  if (pair.is_swapped) undo_swap(outcome);
  if (!request.includes_zeros) return outcome;

  prepend_zeros(pair, zeros, wanted, reachable_tolerance(request, pair.noise()), outcome, context);
  if (options.interval) {
    auto descending = indices(outcome.triplets.size());
    std::reverse(descending.begin(), descending.end());
    outcome.triplets = outcome.triplets.gathered(descending);
    for (auto* list : {&outcome.residuals, &outcome.errors})
      std::reverse(list->begin(), list->end());
  }
  return outcome;
}

template <class Scalar>
void undo_scaling(const PreparedPair<Scalar>& pair, Outcome<Scalar>& outcome) {
  const int exponent = pair.exponent();
  auto& sigma = outcome.triplets.sigma;
  if (sigma.empty()) return;
  using Limits = std::numeric_limits<Real<Scalar>>;
  const double largest = *std::max_element(sigma.begin(), sigma.end());
  const double restored = std::ldexp(largest, exponent);
  if (largest > 0 && !(restored >= Limits::min() && restored <= Limits::max())) {
    throw InvalidInput(text("the values, near 1e",
                            std::lround(std::log10(largest) + exponent * 0.301),
                            ", are outside the range of this precision; rescale A or B"));
  }
  for (auto& value : sigma) value = std::ldexp(value, exponent);
  for (auto& bound : outcome.errors) bound = std::ldexp(bound, exponent);
  if (const auto& weight = pair.given.a.weight; weight && weight->scale != 1) {
    outcome.triplets.u.scale(static_cast<Real<Scalar>>(std::sqrt(weight->scale)));
  }
  if (pair.given.b.scale != 1)
    outcome.triplets.w.scale(static_cast<Real<Scalar>>(pair.given.b.scale));
}

template <class Scalar>
class Core final : public SolverCore<Scalar> {
 public:
  // NOLINTNEXTLINE(misc-no-recursion): a reformulated request has a solver of its own
  Answer<Scalar> solve(const Request<Scalar>& given, bool is_kept) override {
    const Request<Scalar> request = checked(given);
    auto answer = solve_reformulated(request, is_kept);
    if (!answer) answer = solve_as_given(request, is_kept);
    if (!request.stands_in) fix_signs(request, *answer);
    return std::move(*answer);
  }

  void forget(Side side) override {
    preparation_.forget(side);
    failed_.reset();
    if (!other_) return;
    for (const Side either : {Side::A, Side::B}) other_->forget(either);
  }

 private:
  Answer<Scalar> solve_as_given(Request<Scalar> request, bool is_kept) {
    supply_right_weight(request, context_);

    context_.begin(request);
    require_memory(Footprint::of(request), least_wanted(request.options), context_);
    request = traced(request, context_.nan_trace());

    const PreparedPair<Scalar>* pair = nullptr;
    Outcome<Scalar> outcome;
    Energy energy;
    try {
      if (!preparation_.begin(request, is_kept)) row_space_.reset();
      const auto& operands = preparation_.operands();
      if (RowSpace<Scalar>::serves(request, operands, context_)) {
        if (!row_space_) row_space_.emplace(operands, *request.toolbox, context_);
        return row_space_->solve(request, operands, is_kept, context_);
      }
      context_.set_units(operands.exponent(), request.options.which == Which::Smallest);
      for (bool is_done = false; !is_done;) {
        pair = &preparation_.pair();
        try {
          outcome = find_in_order(*pair, request, energy, context_);
          is_done = true;
        } catch (const RankOfWeight& found) {
          preparation_.set_rank_of_weight(found.rank);
        }
      }
      undo_scaling(*pair, outcome);
    } catch (const NonFinite&) {
      if (!context_.is_interrupted() && !context_.culprit()) {
        throw InvalidInput(
            "the columns of A and B differ in size by more than this precision can hold; rescale "
            "them, or use double precision");
      }
      outcome = nothing_computed(request, context_);
    } catch (const BudgetSpent&) {
      context_.reserve_products(context_.products_left());
      outcome = nothing_computed(request, context_);
    } catch (const InvalidInput&) {
      // An interrupt cuts the set-up short, whose complaints are then not about the input.
      if (!context_.is_interrupted()) throw;
      outcome = nothing_computed(request, context_);
    }

    if (!is_kept && pair != nullptr) pair->last_basis->reset();
    auto answer = answer_from(outcome, energy, pair, request);
    // What solves that were cut short or spoilt have found out about M is not true.
    if (context_.is_interrupted() || pair == nullptr ||
        answer.summary.status == Status::NonFinite) {
      for (const Side side : {Side::A, Side::B}) forget(side);
    }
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
      const bool falls_short =
          summary.converged() ? lacks_proof : summary.status == Status::Stagnated;
      if (other->kind != Reformulation<Scalar>::Kind::FromZero || !falls_short) return answer;
    } catch (const Indefinite&) {
      if (other->kind != Reformulation<Scalar>::Kind::Definite) throw;
    } catch (const InvalidInput&) {
      if (other->kind != Reformulation<Scalar>::Kind::FromZero) throw;
    }
    failed_ = other->kind;
    other_.reset();
    return std::nullopt;
  }

  /// `pair` is null if the solve ended before that was prepared.
  Answer<Scalar> answer_from(const Outcome<Scalar>& outcome, const Energy& energy,
                             const PreparedPair<Scalar>* pair,
                             const Request<Scalar>& request) const {
    const auto triplets = outcome.triplets.compact();
    Answer<Scalar> answer{context_.summary(), triplets.sigma, triplets.u, triplets.w};
    Summary& summary = answer.summary;
    summary.residuals = outcome.residuals;
    if (outcome.errors_are_bounds) summary.error_bounds = outcome.errors;
    summary.operator_accuracy = pair != nullptr ? pair->noise() : 0;
    summary.tolerance = reachable_tolerance(request, summary.operator_accuracy);
    summary.total_energy = pair != nullptr ? std::ldexp(energy.total, 2 * pair->exponent()) : 0;
    summary.total_is_estimate = energy.is_estimate;
    report(outcome.verdict, request.options, context_, summary);
    summary.counts.reductions = *request.reductions;
    if (pair == nullptr) return answer;
    summary.infinite_values = pair->infinite_values;
    summary.common_null_dimension = pair->common.size();
    summary.zero_values = pair->zero_values();
    if (request.includes_zeros)
      summary.zero_values -= std::count(answer.sigma.begin(), answer.sigma.end(), 0.0);
    summary.gram_solver = pair->metric().name();
    return answer;
  }

  SolveContext context_;
  Preparation<Scalar> preparation_{context_};
  std::optional<RowSpace<Scalar>> row_space_;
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
