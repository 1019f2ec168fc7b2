#pragma once

#include <optional>
#include <string>

#include "gsvds/detail/gram/iterative_inverse.hpp"
#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {

template <class Scalar>
class IterationChoice;

/// Solves with M = B^H B in the best way open: by a triangular factor, by Amesos2, or by
/// iteration. It only preconditions and bounds errors, so its own errors never reach the answer.
template <class Scalar>
class GramInverse {
 public:
  using Columns = Block<Scalar>;

  /// `null_space` is an orthonormal basis of that of B, where the caller knows one.
  GramInverse(const ScaledOperator<Scalar>& b, const Columns& null_space,
              const Request<Scalar>& request, SolveContext& context);

  /// Nothing unless M = S^H S is factored.
  const std::optional<Factor<Scalar>>& factor() const { return factor_; }
  /// The relative error of the values that the factor gives; 0 without one.
  double factor_error() const { return factor_ ? factor_->error : 0; }
  /// Fills Y with adjacent columns of S^-1.
  void columns_of_inverse_factor(Index first, const Columns& y) const;

  /// Where there is no factor: an orthonormal basis of as much of B's null space as was given or
  /// could be found.
  const Columns& null_space() const { return null_space_; }

  /// The dimension of the null space of a stored matrix; 0 where no light factor shows it.
  static Index nullity_of(const ScaledOperator<Scalar>& b, const Toolbox<Scalar>& toolbox,
                          SolveContext& context);

  /// False where `apply` is only a few steps towards the solution.
  bool is_accurate() const { return !iterative_ || iterative_->is_accurate(); }
  /// Whether `apply_to` gets there at all. Collective.
  bool can_solve() { return !iterative_ || iterative_->can_solve(); }
  /// The products with M that an accurate solve takes.
  double steps() const { return iterative_ ? iterative_->steps() : 0; }
  /// Of the iteration, if there is one.
  RoughInverse<Scalar> preconditioner() const {
    return iterative_ ? iterative_->preconditioner() : RoughInverse<Scalar>{};
  }
  std::string name() const { return iterative_ ? iterative_->name() : name_; }

  /// How many solves so far have fallen short of the accuracy asked of `apply_to`, or shown that
  /// earlier ones may have. Evidence counts only if this stayed the same while it was gathered.
  Index shortfalls() const { return iterative_ ? iterative_->shortfalls() : 0; }

  /// Y = M^-1 X. X may be Y.
  void apply(const Columns& x, const Columns& y);

  /// The same, to this relative accuracy.
  void apply_to(double accuracy, const Columns& x, const Columns& y);

  /// The same with every effort; says whether that was enough.
  bool apply_thoroughly(const Columns& x, const Columns& y);

  /// Only so well that no x^H y lies below x^H M^-1 x, or far above; says whether that is sure. X
  /// is not Y.
  bool apply_for_bounds(const Columns& x, const Columns& y);

  /// Replaces an inexact dense factor by an exact one.
  void refine();

  /// Makes `apply` thorough from now on.
  void redouble() {
    if (iterative_) iterative_->redouble();
  }

 private:
  /// Nothing on every process if on one.
  std::optional<Factor<Scalar>> agreed_factor(const CsrMatrix<Scalar>& b, double max_entries);
  void adopt(Factor<Scalar> factor);
  bool try_factor(const ScaledOperator<Scalar>& b, double max_entries);
  void complete_null_space(IterationChoice<Scalar>& iteration);

  const Toolbox<Scalar>* toolbox_;
  SolveContext& context_;
  Columns null_space_;
  std::optional<Factor<Scalar>> factor_;
  DenseEntries<Scalar> unrefined_;  ///< B, while there may be a better factor of it
  BlockMap<Scalar> direct_;
  std::optional<IterativeInverse<Scalar>> iterative_;
  std::string name_ = "none needed";
};

}  // namespace gsvds::detail
