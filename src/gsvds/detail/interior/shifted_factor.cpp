#include "gsvds/detail/interior/shifted_factor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {
namespace {

/// A shift that is exactly a value moves by this share, a few times if need be.
constexpr double nudge = 1e-10;
constexpr int most_nudges = 3;

/// A weight has no rows to leave unsquared, and the identity needs none.
template <class Scalar>
bool can_unsquare(const ScaledOperator<Scalar>& op) {
  return !op.is_identity && !op.weight;
}

template <class Scalar>
bool can_hold(const Pair<Scalar>& pair, Holding holding) {
  return PencilShare<Scalar>::can_hold(pair.a, holding) &&
         PencilShare<Scalar>::can_hold(pair.b, holding);
}

}  // namespace

template <class Scalar>
ShiftedFactor<Scalar>::ShiftedFactor(const PreparedPair<Scalar>& pair, SolveContext& context)
    : pair_(pair), context_(context), space_(pair.right(context)) {
  const bool is_stored = can_hold(pair, Holding::Whole) && pair.toolbox != nullptr;
  if ((is_stored && pair.toolbox->hermitian_solver != nullptr) || spread()) return;
  const bool iterates = context.options().gram_solver == GramSolver::Iterative;
  obstacle_ = is_stored ? "it takes MUMPS, which this build lacks"
              : iterates && can_hold(pair, Holding::Spread)
                  ? "it takes a factor, and so the Gram solver auto or mumps"
                  : "it takes the entries of A and B, either whole or by local rows";
}

/// Turns to one factor for all processes, if that is still open.
template <class Scalar>
bool ShiftedFactor<Scalar>::spread() {
  if (holding_ == Holding::Spread || context_.options().gram_solver == GramSolver::Iterative ||
      (pair_.a.is_identity && pair_.b.is_identity) || !can_hold(pair_, Holding::Spread)) {
    return false;
  }
  holding_ = Holding::Spread;
  solver_.reset();
  *pair_.pencil_analysis = {};
  return true;
}

template <class Scalar>
std::optional<InertiaCount> ShiftedFactor<Scalar>::move_to(double shift) {
  const SolveContext::Timer timer(context_, &Timings::setup);
  shift_ = shift;
  for (double length = 0; obstacle_ == nullptr;) {
    const Unsquared before = unsquared_, harmful = squares_that_harm(length);
    if (may_unsquare_ && (harmful.a || harmful.b)) {
      unsquared_ = {before.a || harmful.a, before.b || harmful.b};
      solver_.reset();
    }
    auto count = solver_ || assemble() ? factor(shift) : std::nullopt;
    const bool has_company = pair_.a.domain.storage().processes() > 1;
    if (!count && obstacle_ == nullptr && has_company && spread()) continue;
    if (!count && obstacle_ == nullptr && (unsquared_.a || unsquared_.b)) {
      unsquared_ = {};  // a doubtful count is still better than none
      may_unsquare_ = false;
      solver_.reset();
    } else if (!count && obstacle_ == nullptr) {
      obstacle_ = "the factor of the shifted pencil does not fit in memory";
    } else if (count) {
      length = typical_length();
      count->doubt += doubt(length);
      const Unsquared still = squares_that_harm(length);
      if (!may_unsquare_ || !(still.a || still.b)) return count;
    }
  }
  return std::nullopt;
}

template <class Scalar>
bool ShiftedFactor<Scalar>::take_more_care() {
  const bool was_careless = !std::exchange(refines_, true);
  const Unsquared all{can_unsquare(pair_.a), can_unsquare(pair_.b)};
  if (!may_unsquare_ || (unsquared_.a >= all.a && unsquared_.b >= all.b)) return was_careless;
  unsquared_ = all;
  solver_.reset();
  return true;
}

