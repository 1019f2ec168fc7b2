#pragma once

#include <optional>
#include <string>

#include "gsvds/detail/metric/chebyshev_iteration.hpp"
#include "gsvds/detail/metric/spectrum.hpp"
#include "gsvds/detail/problem/conjugate_gradients.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {

/// A preconditioner for M = B^H B.
template <class Scalar>
struct RoughInverse {
  BlockMap<Scalar> apply;  ///< may be empty
  PreconditionerFacts facts;
  bool is_callers = false;  ///< so nothing says that it is definite

  /// One that takes more than a pass over the vectors.
  bool is_strong() const { return *facts.name != '\0'; }
};

/// Solves with M by products alone. Conjugate gradients estimate the spectrum once, and Chebyshev
/// iteration then takes their place, unless it would need far more steps.
template <class Scalar>
class IterativeInverse {
 public:
  using Columns = Block<Scalar>;

  /// `null_space` is orthonormal, and may be empty. The first probe takes up to `most_steps`.
  IterativeInverse(const ScaledOperator<Scalar>& b, Columns null_space,
                   RoughInverse<Scalar> preconditioner, SolveContext& context,
                   Index most_steps = tuning::quick_steps);

  static double tolerance() { return std::sqrt(epsilon<Scalar>); }

  /// False where `precondition` is only a few steps towards the solution.
  bool is_accurate() const { return is_accurate_; }
  /// Whether the first probe met a direction that M takes to nearly nothing.
  bool looks_singular() const {
    return !is_accurate_ && seen_.lowest < tolerance() * seen_.highest;
  }
  const RoughInverse<Scalar>& preconditioner() const { return preconditioner_; }
  std::string name() const;

  /// As those of Metric.
  bool can_solve();
  Index shortfalls() const { return shortfalls_; }
  double steps() const { return seen_.steps; }
  bool solve(double accuracy, const Columns& x, const Columns& y);
  void precondition(const Columns& x, const Columns& y);
  bool solve_fully(const Columns& x, const Columns& y);
  bool solve_for_bounds(const Columns& x, const Columns& y);
  /// Where full solves are known to fall short, no number of them leads to convergence.
  void precondition_fully(bool does) { preconditions_fully_ = does && can_solve_.value_or(true); }

 private:
  Columns work_for(const Columns& x) { return work_.get(x, 3 * x.cols()); }
  Columns random_column();
  bool estimate_spectrum(Index most_steps);
  std::optional<ChebyshevPlan> find_full_plan(const Spectrum& seen);
  ChebyshevPlan plan_for(double accuracy) const;
  template <class Solve>
  bool solve_and_check(const Solve& solve, const Columns& x, const Columns& y, double allowed);
  bool check_plan(const ChebyshevPlan& plan, const Columns& x, const Columns& y, double allowed);

  Columns prototype_;
  Columns null_space_;
  BlockMap<Scalar> gram_;
  RoughInverse<Scalar> preconditioner_;
  SolveContext* context_;
  ConjugateGradients<Scalar> gradients_;
  ChebyshevIteration<Scalar> chebyshev_;
  Scratch<Scalar> work_;
  std::optional<ChebyshevPlan> full_plan_;  ///< meets the tolerance
  Spectrum seen_;                           ///< by the longest probe
  std::optional<bool> can_solve_;
  Index shortfalls_ = 0;
  bool is_distributed_;
  bool is_accurate_ = false;
  bool has_planned_ = false;  ///< a full plan has been looked for
  bool preconditions_fully_ = false;
};

}  // namespace gsvds::detail
