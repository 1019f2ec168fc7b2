#pragma once

#include <memory>
#include <optional>

#include "gsvds/detail/backend/distributed_tools.hpp"
#include "gsvds/detail/metric/iterative_inverse.hpp"
#include "gsvds/detail/metric/square_inverse.hpp"

namespace gsvds::detail {

/// Chooses the preconditioner for B^H B: the one given or asked for, or else the cheapest that a
/// short probe shows to be enough.
template <class Scalar>
class IterationChoice {
 public:
  using Columns = Block<Scalar>;

  /// `given` may be empty.
  IterationChoice(const ScaledOperator<Scalar>& b, RoughInverse<Scalar> given,
                  const Toolbox<Scalar>* toolbox, SolveContext& context);

  /// B, with the products that suit an iteration.
  const ScaledOperator<Scalar>& b() const { return b_; }

  /// `null_space` is orthonormal. Multigrid is told of it, unless it `is_constant` on its parts.
  IterativeInverse<Scalar> best(const Columns& null_space, bool is_constant);

  /// For a B whose null space is unknown, so that no probe could succeed.
  RoughInverse<Scalar> for_singular();

  /// For a square B itself, from this package, unless the caller has chosen otherwise.
  std::optional<SquarePreconditioner<Scalar>> for_square(GramPreconditioner package) const;

 private:
  std::unique_ptr<GramPreconditioners<Scalar>> makers_for(Preconditioned matrix) const;
  bool is_open() const;
  bool may_use(GramPreconditioner package) const;
  RoughInverse<Scalar> on_blocks(const RowPreconditioner<Scalar>& made) const;
  RoughInverse<Scalar> from(GramPreconditioner choice, const NullHint<Scalar>& hint);
  RoughInverse<Scalar> jacobi();
  NullHint<Scalar> hint_of(const Columns& null_space, bool is_constant) const;

  ScaledOperator<Scalar> b_;
  RoughInverse<Scalar> given_;
  const Toolbox<Scalar>* toolbox_;
  SolveContext& context_;
  std::unique_ptr<GramPreconditioners<Scalar>> makers_;  ///< null without local rows
};

}  // namespace gsvds::detail
