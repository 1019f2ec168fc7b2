#include "gsvds/detail/solve/route.hpp"

#include <utility>

#include "gsvds/detail/lobpcg/baselines.hpp"
#include "gsvds/detail/lobpcg/structured_lobpcg.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/start/krylov_start.hpp"
#include "gsvds/detail/start/plain_starts.hpp"

namespace gsvds::detail {
namespace {

/// Lanczos inherits the errors of its solves with M, so they stay this far below the tolerance.
constexpr double solve_margin = 10;

enum class From { WholeSpace, GivenOrRandom, Lanczos };
enum class By { Baseline, TwoFreeBases, CoupledBases };

struct Route {
  From start;
  By iteration;
};

struct Circumstances {
  bool block_fills_problem;
  bool method_is_structured;
  bool preconditioner_is_m;
  bool can_solve_with_m;
};

Route choose_route(const Circumstances& c) {
  // clang-format off
  if (c.block_fills_problem)         return {From::WholeSpace,    By::CoupledBases};
  if (!c.method_is_structured)       return {From::GivenOrRandom, By::Baseline};
  if (!c.preconditioner_is_m)        return {From::GivenOrRandom, By::TwoFreeBases};
  if (!c.can_solve_with_m)           return {From::GivenOrRandom, By::CoupledBases};
  /* the default */                  return {From::Lanczos,       By::CoupledBases};
  // clang-format on
}

template <class Scalar>
void improve(Start<Scalar>& start, Index given, GramForm<Scalar>& form, const Accuracy& aim,
             SolveContext& context) {
  try {
    if (KrylovStart<Scalar>(form, aim, start.largest_block, context).fill(start.w, given)) {
      start.leading = context.options().nsv;
    }
  } catch (const NonFinite&) {
    // The start works with squares, which can overflow where LOBPCG's numbers do not.
    if (context.culprit()) throw;
    start.w.fill_random(context.next_seed());
  }
}

}  // namespace

template <class Scalar>
Outcome<Scalar> find_largest(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                             const Request<Scalar>& request, double tolerance,
                             const Confirmation<Scalar>& confirm, SolveContext& context) {
  const Accuracy accuracy{tolerance, epsilon<Scalar>, pair.a.norm, pair.b.norm};
  GramForm<Scalar> form(pair, inverse, request.toolbox,
                        std::max(tolerance / solve_margin, 2 * epsilon<Scalar>), context);
  Preconditioning<Scalar> preconditioning(pair, inverse, form, request, context);
  const Index k = choose_block_size(pair.size(), context);
  const bool structured = is_structured(context.options().method);
  const bool fills = k == pair.size() && !context.as_published();
  const bool by_m = preconditioning.solves_with_gram();
  const Route route =
      choose_route({fills, structured, by_m, !fills && structured && by_m && inverse.can_solve()});

  Start<Scalar> start{pair.a.domain.create(k), k,
                      largest_block(Footprint::of(request), k, pair.size(), context)};
  start.is_coupled = route.iteration == By::CoupledBases;
  if (route.start == From::WholeSpace) {
    span_whole_problem(pair, inverse, start.w, context);
  } else if (const Index given = place_start(request.start, start.w);
             route.start == From::Lanczos) {
    // A stand-in pair has to do a little better, to be good enough for the caller's.
    Accuracy aim = accuracy;
    if (confirm) aim.tolerance /= 4;
    improve(start, given, form, aim, context);
  } else {
    blur(start.w.first(given), tolerance, context);
    start.w.from(given).fill_random(context.next_seed());
    start.is_random = given == 0;
  }

  StoppingTest<Scalar> stop(pair, inverse, accuracy, confirm, context);
  try {
    if (route.iteration == By::Baseline) {
      run_baseline(pair, preconditioning, std::move(start), stop, context);
    } else {
      StructuredLobpcg<Scalar>(pair, preconditioning, std::move(start), context).run(stop);
    }
  } catch (const NonFinite&) {
    // The outcome says so, and holds the best triplets before that.
  }
  return stop.outcome();
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define GSVDS_DEFINE(Scalar)                                                       \
  template Outcome<Scalar> find_largest(const Pair<Scalar>&, GramInverse<Scalar>&, \
                                        const Request<Scalar>&, double,            \
                                        const Confirmation<Scalar>&, SolveContext&);
// NOLINTEND(bugprone-macro-parentheses)
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)

}  // namespace gsvds::detail
