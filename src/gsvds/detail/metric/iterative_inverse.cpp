#include "gsvds/detail/metric/iterative_inverse.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/problem/inner_product_space.hpp"
#include "gsvds/detail/run/accuracy.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

/// How far the estimated spectrum is widened, in turn, in multiples of Spectrum::end_error.
constexpr std::array margins = {2.0, 8.0, 32.0};

/// How many Chebyshev steps a step of conjugate gradients is worth, with its two inner products.
/// Those count most where they are global and the rest of the step is light.
double exchange_rate(bool is_distributed, bool is_light) {
  return !is_distributed ? 1.2 : is_light ? 3 : 1.5;
}

template <class Scalar>
RoughInverse<Scalar> counted(RoughInverse<Scalar> inverse, Index& count) {
  inverse.apply = detail::counted(inverse.apply, count);
  return inverse;
}

}  // namespace

// Chebyshev iteration does not keep clear of the null space, which would take a reduction at each
// step. A fixed polynomial lets rounding errors there grow only as fast as its degree.
template <class Scalar>
IterativeInverse<Scalar>::IterativeInverse(const ScaledOperator<Scalar>& b, Columns null_space,
                                           RoughInverse<Scalar> preconditioner,
                                           SolveContext& context, Index most_steps)
    : b_(b),
      null_space_(std::move(null_space)),
      preconditioner_(counted(std::move(preconditioner), context.counts().gram_preconditioner)),
      context_(&context),
      gradients_(b.apply_gram, preconditioner_.apply, null_space_, tolerance(), context),
      chebyshev_(b.apply_gram, preconditioner_.apply, context),
      seed_(context.next_seed()) {
  is_accurate_ = estimate_spectrum(most_steps);
  if (is_accurate_) can_solve_ = true;
}

template <class Scalar>
std::string IterativeInverse<Scalar>::name() const {
  return text(plan_ ? "Chebyshev iteration" : "conjugate gradients",
              preconditioner_.is_strong() ? " with " : "", preconditioner_.facts.name);
}

template <class Scalar>
Block<Scalar> IterativeInverse<Scalar>::random_column() {
  Columns column = b_.domain.create(1);
  constexpr std::uint64_t beyond_other_seeds = std::uint64_t{1} << 48U;
  column.fill_random(seed_ += beyond_other_seeds);
  return column;
}

/// Whether so many steps of conjugate gradients solve for a random column.
template <class Scalar>
bool IterativeInverse<Scalar>::estimate_spectrum(Index most_steps) {
  const Columns probe = random_column();
  GradientTrace trace;
  // In its own norm, a preconditioner hides every direction that it drops. The probe's part along
  // such a one is smaller than this only with the accepted risk.
  const double hidden =
      preconditioner_.is_callers ? error_analysis::accepted_risk / std::sqrt(probe.rows()) : 0;
  const auto solve = [&](const Columns& x, const Columns& y, const Columns& work) {
    return gradients_.to(tolerance(), hidden).solve(x, y, most_steps, work, &trace);
  };
  const bool is_diagonal = !preconditioner_.is_strong() && preconditioner_.facts.entries > 0;
  bool solves = false;
  try {
    solves = is_diagonal || !preconditioner_.apply
                 ? solve(probe, probe, work_for(probe))
                 : solve_and_check(solve, probe, probe, error_analysis::deceived_residual);
  } catch (const NonFinite&) {
    if (context_->culprit()) throw;
    trace = {};
  }
  if (b_.weight && trace.breakdown.value_or(0) < -negative_quotient<Scalar>() * b_.norm * b_.norm) {
    throw Indefinite(b_.weight->name);
  }
  seen_ = Spectrum::of(trace.lanczos);
  return solves;
}

/// Widens the interval until it serves a fresh random column, or takes too many steps.
template <class Scalar>
const std::optional<ChebyshevPlan>& IterativeInverse<Scalar>::plan() {
  const bool is_distributed = b_.domain.storage().processes() > 1;
  const bool is_of_use = is_accurate_ || (is_distributed && can_solve_.value_or(false));
  if (!is_of_use || std::exchange(has_planned_, true) || seen_.lowest <= 0) return plan_;
  const double rate = exchange_rate(is_distributed, !preconditioner_.is_strong());
  for (const double margin : margins) {
    const double end_error = margin * seen_.end_error();
    const auto tried = ChebyshevPlan::reaching(
        tolerance(), seen_.lowest / (1 + end_error / seen_.lowest), seen_.highest + end_error);
    if (tried.steps > rate * seen_.steps) break;
    const Columns probe = random_column();
    if (check_plan(tried, probe, probe, 2 * tolerance())) return plan_ = tried;
  }
  return plan_;
}