template <class Scalar>
bool ShiftedFactor<Scalar>::assemble() {
  pencil_.reset();
  pencil_ = BorderedPencil<Scalar>::of(pair_, unsquared_, holding_, context_);
  if (!pencil_) return false;
  if (holding_ == Holding::Spread) {
    solver_ = pencil_->share().solver(nullptr, context_);
    if (!solver_) obstacle_ = "it takes the parallel MUMPS, which this build lacks or cannot load";
    return obstacle_ == nullptr;
  }
  auto& [pattern, solver] = *pair_.pencil_analysis;
  if (auto upper = pencil_->share().upper(); !solver || !have_same_pattern(pattern, upper)) {
    solver.reset();
    pattern = std::move(upper);
    solver = pencil_->share().solver(pair_.toolbox, context_);
  }
  solver_ = solver;
  if (!solver_) obstacle_ = "the library of MUMPS could not be loaded";
  return obstacle_ == nullptr;
}

template <class Scalar>
std::optional<InertiaCount> ShiftedFactor<Scalar>::factor(double shift) {
  for (int nudges = 0; nudges <= most_nudges; ++nudges) {
    if (context_.check_interrupt()) {
      obstacle_ = "the run was interrupted";
      return std::nullopt;
    }
    shift_ = shift * (1 + nudges * nudge);
    ++context_.counts().factorizations;
    const auto ending = static_cast<typename Solver::Ending>(context_.maximum(
        static_cast<int>(solver_->factor(pencil_->values(shift_), pencil_->share().memory()))));
    if (ending == Solver::Ending::TooLarge) return std::nullopt;
    work_of_factor_ = context_.maximum(solver_->work_of_factor());
    add_work(work_of_factor_);
    work_of_solve_ = context_.maximum(solver_->work_of_solve());
    if (ending == Solver::Ending::Singular) continue;
    const auto above =
        static_cast<Index>(context_.maximum(pencil_->values_above(solver_->negatives())));
    return InertiaCount{shift, above - pair_.null_space.size(), nudges * nudge};
  }
  obstacle_ = "the shifted pencil is singular to working precision";
  return std::nullopt;
}

/// The length of a right vector near the shift, over that of its image under B. Errors in the
/// entries move a value in proportion to it.
template <class Scalar>
double ShiftedFactor<Scalar>::typical_length() {
  if (pair_.b.is_identity) return 1;
  const Columns w = space_.create(1);
  w.fill_random(context_.next_seed());
  space_.excluded().adjoint().remove_from(w);
  solve({}, w);
  space_.excluded().remove_from(w);
  magnitude(w);
  const double image = finite(real_dots(w, space_.apply_metric(w)))[0];
  return image > 0 ? norms(w)[0] / std::sqrt(image) : 0;
}

template <class Scalar>
Unsquared ShiftedFactor<Scalar>::squares_that_harm(double length) const {
  length = std::max({length, shift_ / pair_.a.norm, 1 / pair_.b.norm});
  const auto harms = [](double size) {
    return error_analysis::backward_error * size * size > error_analysis::harmless_squaring;
  };
  return {!unsquared_.a && can_unsquare(pair_.a) && harms(pair_.a.norm * length / shift_),
          !unsquared_.b && can_unsquare(pair_.b) && harms(pair_.b.norm * length)};
}

template <class Scalar>
double ShiftedFactor<Scalar>::doubt(double length) const {
  if (pair_.b.is_identity) length = 1;
  if (!pair_.b.is_identity) length = std::max({length, shift_ / pair_.a.norm, 1 / pair_.b.norm});
  const double a = pair_.a.norm * length / shift_, b = pair_.b.norm * length;
  return error_analysis::backward_error * pencil_->roundings() *
         ((unsquared_.a ? a : a * a) + (unsquared_.b ? b : b * b));
}

/// [U; W] = K^-1 [U; W]. With no U, its right-hand side is zero and its solution is not wanted.
template <class Scalar>
void ShiftedFactor<Scalar>::solve(const Columns& u, const Columns& w) {
  const SolveContext::Timer timer(context_, &Timings::preconditioner);
  if (!refines_) return solve_once(u, w);
  const Columns left = u.empty() ? pair_.a.range.create(w.cols()) : u;
  if (u.empty()) left.set_zero();
  const Columns r_u = left.clone(), r_w = w.clone(), image = left.create(w.cols());
  const Columns pull = w.create(w.cols());
  const auto shift = static_cast<Real<Scalar>>(shift_);
  solve_once(left, w);
  pair_.a.apply(w, image);
  image.add(left, -shift);
  r_u.add(image, -1);
  pair_.a.apply_adjoint(left, pull);
  pull.add(space_.apply_metric(w), -shift);
  r_w.add(pull, -1);
  solve_once(r_u, r_w);
  left.add(r_u, 1);
  w.add(r_w, 1);
}

