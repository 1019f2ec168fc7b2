#include "gsvds/detail/solve/largest_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/krylov/golub_kahan.hpp"
#include "gsvds/detail/krylov/gram_start.hpp"
#include "gsvds/detail/krylov/krylov_start.hpp"
#include "gsvds/detail/krylov/plain_starts.hpp"
#include "gsvds/detail/lobpcg/baselines.hpp"
#include "gsvds/detail/lobpcg/preconditioned_start.hpp"
#include "gsvds/detail/lobpcg/structured_lobpcg.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/solve/routes.hpp"

namespace gsvds::detail {
namespace {

/// One search for the largest triplets.
template <class Scalar>
class LargestSearch {
 public:
  LargestSearch(const PreparedPair<Scalar>& pair, const Request<Scalar>& request, Index count,
                double tolerance, const OriginalPair<Scalar>& original, SolveContext& context)
      : pair_(pair),
        request_(request),
        original_(original),
        context_(context),
        accuracy_(pair.accuracy(tolerance)),
        form_(pair, std::max(tolerance / error_analysis::solve_margin, 2 * epsilon<Scalar>),
              context),
        preconditioning_(pair, form_, request, context),
        verifier_(form_, Selection::of_largest(count), accuracy_, original, context),
        count_(count),
        k_(choose_block_size(count, pair.size(), context)) {}

  Outcome<Scalar> run() {
    Circumstances c;
    c.wants_largest = true;
    const bool is_small = k_ == pair_.size() && !context_.as_published();
    c.method_is_structured = is_structured(context_.options().method);
    c.preconditioner_is_m = preconditioning_.solves_with_gram();
    const bool has_budget = context_.options().max_products > 0 && !pair_.is_swapped;
    const bool is_dear = has_budget || !is_tuned(pair_.a);
    const bool saves_products = is_dear && tuning::columns_a_value * count_ <= pair_.size();

    // Finding these out takes solves, so they are asked only where they decide.
    const bool is_default = c.method_is_structured && c.preconditioner_is_m;
    c.can_solve_with_m = is_default && (!is_small || saves_products) && pair_.metric().can_solve();
    c.is_small = is_small && !c.can_solve_with_m;
    c.is_tall = c.is_small && is_default && suits_gram_start(pair_.a);
    c.cycles_dominate = c.can_solve_with_m && !has_budget && !is_small &&
                        PreconditionedStart<Scalar>::pays(pair_, count_);
    c.products_count = c.can_solve_with_m && !c.cycles_dominate && (is_dear || can_go_on());
    c.start_meets_tolerance = c.can_solve_with_m && !c.products_count && start_meets_tolerance();

    Outcome<Scalar> outcome;
    std::set<Route> tried;
    while (const auto route = next_route(c, tried)) {
      if (*route == Route::KrylovRetry) {
        if (outcome.triplets.size() > 0) outcome.triplets = outcome.triplets.compact();
        context_.next_iteration();
      }
      outcome.improve(follow(*route, c));
      c.are_graded = std::exchange(are_graded_, false);
      c.gave_way =
          !unfinished_.empty() && (tried.size() == 1 || *route == Route::Bidiagonalization);
      c.is_small = is_small;
      if (c.gave_way || c.are_graded) continue;
      // LOBPCG's filter overflows on values far above all that it has seen.
      const bool overflowed = has_overflowed_ && *route != Route::KrylovStart &&
                              !context_.as_published() && !context_.culprit();
      c.may_retry = (overflowed || outcome.verdict.level() == Verdict::Level::Incomplete) &&
                    !context_.limit();
      c.can_solve_with_m = c.may_retry && pair_.metric().can_solve();
    }
    if (outcome.triplets.size() == 0) throw NonFinite{};
    return outcome;
  }

