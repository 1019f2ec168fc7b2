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
#include "gsvds/detail/solve/reciprocal.hpp"
#include "gsvds/detail/solve/reformulation.hpp"
#include "gsvds/detail/solve/report.hpp"
#include "gsvds/detail/solve/row_space.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// Stands where not even a first approximation could be computed.
template <class Scalar>
Outcome<Scalar> nothing_computed(const Request<Scalar>& request, const SolveContext& context) {
  const Index nsv = context.is_interrupted() ? 0 : least_wanted(request.options);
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
  if (options.interval) {
    return {Interval{scaled(options.interval->low), scaled(options.interval->high)}};
  }
  return {std::nullopt, options.target ? scaled(*options.target) : HUGE_VAL, options.nsv};
}

/// Chooses routes, runs them and has them verified.
template <class Scalar>
Outcome<Scalar> find_selected(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                              SolveContext& context) {
  const Options& options = request.options;
  const double tolerance = tolerance_of(request);
  OriginalPair<Scalar> original;
  if (pair.is_swapped) {
    original = {&pair.given, [&](const Triplets<Scalar>& dual) {
                  return reciprocal_triplets(dual, pair, tolerance, context);
                }};
  }
  Outcome<Scalar> outcome;
  if (!options.target && !options.interval) {
    outcome = find_largest(pair, request, options.nsv, tolerance, original, context);
    if (!options.certify || outcome.verdict.level() == Verdict::Level::Inaccurate) return outcome;
  }
  return search_interior(pair, request, selection_of(options, pair.exponent()), tolerance, original,
                         std::move(outcome), context);
}

/// Undoes the swap and the scaling.
template <class Scalar>
void to_callers_terms(const PreparedPair<Scalar>& pair, Outcome<Scalar>& outcome) {
  if (pair.is_swapped) {
    for (std::size_t j = 0; j < outcome.errors.size(); ++j) {
      const double dual = outcome.triplets.sigma[j], bound = outcome.errors[j];
      outcome.errors[j] = bound / (dual * std::max(dual - bound, 0.0));
    }
    outcome.triplets = outcome.original;
    outcome.residuals = outcome.original_residuals;
  }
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
    Request<Scalar> request = checked(given);
    if (auto answer = solve_reformulated(request, is_kept)) return std::move(*answer);
    supply_right_weight(request, context_);

    context_.begin(request);
    require_memory(Footprint::of(request), least_wanted(request.options), context_);
    request = traced(request, context_.nan_trace());

    const PreparedPair<Scalar>* pair = nullptr;
    Outcome<Scalar> outcome;
    try {
      if (!preparation_.begin(request, is_kept)) row_space_.reset();
      if (const auto& operands = preparation_.operands();
          RowSpace<Scalar>::serves(request, operands, context_)) {
        if (!row_space_) row_space_.emplace(operands, *request.toolbox, context_);
        return row_space_->solve(request, operands, is_kept, context_);
      }
      for (bool is_done = false; !is_done;) {
        pair = &preparation_.pair();
        require_enough_values(*pair, request.options);
        try {
          outcome = find_selected(*pair, request, context_);
          is_done = true;
        } catch (const RankOfWeight& found) {
          preparation_.set_rank_of_weight(found.rank);
        }
      }
      to_callers_terms(*pair, outcome);
    } catch (const NonFinite&) {
      if (!context_.is_interrupted() && !context_.culprit()) {
        throw InvalidInput(
            "the columns of A and B differ in size by more than this precision can hold; rescale "
            "them, or use double precision");
      }
      outcome = nothing_computed(request, context_);
    } catch (const InvalidInput&) {
      // An interrupt cuts the set-up short, whose complaints are then not about the input.
      if (!context_.is_interrupted()) throw;
      outcome = nothing_computed(request, context_);
    }

    auto answer = answer_from(outcome, pair, request);
    // What solves that were cut short or spoilt have found out about M is not true.
    if (context_.is_interrupted() || answer.summary.status == Status::NonFinite) {
      for (const Side side : {Side::A, Side::B}) forget(side);
    }
    return answer;
  }

  void forget(Side side) override {
    preparation_.forget(side);
    may_be_definite_ = true;
    if (!other_) return;
    for (const Side either : {Side::A, Side::B}) other_->forget(either);
  }

 private:
  std::optional<Answer<Scalar>> solve_reformulated(const Request<Scalar>& request, bool is_kept) {
    const auto other = Reformulation<Scalar>::of(request, may_be_definite_);
    if (!other) return std::nullopt;
    if (!other_ || other_kind_ != other->kind) other_ = SolverCore<Scalar>::create();
    other_kind_ = other->kind;
    try {
      auto answer = other_->solve(other->request, is_kept);
      other->restore(answer);
      return answer;
    } catch (const Indefinite&) {
      if (other->kind != Reformulation<Scalar>::Kind::Definite) throw;
      may_be_definite_ = false;
      other_.reset();
      return std::nullopt;
    }
  }

  /// `pair` is null if the solve ended before that was prepared.
  Answer<Scalar> answer_from(const Outcome<Scalar>& outcome, const PreparedPair<Scalar>* pair,
                             const Request<Scalar>& request) const {
    const auto triplets = outcome.triplets.compact();
    Answer<Scalar> answer{context_.summary(), triplets.sigma, triplets.u, triplets.w};
    Summary& summary = answer.summary;
    summary.residuals = outcome.residuals;
    if (outcome.errors_are_bounds) summary.error_bounds = outcome.errors;
    summary.tolerance = tolerance_of(request);
    report(outcome.verdict, request.options, context_, summary);
    summary.counts.reductions = *request.reductions;
    if (pair == nullptr) return answer;
    summary.infinite_values = pair->infinite_values;
    summary.common_null_dimension = pair->common.size();
    summary.zero_values = pair->zero_values();
    summary.gram_solver = pair->metric().name();
    return answer;
  }

  SolveContext context_;
  Preparation<Scalar> preparation_{context_};
  std::optional<RowSpace<Scalar>> row_space_;
  std::unique_ptr<SolverCore<Scalar>> other_;  ///< of a reformulated request
  typename Reformulation<Scalar>::Kind other_kind_{};
  bool may_be_definite_ = true;
};

}  // namespace

template <class Scalar>
std::unique_ptr<SolverCore<Scalar>> SolverCore<Scalar>::create() {
  return std::make_unique<Core<Scalar>>();
}

GSVDS_INSTANTIATE(class SolverCore);

}  // namespace gsvds::detail
