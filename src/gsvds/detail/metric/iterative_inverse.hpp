#pragma once

#include <optional>
#include <string>

#include "gsvds/detail/metric/chebyshev_iteration.hpp"
#include "gsvds/detail/metric/iterative_solver.hpp"
#include "gsvds/detail/metric/spectrum.hpp"
#include "gsvds/detail/problem/conjugate_gradients.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {

/// Solves with M by products alone. Conjugate gradients estimate the spectrum once, and Chebyshev
/// iteration then takes their place, unless it would need far more steps.
template <class Scalar>
class IterativeInverse final : public IterativeSolver<Scalar> {
 public:
  using Columns = Block<Scalar>;

  /// `null_space` is orthonormal, and may be empty. The first probe takes up to `most_steps`.
  IterativeInverse(const ScaledOperator<Scalar>& b, Columns null_space,
                   RoughInverse<Scalar> preconditioner, SolveContext& context,
                   Index most_steps = tuning::quick_steps);

  static double tolerance() { return std::sqrt(epsilon<Scalar>); }

  /// False where `precondition` is only a few steps towards the solution.
  bool is_accurate() const override { return is_accurate_; }
  /// Whether the first probe met a direction that M takes to nearly nothing.
  bool looks_singular() const {
    return !is_accurate_ && seen_.lowest < tolerance() * seen_.highest;
  }
  const Spectrum& spectrum() const { return seen_; }  ///< of the preconditioned M

  RoughInverse<Scalar> preconditioner() const override { return preconditioner_; }
  std::string name() const override;

  bool can_solve() override;
  Index shortfalls() const override { return shortfalls_; }
  double steps() const override { return seen_.steps; }
  bool solve(double accuracy, const Columns& x, const Columns& y) override;
  void precondition(const Columns& x, const Columns& y) override;
  bool solve_fully(const Columns& x, const Columns& y) override;
  bool solve_for_bounds(const Columns& x, const Columns& y) override;
  /// Where full solves are known to fall short, no number of them leads to convergence.
  void precondition_fully(bool does) { preconditions_fully_ = does && can_solve_.value_or(true); }

 private:
  Columns work_for(const Columns& x) { return work_.get(x, 3 * x.cols()); }
  Columns random_column();
  bool estimate_spectrum(Index most_steps);
  const std::optional<ChebyshevPlan>& plan();
  template <class Solve>
  bool solve_and_check(const Solve& solve, const Columns& x, const Columns& y, double allowed);
  bool check_plan(const ChebyshevPlan& plan, const Columns& x, const Columns& y, double allowed);

  ScaledOperator<Scalar> b_;
  Columns null_space_;
  RoughInverse<Scalar> preconditioner_;
  SolveContext* context_;
  ConjugateGradients<Scalar> gradients_;
  ChebyshevIteration<Scalar> chebyshev_;
  Scratch<Scalar> work_;
  std::optional<ChebyshevPlan> plan_;  ///< meets the tolerance
  Spectrum seen_;                      ///< by the longest probe
  std::optional<bool> can_solve_;
  Index shortfalls_ = 0;
  std::uint64_t seed_;  ///< of the last probe. They are made on demand, so they draw their own
  bool is_accurate_ = false;
  bool has_planned_ = false;  ///< a plan has been looked for
  bool preconditions_fully_ = false;
};

}  // namespace gsvds::detail