 private:
  /// A retry iterates as the first route did.
  Outcome<Scalar> follow(Route route, const Circumstances& c) {
    std::optional<SearchEvidence> search;
    Block<Scalar> unconfirmed;
    if (route == Route::Bidiagonalization) {
      auto found = bidiagonalize(search);
      if (!unfinished_.empty()) return {};
      if (found.passes() || context_.limit()) return verifier_.verify(std::move(found), search);
      unconfirmed = found.triplets.w;
    }

    const Index k = route == Route::GramStart ? std::min(usual_block_size(count_), k_) : k_;
    Start<Scalar> start{pair_.a.domain.create(k), count_, k,
                        largest_block(Footprint::of(request_), k, pair_.size(), context_)};
    const bool is_baseline = !c.is_small && !c.method_is_structured;
    // Only A W gives U its parts in the null space of a weight.
    start.is_coupled =
        c.is_small || pair_.a.weight || (c.method_is_structured && c.preconditioner_is_m);
    bool spans_all = false;
    if (route == Route::WholeSpace) {
      spans_all = span_whole_problem(pair_, start.w, context_);
    } else if (route == Route::GramStart) {
      const auto values = gram_start(form_, start.w, count_, aim());
      if (!values) {
        unfinished_ = start.w;
        return {};
      }
      search = evidence_from({*values});
      start.leading = count_;
    } else if (route == Route::Bidiagonalization) {
      begin_plainly(unconfirmed, true, start);
    } else if (route == Route::CycleStart) {
      PreconditionedStart<Scalar> cycles(pair_, count_, aim(), context_);
      if (!cycles.fill(start.w, place_start(request_.start, start.w))) {
        unfinished_ = start.w.first(count_);
        return {};
      }
      search = cycles.evidence();
      start.leading = count_;
    } else if (route == Route::KrylovStart) {
      search = begin_by_lanczos(unfinished_.empty() ? request_.start : unfinished_, start, false);
      if (are_graded_) return {};
    } else if (route == Route::KrylovRetry) {
      search = begin_by_lanczos({}, start, true);
    } else {
      begin_plainly(request_.start, route == Route::GivenStart, start);
    }

    StoppingTest<Scalar> stop({pair_, accuracy_, original_, context_}, count_, context_);
    // In single precision the errors of one step can exceed those of the data, and more steps help.
    start.is_whole =
        spans_all && k_ > tuning::densely_solved_values && std::is_same_v<Scalar, Wide<Scalar>>;
    if (start.is_whole) stop.allow_rounding();
    try {
      if (is_baseline) {
        run_baseline(pair_, preconditioning_, std::move(start), stop, context_);
      } else {
        StructuredLobpcg<Scalar>(pair_, preconditioning_, std::move(start), context_).run(stop);
      }
    } catch (const NonFinite&) {
      has_overflowed_ = true;  // the best triplets before that stand
    } catch (const BudgetSpent&) {
      if (stop.best().triplets.size() == 0) throw;
    }
    const auto& sigma = stop.best().triplets.sigma;
    // The Ritz values of the whole space are all the values.
    if (spans_all && !sigma.empty()) search = {{sigma.back(), HUGE_VAL}, sigma};
    return verifier_.verify(stop.best(), search);
  }

  bool can_go_on() const {
    // An open count has taken in the start already.
    const bool is_open = request_.options.energy > 0 || request_.options.interval;
    return (request_.start.empty() || is_open) &&
           GolubKahan<Scalar>::can_go_on(pair_, count_, aim().tolerance);
  }

  /// Its triplets as the accuracy test finds them, unless it gives way.
  Assessment<Scalar> bidiagonalize(std::optional<SearchEvidence>& search) {
    tried_bidiagonalization_ = true;
    GolubKahan<Scalar> run(form_, aim(), context_);
    if (!can_go_on()) {
      const Block<Scalar> given = pair_.a.domain.create(std::min(request_.start.cols(), k_));
      place_start(request_.start, given);
      run.begin(given, count_);
    }
    const auto end = run.complete(count_);
    const auto [triplets, residuals] = run.triplets();
    if (end == GolubKahan<Scalar>::End::GaveWay && !context_.limit()) {
      run.discard();
      unfinished_ = triplets.w;
      return {};
    }
    if (run.evidence())
      search = {{triplets.sigma.back(), HUGE_VAL}, triplets.sigma, *run.evidence()};
    auto found = AccuracyTest<Scalar>(pair_, accuracy_, original_, context_)
                     .of_relation(triplets, residuals);
    context_.record(found.leading_passes(), k_,
                    *std::max_element(found.residuals.begin(), found.residuals.end()),
                    triplets.sigma);
    if (!found.passes()) run.discard();
    return found;
  }

