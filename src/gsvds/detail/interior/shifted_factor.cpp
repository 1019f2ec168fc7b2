#include "gsvds/detail/interior/shifted_factor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>
#include <vector>

#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {
namespace {

/// For each entry of the pencil: our two parts, their sum, and the solver's copies.
constexpr double bytes_an_entry = 80;
/// The vectors need room too.
constexpr double share_of_memory = 0.75;
/// A shift that is exactly a value moves by this share, a few times if need be.
constexpr double nudge = 1e-10;
constexpr int most_nudges = 3;

/// A weight has no rows to leave unsquared, and the identity needs none.
template <class Scalar>
bool can_unsquare(const ScaledOperator<Scalar>& op) {
  return !op.is_identity && !op.weight;
}

}  // namespace

template <class Scalar>
ShiftedFactor<Scalar>::ShiftedFactor(const PreparedPair<Scalar>& pair, SolveContext& context)
    : pair_(pair), context_(context), space_(pair.right(context)) {
  const auto is_known = [](const ScaledOperator<Scalar>& op) {
    const auto& plain = op.weight ? *op.unweighted : op;
    return (plain.is_identity || plain.is_stored()) && (!op.weight || op.weight->is_stored());
  };
  if (!is_known(pair.a) || !is_known(pair.b) || pair.toolbox == nullptr) {
    obstacle_ = "it takes the entries of A and B on every process";
  } else if (pair.toolbox->hermitian_solver == nullptr) {
    obstacle_ = "it takes MUMPS, which this build lacks";
  }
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
  memory_ = share_of_memory * context_.memory();
  constexpr double most_indices = std::numeric_limits<std::int32_t>::max() / 4.0;
  const double copies = is_complex<Scalar> ? 3 : 1;
  pencil_ = BorderedPencil<Scalar>::of(pair_, unsquared_,
                                       std::min(memory_ / bytes_an_entry / copies, most_indices));
  if (!pencil_) return false;
  auto& [pattern, solver] = *pair_.pencil_analysis;
  if (auto upper = pencil_->upper(); !solver || !have_same_pattern(pattern, upper)) {
    solver.reset();
    solver = pair_.toolbox->hermitian_solver(pattern = std::move(upper));
  }
  solver_ = solver;
  if (context_.maximum(solver_ ? 0 : 1) > 0) obstacle_ = "the library of MUMPS could not be loaded";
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
    const auto ending = static_cast<typename Solver::Ending>(
        context_.maximum(static_cast<int>(solver_->factor(pencil_->values(shift_), memory_))));
    if (ending == Solver::Ending::TooLarge) return std::nullopt;
    add_work(context_.maximum(solver_->work_of_factor()));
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

/// A kernel sees one block at a time, so the process that is dealt a column holds it meanwhile.
template <class Scalar>
void ShiftedFactor<Scalar>::solve_bordered(const Columns& u, const Columns& w) {
  using Precise = typename Solver::Precise;
  const Index n = w.rows(), m = u.empty() ? 0 : u.rows();
  add_work(work_of_solve_ * w.cols());
  std::map<Index, std::vector<Precise>> held;
  u.map_columns(u, [&](HostView<const Scalar> x, HostView<Scalar> /*y*/, Index first) {
    for (Index j = 0; j < x.cols; ++j) held[first + j].assign(&x(0, j), &x(0, j) + m);
  });
  w.map_columns(w, [&](HostView<const Scalar> x, HostView<Scalar> y, Index first) {
    DenseMatrix<Precise> z(pencil_->order(), x.cols);
    for (Index j = 0; j < x.cols; ++j) {
      std::copy_n(&x(0, j), n, &z(0, j));
      if (m > 0) std::copy_n(held.at(first + j).data(), m, &z(n, j));
    }
    solver_->solve(view_of(z));
    for (Index j = 0; j < x.cols; ++j) {
      std::transform(&z(0, j), &z(0, j) + n, &y(0, j), [](Precise v) { return Scalar(v); });
      if (m > 0) std::copy_n(&z(n, j), m, held.at(first + j).data());
    }
  });
  u.map_columns(u, [&](HostView<const Scalar> /*x*/, HostView<Scalar> y, Index first) {
    for (Index j = 0; j < y.cols; ++j) {
      const auto& column = held.at(first + j);
      std::transform(column.begin(), column.end(), &y(0, j), [](Precise v) { return Scalar(v); });
    }
  });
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