template <class Scalar>
void ShiftedFactor<Scalar>::solve_once(const Columns& u, const Columns& w) {
  context_.counts().preconditioner += w.cols();
  if (unsquared_.a || u.empty()) return solve_bordered(u, w);
  const auto inverse = static_cast<Real<Scalar>>(1 / shift_);
  const Columns pull = pair_.work->get(w), image = image_.get(u);
  pair_.a.apply_adjoint(u, pull);
  w.add(pull, inverse);
  solve_bordered({}, w);
  pair_.a.apply(w, image);
  u.add(image, inverse, -inverse);
}

template <class Scalar>
void ShiftedFactor<Scalar>::solve_bordered(const Columns& u, const Columns& w) {
  add_work(work_of_solve_ * w.cols());
  pencil_->share().solve(*solver_, u, w);
}

template <class Scalar>
void ShiftedFactor<Scalar>::randomize(const Columns& x) {
  if (pair_.metric().is_identity()) return x.fill_random(context_.next_seed());
  pair_.metric().sample(x);
  solve({}, x);
  x.scale(static_cast<Real<Scalar>>(shift_));
}

template <class Scalar>
void ShiftedFactor<Scalar>::apply(const Columns& x, const Columns& y) {
  y.add(space_.apply_metric(x), static_cast<Real<Scalar>>(shift_), 0);
  solve({}, y);
  pair_.common.remove_from(y);
}

template <class Scalar>
double ShiftedFactor<Scalar>::gain(double sigma) const {
  const double ratio = std::max(sigma, 0.0) / shift_;
  return 1 / std::abs((ratio - 1) * (ratio + 1));
}

template <class Scalar>
double ShiftedFactor<Scalar>::value(double eigenvalue) const {
  return eigenvalue == 0 ? HUGE_VAL : shift_ * std::sqrt(std::max(1 + 1 / eigenvalue, 0.0));
}

// The solve in `leave` turns a relative residual r into the right residual r |B| |sigma^2 - s^2| /
// sigma.
template <class Scalar>
double ShiftedFactor<Scalar>::needed_residual(double eigenvalue, const Accuracy& accuracy) const {
  const double sigma = std::min(value(eigenvalue), 1e3 * shift_);
  const double passing = std::min(accuracy.tolerance * (accuracy.norm_a / accuracy.norm_b + sigma),
                                  accuracy.allowed_bound(sigma, sigma));
  return error_analysis::interior_safety * passing * sigma * std::abs(eigenvalue) /
         (shift_ * shift_);
}

template <class Scalar>
void ShiftedFactor<Scalar>::leave(const Columns& x, const Columns& u, const Columns& w) {
  w.add(space_.apply_metric(x), static_cast<Real<Scalar>>(shift_), 0);
  if (unsquared_.a) {
    u.set_zero();
    return solve(u, w);
  }
  solve({}, w);
  pair_.a.apply(w, u);
}

template <class Scalar>
bool ShiftedFactor<Scalar>::polish(const Residuals<Scalar>& residuals,
                                   const Triplets<Scalar>& triplets) {
  solve(residuals.u, residuals.w);
  triplets.u.add(residuals.u, -1);
  triplets.w.add(residuals.w, -1);
  return true;
}

template <class Scalar>
void ShiftedFactor<Scalar>::iterate_apart(const Columns& u, const Columns& w) {
  const Columns other = w.clone();
  apply(other, w);
  other.set_zero();
  u.scale(static_cast<Real<Scalar>>(shift_));
  solve(u, other);
}

GSVDS_INSTANTIATE(class ShiftedFactor);

}  // namespace gsvds::detail