  /// Of a start.
  Accuracy aim() const {
    Accuracy stricter = accuracy_;
    if (original_.pair != nullptr) stricter.tolerance /= error_analysis::stand_in_margin;
    return stricter;
  }

  void begin_plainly(const Block<Scalar>& given, bool is_as_given, Start<Scalar>& start) {
    const Index count = place_start(given, start.w);
    if (is_as_given) {
      start.leading = count;
    } else {
      perturb(start.w.first(count), accuracy_.tolerance, context_);
    }
    start.w.from(count).fill_random(context_.next_seed());
    start.is_random = count == 0;
  }

  /// The entries of a dense A are rounded, which leaves no more to find below its rounding level.
  bool prefers_bidiagonalization_if_graded() const {
    return pair_.a.dense && !pair_.is_swapped && !tried_bidiagonalization_;
  }

  std::optional<SearchEvidence> begin_by_lanczos(const Block<Scalar>& given, Start<Scalar>& start,
                                                 bool must_search) {
    const Index count = place_start(given, start.w);
    RitzValues seen;
    try {
      seen = KrylovStart<Scalar>(form_, count_, aim(), start.largest_block, must_search, context_)
                 .fill(start.w, count, !must_search && prefers_bidiagonalization_if_graded());
    } catch (const NonFinite&) {
      // The start works with squares, which can overflow where LOBPCG's numbers do not.
      if (context_.culprit()) throw;
      start.w.fill_random(context_.next_seed());
    }
    are_graded_ = seen.are_graded;
    if (seen.wanted.empty()) return std::nullopt;
    start.leading = count_;
    return evidence_from(std::move(seen));
  }

  std::optional<SearchEvidence> evidence_from(RitzValues seen) const {
    // The values of an inexact factor may be too high by this share, and in another order.
    const double error = pair_.metric().factor_error(), share = 4 * error;
    if (error > accuracy_.allowed_bound(1, 1) && share > seen.gap) return std::nullopt;
    for (double& value : seen.wanted) value /= 1 + share;
    return SearchEvidence{{seen.wanted.back(), HUGE_VAL}, seen.wanted, seen.width};
  }

  /// Judged by the last wanted column, which is usually the worst.
  bool start_meets_tolerance() {
    if (request_.start.cols() < count_) return false;
    Triplets<Scalar> t{{}, pair_.a.range.create(1), pair_.a.domain.create(1)};
    place_start(request_.start.from(count_ - 1), t.w);
    if (pair_.right(context_).orthonormalize(t.w, 0).empty()) return false;
    pair_.a.apply(t.w, t.u);
    t.sigma = range_norms(pair_.a, t.u);
    if (t.sigma[0] == 0) return false;
    t.u.scale(static_cast<Real<Scalar>>(1 / t.sigma[0]));
    return ResidualEvaluator<Scalar>(pair_, context_).measure(t).scaled[0] <= accuracy_.tolerance;
  }

  const PreparedPair<Scalar>& pair_;
  const Request<Scalar>& request_;
  const OriginalPair<Scalar>& original_;
  SolveContext& context_;
  Accuracy accuracy_;
  GramForm<Scalar> form_;
  Preconditioning<Scalar> preconditioning_;
  Verifier<Scalar> verifier_;
  Index count_;  ///< of the wanted values
  Index k_;
  Block<Scalar> unfinished_;  ///< the vectors of a route that gave way
  bool are_graded_ = false;   ///< as the last route has found
  bool tried_bidiagonalization_ = false;
  bool has_overflowed_ = false;
};

}  // namespace

template <class Scalar>
Outcome<Scalar> find_largest(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                             Index count, double tolerance, const OriginalPair<Scalar>& original,
                             SolveContext& context) {
  return LargestSearch<Scalar>(pair, request, count, tolerance, original, context).run();
}

GSVDS_INSTANTIATE_FUNCTION(find_largest);

}  // namespace gsvds::detail
