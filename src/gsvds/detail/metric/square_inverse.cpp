#include "gsvds/detail/metric/square_inverse.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {

template <class Scalar>
SquareInverse<Scalar>::SquareInverse(const ScaledOperator<Scalar>& b,
                                     SquarePreconditioner<Scalar> p, WeightSolve with_weight,
                                     Index most_steps, SolveContext& context)
    : p_(std::move(p)),
      with_weight_(std::move(with_weight)),
      gmres_(context),
      rows_(b.domain.rows()) {
  Index& count = context.counts().gram_preconditioner;
  p_.apply = counted(p_.apply, count);
  p_.apply_adjoint = counted(p_.apply_adjoint, count);
  plain_ = in_turn(p_.apply, b.apply, b.domain);
  adjoint_ = in_turn(b.apply_adjoint, p_.apply_adjoint, b.domain);
  const auto on_the_right = in_turn(p_.apply_adjoint, b.apply_adjoint, b.range);
  can_solve_ = probe(plain_, b.range, most_steps, context) &&
               probe(on_the_right, b.domain, most_steps, context);
}

/// A random right-hand side has a part beyond the range of any singular matrix.
template <class Scalar>
bool SquareInverse<Scalar>::probe(const BlockMap<Scalar>& matrix, const Columns& like,
                                  Index most_steps, SolveContext& context) {
  const Columns all = like.create(3), given = all.first(1), solution = all.columns(1, 1);
  given.fill_random(context.next_seed());
  solution.assign(given);
  const double hidden =
      std::max(error_analysis::accepted_risk / std::sqrt(rows_), std::sqrt(epsilon<Scalar>));
  try {
    const auto end = gmres_.solve(matrix, solution, hidden / 2, most_steps);
    steps_ = std::max(steps_, end.steps);
    condition_ = std::max(condition_, end.condition);
    matrix(solution, all.from(2));
  } catch (const NonFinite&) {
    if (context.culprit()) throw;
    return false;
  }
  all.from(2).add(given, -1);
  const auto lengths = norms(all);
  return lengths[2] <= hidden * lengths[0];
}

template <class Scalar>
std::string SquareInverse<Scalar>::name() const {
  return text("GMRES", *p_.facts.name != '\0' ? " with " : "", p_.facts.name);
}

/// There is no fixed map to give, but the cost of a step counts.
template <class Scalar>
RoughInverse<Scalar> SquareInverse<Scalar>::preconditioner() const {
  PreconditionerFacts facts = p_.facts;
  facts.entries = 2 * (facts.entries > 0 ? facts.entries : tuning::unknown_entries * rows_);
  return {nullptr, facts};
}

template <class Scalar>
bool SquareInverse<Scalar>::solve(double accuracy, const Columns& x, const Columns& y) {
  constexpr Index group = 4;  // bounds the memory of the bases
  const double tolerance = std::max(
      std::min(accuracy, error_analysis::largest_solve_error / condition_), epsilon<Scalar>);
  // Twice the digits of the probe, and as many steps again to spare.
  const Index most_steps = 4 * steps_ + tuning::quick_steps;
  bool suffices = true;
  for (Index first = 0; first < x.cols(); first += group) {
    const Index count = std::min(group, x.cols() - first);
    const Columns between = work_.get(x, count);
    p_.apply_adjoint(x.columns(first, count), between);
    suffices = gmres_.solve(adjoint_, between, tolerance, most_steps).converged && suffices;
    if (with_weight_) suffices = with_weight_(tolerance, between, between) && suffices;
    suffices = gmres_.solve(plain_, between, tolerance, most_steps).converged && suffices;
    p_.apply(between, y.columns(first, count));
  }
  if (!suffices) ++shortfalls_;
  return suffices;
}

template <class Scalar>
bool SquareInverse<Scalar>::solve_fully(const Columns& x, const Columns& y) {
  return solve(std::sqrt(epsilon<Scalar>), x, y);
}

template <class Scalar>
bool SquareInverse<Scalar>::solve_for_bounds(const Columns& x, const Columns& y) {
  constexpr double margin = 1.1;  // a hundred times what any solve errs by
  const bool suffices = solve(1, x, y);
  y.scale(static_cast<Real<Scalar>>(margin));
  return suffices;
}

GSVDS_INSTANTIATE(class SquareInverse);

}  // namespace gsvds::detail
