#pragma once

#include <optional>

#include "gsvds/detail/gram/chebyshev_iteration.hpp"
#include "gsvds/detail/gram/conjugate_gradients.hpp"
#include "gsvds/detail/gram/spectrum.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// Solves with M = B^H B by products alone. Conjugate gradients survey the spectrum once, and
/// Chebyshev iteration then takes their place, unless it would need far more steps.
template <class Scalar>
class IterativeInverse {
 public:
  using Columns = Block<Scalar>;

  /// Solves of up to this many steps are cheap enough to run inside LOBPCG's filter.
  static constexpr Index quick_steps = 150;

  /// `null_space` is orthonormal. It and `preconditioner` may be empty.
  IterativeInverse(const ScaledOperator<Scalar>& b, Columns null_space,
                   BlockMap<Scalar> preconditioner, SolveContext& context);

  static double tolerance() { return std::sqrt(epsilon<Scalar>); }

  /// False where `apply` is only a few steps towards the solution.
  bool is_accurate() const { return is_accurate_; }
  const char* name() const { return plan() ? "Chebyshev iteration" : "conjugate gradients"; }

  /// As those of GramInverse.
  bool can_solve();
  double steps() const { return seen_.steps; }
  void apply_to(double accuracy, const Columns& x, const Columns& y);
  void apply(const Columns& x, const Columns& y);
  bool apply_thoroughly(const Columns& x, const Columns& y);
  void redouble() { is_redoubled_ = true; }

 private:
  const std::optional<ChebyshevPlan>& plan() const {
    return is_accurate_ || is_redoubled_ ? full_plan_ : rough_plan_;
  }
  Columns work_for(const Columns& x) { return work_.get(x, 3 * x.cols()); }
  Columns random_column();
  std::optional<ChebyshevPlan> find_full_plan(const Spectrum& seen);
  bool solve_and_check(const ChebyshevPlan& plan, const Columns& x, const Columns& y, double slack);

  Columns prototype_;
  Columns null_space_;
  BlockMap<Scalar> gram_;
  BlockMap<Scalar> preconditioner_;
  SolveContext& context_;
  ConjugateGradients<Scalar> gradients_;
  ChebyshevIteration<Scalar> chebyshev_;
  Scratch<Scalar> work_;
  std::optional<ChebyshevPlan> full_plan_;   ///< meets the tolerance
  std::optional<ChebyshevPlan> rough_plan_;  ///< only preconditions
  Spectrum seen_;                            ///< by the longest probe
  std::optional<bool> can_solve_;
  bool is_distributed_;
  bool is_accurate_ = false;
  bool is_surveyed_ = false;  ///< a full plan has been looked for
  bool is_redoubled_ = false;
};

}  // namespace gsvds::detail