/// Leaves Y alone unless the true residual of every column is within the share `allowed` of it.
template <class Scalar>
template <class Solve>
bool IterativeInverse<Scalar>::solve_and_check(const Solve& solve, const Columns& x,
                                               const Columns& y, double allowed) {
  const Index k = x.cols();
  const Columns work = work_.get(x, 5 * k), solution = work.from(4 * k);
  const Columns given = work.columns(3 * k, k), residual = work.columns(2 * k, k);
  given.assign(x);
  project_out(null_space_, given);
  if (!solve(given, solution, work.first(3 * k))) return false;
  b_.apply_gram(solution, residual);
  residual.add(given, -1);

  const Columns both = work.columns(2 * k, 2 * k);
  const auto& t = preconditioner_.apply;
  if (t) t(both, work.first(2 * k));
  const auto squares = real_dots(both, t ? work.first(2 * k) : both);
  for (Index j = 0; j < k; ++j) {
    if (!(std::abs(squares[j]) <= allowed * allowed * squares[k + j])) return false;
  }
  y.assign(solution);
  return true;
}

template <class Scalar>
bool IterativeInverse<Scalar>::check_plan(const ChebyshevPlan& plan, const Columns& x,
                                          const Columns& y, double allowed) {
  const auto solve = [&](const Columns& given, const Columns& solution, const Columns& work) {
    chebyshev_.solve(plan, given, solution, work);
    return true;
  };
  return solve_and_check(solve, x, y, allowed);
}

template <class Scalar>
bool IterativeInverse<Scalar>::can_solve() {
  if (!can_solve_) can_solve_ = estimate_spectrum(tuning::most_solver_steps);
  return *can_solve_;
}

template <class Scalar>
bool IterativeInverse<Scalar>::solve(double accuracy, const Columns& x, const Columns& y) {
  if (const auto& full = plan()) {
    chebyshev_.solve(ChebyshevPlan::reaching(accuracy, full->lowest, full->highest), x, y,
                     work_for(x));
    return true;
  }
  const double weakness = std::sqrt(std::max(seen_.lowest, 0.0) / seen_.highest);
  const double aim =
      std::min(accuracy, std::max(error_analysis::largest_solve_error * weakness, epsilon<Scalar>));
  // Twice the digits of the probe, and as many steps again to spare.
  const Index most_steps = 4 * static_cast<Index>(steps()) + tuning::quick_steps;
  const bool suffices = gradients_.to(aim).solve(x, y, most_steps, work_for(x));
  if (!suffices) ++shortfalls_;
  return suffices;
}

template <class Scalar>
void IterativeInverse<Scalar>::precondition(const Columns& x, const Columns& y) {
  if (const auto& full = plan(); full && (is_accurate_ || preconditions_fully_)) {
    return chebyshev_.solve(*full, x, y, work_for(x));
  }
  const Index steps = preconditions_fully_ ? tuning::most_solver_steps
                      : is_accurate_       ? 2 * tuning::quick_steps
                                           : tuning::rough_steps;
  gradients_.solve(x, y, steps, work_for(x));
}

template <class Scalar>
bool IterativeInverse<Scalar>::solve_fully(const Columns& x, const Columns& y) {
  if (const auto& full = plan()) {
    if (check_plan(*full, x, y, 10 * tolerance())) return true;
    ++shortfalls_;  // the probe missed part of the spectrum
    plan_.reset();
  }
  return gradients_.solve(x, y, tuning::most_solver_steps, work_for(x)) &&
         (!preconditioner_.is_callers || can_solve());
}

// After conjugate gradients to a relative residual t, x^H y is short of its true value by at most
// the share t^2 times the condition number of the preconditioned M, which the probe has shown.
template <class Scalar>
bool IterativeInverse<Scalar>::solve_for_bounds(const Columns& x, const Columns& y) {
  constexpr double shortfall = 0.04;
  constexpr Index group = 8;  // fills the widest vectors, and bounds the memory
  const double aim = std::sqrt(shortfall * seen_.floor() / seen_.highest);
  bool suffices = true;
  for (Index first = 0; first < x.cols(); first += group) {
    const Index count = std::min(group, x.cols() - first);
    const Columns given = x.columns(first, count), solution = y.columns(first, count);
    if (!can_solve_.value_or(true)) {
      // Thousands of steps would still give no bound, and a few give an estimate from below.
      gradients_.solve(given, solution, tuning::rough_steps, work_for(given));
      suffices = false;
    } else if (can_solve_ && aim > tolerance() &&
               gradients_.to(aim).solve(given, solution, 2 * seen_.steps, work_for(given))) {
      solution.scale(static_cast<Real<Scalar>>(1 / (1 - shortfall)));
    } else if (!solve_fully(given, solution)) {
      suffices = false;
    }
  }
  return suffices;
}

GSVDS_INSTANTIATE(class IterativeInverse);

}  // namespace gsvds::detail
