#include "gsvds/detail/metric/iterative_inverse.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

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
  if (!inverse.apply) return inverse;
  inverse.apply = [apply = std::move(inverse.apply), &count](const auto& x, const auto& y) {
    count += x.cols();
    apply(x, y);
  };
  return inverse;
}

}  // namespace

// Chebyshev iteration does not keep clear of the null space, which would take a reduction at each
// step. A fixed polynomial lets rounding errors there grow only as fast as its degree.
template <class Scalar>
IterativeInverse<Scalar>::IterativeInverse(const ScaledOperator<Scalar>& b, Columns null_space,
                                           RoughInverse<Scalar> preconditioner,
                                           SolveContext& context, Index most_steps)
    : prototype_(b.domain),
      null_space_(std::move(null_space)),
      gram_(b.apply_gram),
      preconditioner_(counted(std::move(preconditioner), context.counts().gram_preconditioner)),
      context_(&context),
      gradients_(gram_, preconditioner_.apply, null_space_, tolerance(), context),
      chebyshev_(gram_, preconditioner_.apply, context),
      is_distributed_(b.domain.storage().processes() > 1) {
  is_accurate_ = estimate_spectrum(most_steps);
  if (is_accurate_) {
    can_solve_ = true;
    full_plan_ = find_full_plan(seen_);
  }
}

template <class Scalar>
std::string IterativeInverse<Scalar>::name() const {
  return text(full_plan_ ? "Chebyshev iteration" : "conjugate gradients",
              preconditioner_.is_strong() ? " with " : "", preconditioner_.facts.name);
}

template <class Scalar>
Block<Scalar> IterativeInverse<Scalar>::random_column() {
  Columns column = prototype_.create(1);
  column.fill_random(context_->next_seed());
  return column;
}

/// Whether so many steps of conjugate gradients solve for a random column.
template <class Scalar>
bool IterativeInverse<Scalar>::estimate_spectrum(Index most_steps) {
  const Columns probe = random_column();
  Tridiagonal lanczos;
  // In its own norm, a preconditioner hides every direction that it drops. The probe's part along
  // such a one is smaller than this only with the accepted risk.
  const double hidden =
      preconditioner_.is_callers ? error_analysis::accepted_risk / std::sqrt(probe.rows()) : 0;
  const auto solve = [&](const Columns& x, const Columns& y, const Columns& work) {
    return gradients_.to(tolerance(), hidden).solve(x, y, most_steps, work, &lanczos);
  };
  const bool is_diagonal = !preconditioner_.is_strong() && preconditioner_.facts.entries > 0;
  bool solves = false;
  try {
    solves = is_diagonal || !preconditioner_.apply
                 ? solve(probe, probe, work_for(probe))
                 : solve_and_check(solve, probe, probe, error_analysis::deceived_residual);
  } catch (const NonFinite&) {
    if (!preconditioner_.is_strong() || context_->culprit()) throw;
    lanczos = {};
  }
  seen_ = Spectrum::of(lanczos);
  return solves;
}

/// Widens the interval until it serves a fresh random column, or takes too many steps.
template <class Scalar>
std::optional<ChebyshevPlan> IterativeInverse<Scalar>::find_full_plan(const Spectrum& seen) {
  has_planned_ = true;
  if (seen.lowest <= 0) return std::nullopt;
  const double rate = exchange_rate(is_distributed_, !preconditioner_.is_strong());
  for (const double margin : margins) {
    const double end_error = margin * seen.end_error();
    const auto plan = ChebyshevPlan::reaching(
        tolerance(), seen.lowest / (1 + end_error / seen.lowest), seen.highest + end_error);
    if (plan.steps > rate * seen.steps) break;
    const Columns probe = random_column();
    if (check_plan(plan, probe, probe, 2 * tolerance())) return plan;
  }
  return std::nullopt;
}

template <class Scalar>
ChebyshevPlan IterativeInverse<Scalar>::plan_for(double accuracy) const {
  return ChebyshevPlan::reaching(accuracy, full_plan_->lowest, full_plan_->highest);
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
  gram_(solution, residual);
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
  if (!can_solve_) {
    can_solve_ = estimate_spectrum(tuning::most_solver_steps);
    if (*can_solve_ && is_distributed_ && !has_planned_) full_plan_ = find_full_plan(seen_);
  }
  return *can_solve_;
}

template <class Scalar>
bool IterativeInverse<Scalar>::solve(double accuracy, const Columns& x, const Columns& y) {
  if (full_plan_) {
    chebyshev_.solve(plan_for(accuracy), x, y, work_for(x));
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
  if (full_plan_ && (is_accurate_ || preconditions_fully_)) {
    return chebyshev_.solve(*full_plan_, x, y, work_for(x));
  }
  const Index steps = preconditions_fully_ ? tuning::most_solver_steps
                      : is_accurate_       ? 2 * tuning::quick_steps
                                           : tuning::rough_steps;
  gradients_.solve(x, y, steps, work_for(x));
}

template <class Scalar>
bool IterativeInverse<Scalar>::solve_fully(const Columns& x, const Columns& y) {
  if (full_plan_ && check_plan(*full_plan_, x, y, 10 * tolerance())) return true;
  if (full_plan_) ++shortfalls_;  // the probe missed part of the spectrum
  full_plan_.reset();
  Tridiagonal lanczos;
  if (!gradients_.solve(x, y, tuning::most_solver_steps, work_for(x), &lanczos)) return false;
  if (preconditioner_.is_callers && !can_solve()) return false;
  if (is_distributed_ && !has_planned_) full_plan_ = find_full_plan(Spectrum::of(lanczos));
  return true;
}

// Where the probe has shown the spectrum, a relative error e in the norm of M leaves x^H y within
// e of its true value.
template <class Scalar>
bool IterativeInverse<Scalar>::solve_for_bounds(const Columns& x, const Columns& y) {
  constexpr double error = 0.01;
  constexpr Index group = 8;  // fills the widest vectors, and bounds the memory
  bool suffices = true;
  for (Index first = 0; first < x.cols(); first += group) {
    const Index count = std::min(group, x.cols() - first);
    const Columns given = x.columns(first, count), solution = y.columns(first, count);
    if (!can_solve_.value_or(true)) {
      // Thousands of steps would still give no bound, and a few give an estimate from below.
      gradients_.solve(given, solution, tuning::rough_steps, work_for(given));
      suffices = false;
    } else if (full_plan_ ? check_plan(plan_for(error), given, solution, 2 * error)
                          : can_solve_.value_or(false) && solve(error, given, solution)) {
      solution.scale(static_cast<Real<Scalar>>(1 / (1 - 2 * error)));
    } else if (!solve_fully(given, solution)) {
      suffices = false;
    }
  }
  return suffices;
}

GSVDS_INSTANTIATE(class IterativeInverse);

}  // namespace gsvds::detail
