#include "gsvds/detail/gram/iterative_inverse.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/problem/inner_product_space.hpp"

namespace gsvds::detail {
namespace {

constexpr Index thorough_steps = 3000;
/// Where an accurate solve is too dear, this many steps still make a good preconditioner.
constexpr Index rough_steps = 50;
/// What they take off the residual. Asking for more would narrow the part of it that they reach.
constexpr double rough_factor = 0.3;
/// In multiples of Spectrum::blur.
constexpr double widest_margin = 32;

/// How many Chebyshev steps a step of conjugate gradients is worth, with its two inner products.
double exchange_rate(bool is_distributed) {
  return is_distributed ? 3 : 1.2;
}

std::optional<ChebyshevPlan> rough_plan(const Spectrum& seen) {
  if (!(seen.lead_of_gradients() <= exchange_rate(true))) return std::nullopt;
  const double highest = seen.highest + widest_margin * seen.blur();
  const double reach = std::tanh(std::acosh(1 / rough_factor) / (2 * rough_steps));
  return ChebyshevPlan{std::max(seen.lowest, highest * reach * reach), highest, rough_steps};
}

/// Adding the projector on the null space makes M definite, and changes nothing beside it.
template <class Scalar>
BlockMap<Scalar> definite(const BlockMap<Scalar>& gram, const Block<Scalar>& null_space) {
  if (null_space.empty()) return gram;
  return [gram, null_space](const Block<Scalar>& x, const Block<Scalar>& y) {
    gram(x, y);
    y.multiply(null_space, inner(null_space, x), 1);
  };
}

}  // namespace

// Chebyshev iteration does without the projector, which would take a reduction at each step. A
// fixed polynomial lets rounding errors in the null space grow only as fast as its degree.
template <class Scalar>
IterativeInverse<Scalar>::IterativeInverse(const ScaledOperator<Scalar>& b, Columns null_space,
                                           BlockMap<Scalar> preconditioner, SolveContext& context)
    : prototype_(b.domain),
      null_space_(std::move(null_space)),
      gram_(b.apply_gram),
      preconditioner_(std::move(preconditioner)),
      context_(context),
      gradients_(definite(gram_, null_space_), preconditioner_, tolerance()),
      chebyshev_(gram_, preconditioner_),
      is_distributed_(b.domain.storage().processes() > 1) {
  const Columns probe = random_column();
  Tridiagonal lanczos;
  is_accurate_ = gradients_.solve(probe, probe, quick_steps, work_for(probe), &lanczos);
  seen_ = Spectrum::of(lanczos);
  if (is_accurate_) {
    can_solve_ = true;
    full_plan_ = find_full_plan(seen_);
  } else if (is_distributed_) {
    rough_plan_ = rough_plan(seen_);
  }
}

template <class Scalar>
Block<Scalar> IterativeInverse<Scalar>::random_column() {
  Columns column = prototype_.create(1);
  column.fill_random(context_.next_seed());
  return column;
}

/// Widens the interval until it serves a fresh random column, or takes too many steps.
template <class Scalar>
std::optional<ChebyshevPlan> IterativeInverse<Scalar>::find_full_plan(const Spectrum& seen) {
  is_surveyed_ = true;
  if (seen.lowest <= 0) return std::nullopt;
  for (const double margin : {2.0, 8.0, widest_margin}) {
    const double blur = margin * seen.blur();
    const auto plan = ChebyshevPlan::reaching(tolerance(), seen.lowest / (1 + blur / seen.lowest),
                                              seen.highest + blur);
    if (plan.steps > exchange_rate(is_distributed_) * seen.steps) break;
    if (const Columns probe = random_column(); solve_and_check(plan, probe, probe, 2)) return plan;
  }
  return std::nullopt;
}

/// Leaves Y alone unless the residual of every column is within `slack` of the tolerance.
template <class Scalar>
bool IterativeInverse<Scalar>::solve_and_check(const ChebyshevPlan& plan, const Columns& x,
                                               const Columns& y, double slack) {
  const Index k = x.cols();
  const Columns work = work_.get(x, 5 * k), solution = work.from(4 * k);
  const Columns given = work.columns(3 * k, k), residual = work.columns(2 * k, k);
  given.assign(x);
  project_out(null_space_, given);
  chebyshev_.solve(plan, given, solution, work.first(3 * k));
  gram_(solution, residual);
  residual.add(given, -1);

  const Columns both = work.columns(2 * k, 2 * k);
  if (preconditioner_) preconditioner_(both, work.first(2 * k));
  const auto squares = real_dots(both, preconditioner_ ? work.first(2 * k) : both);
  for (Index j = 0; j < k; ++j) {
    if (!(squares[j] <= std::pow(slack * tolerance(), 2) * squares[k + j])) return false;
  }
  y.assign(solution);
  return true;
}

template <class Scalar>
bool IterativeInverse<Scalar>::can_solve() {
  if (!can_solve_) {
    const Columns probe = random_column();
    Tridiagonal lanczos;
    can_solve_ = gradients_.solve(probe, probe, thorough_steps, work_for(probe), &lanczos);
    seen_ = Spectrum::of(lanczos);
    if (*can_solve_ && is_distributed_ && !is_surveyed_) full_plan_ = find_full_plan(seen_);
  }
  return *can_solve_;
}

template <class Scalar>
void IterativeInverse<Scalar>::apply_to(double accuracy, const Columns& x, const Columns& y) {
  if (full_plan_) {
    const auto plan = ChebyshevPlan::reaching(std::min(accuracy, tolerance()), full_plan_->lowest,
                                              full_plan_->highest);
    return chebyshev_.solve(plan, x, y, work_for(x));
  }
  // The error in the norm of M can exceed the residual by the root of the condition number, and
  // would hide the directions where B is weak.
  constexpr double largest_error = 1e-3;
  const double weakness = std::sqrt(std::max(seen_.lowest, 0.0) / seen_.highest);
  const double aim = std::min(accuracy, std::max(largest_error * weakness, epsilon<Scalar>));
  // Twice the digits of the probe, and as many steps again to spare.
  gradients_.to(aim).solve(x, y, 4 * static_cast<Index>(steps()) + quick_steps, work_for(x));
}

template <class Scalar>
void IterativeInverse<Scalar>::apply(const Columns& x, const Columns& y) {
  if (const auto& chosen = plan()) return chebyshev_.solve(*chosen, x, y, work_for(x));
  const Index steps = is_redoubled_ ? thorough_steps : is_accurate_ ? 2 * quick_steps : rough_steps;
  gradients_.solve(x, y, steps, work_for(x));
}

template <class Scalar>
bool IterativeInverse<Scalar>::apply_thoroughly(const Columns& x, const Columns& y) {
  if (full_plan_ && solve_and_check(*full_plan_, x, y, 10)) return true;
  full_plan_.reset();  // if there was one, the survey missed part of the spectrum
  Tridiagonal lanczos;
  if (!gradients_.solve(x, y, thorough_steps, work_for(x), &lanczos)) return false;
  if (is_distributed_ && !is_surveyed_) full_plan_ = find_full_plan(Spectrum::of(lanczos));
  return true;
}

GSVDS_INSTANTIATE(class IterativeInverse);

}  // namespace gsvds::detail
