#pragma once

#include <optional>
#include <string>

#include "gsvds/detail/metric/gmres.hpp"
#include "gsvds/detail/metric/iterative_solver.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// A preconditioner P for a square B, and one for its adjoint.
template <class Scalar>
struct SquarePreconditioner {
  BlockMap<Scalar> apply;
  BlockMap<Scalar> apply_adjoint;
  PreconditionerFacts facts;
};

/// Solves with M = B^H N B for a square B, by GMRES with B^H and with B in turn. P P^H would be a
/// poor preconditioner for M, however good P is for B (Braess and Peisker, IMA J. Numer. Anal. 6,
/// 1986). Both residuals are measured between the two solves, where they are errors in the norm of
/// M.
template <class Scalar>
class SquareInverse final : public IterativeSolver<Scalar> {
 public:
  using Columns = Block<Scalar>;
  /// Y = N^-1 X to a relative accuracy. X may be Y.
  using WeightSolve = std::function<bool(double accuracy, const Columns& x, const Columns& y)>;

  /// `b` is without its weight, and `with_weight` is empty if it has none. It probes both systems.
  SquareInverse(const ScaledOperator<Scalar>& b, SquarePreconditioner<Scalar> p,
                WeightSolve with_weight, Index most_steps, SolveContext& context);

  std::string name() const override;
  RoughInverse<Scalar> preconditioner() const override;
  bool is_accurate() const override { return can_solve_; }
  bool can_solve() override { return can_solve_; }
  double steps() const override { return steps_; }
  Index shortfalls() const override { return shortfalls_; }

  bool solve(double accuracy, const Columns& x, const Columns& y) override;
  void precondition(const Columns& x, const Columns& y) override { solve_fully(x, y); }
  bool solve_fully(const Columns& x, const Columns& y) override;
  bool solve_for_bounds(const Columns& x, const Columns& y) override;

 private:
  bool probe(const BlockMap<Scalar>& matrix, const Columns& like, Index most_steps,
             SolveContext& context);

  SquarePreconditioner<Scalar> p_;
  BlockMap<Scalar> plain_;    ///< B P
  BlockMap<Scalar> adjoint_;  ///< P^H B^H
  WeightSolve with_weight_;
  Gmres<Scalar> gmres_;
  Scratch<Scalar> work_;
  double rows_;
  bool can_solve_ = false;
  Index steps_ = 1;
  double condition_ = 1;  ///< of B P
  Index shortfalls_ = 0;
};

}  // namespace gsvds::detail
