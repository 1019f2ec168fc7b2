#pragma once

#include <any>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "gsvds/detail/metric/iterative_inverse.hpp"
#include "gsvds/detail/metric/square_inverse.hpp"

namespace gsvds::detail {

template <class Scalar>
class IterationChoice;

/// The inner product of the right vectors, M = B^H B with the weight of B between. It solves with
/// M in the best way open: by a triangular factor, by the caller's inverse, by Amesos2, or by
/// iteration. Solves only find vectors and bound errors, so
/// their own errors never reach the answer.
template <class Scalar>
class Metric {
 public:
  using Columns = Block<Scalar>;

  /// `null_space` is an orthonormal basis of that of B, where the caller knows one. `analysis`, if
  /// not null, holds that of an earlier B's pattern, and gets this one's.
  Metric(const ScaledOperator<Scalar>& b, const Columns& null_space, const Request<Scalar>& request,
         std::any* analysis, SolveContext& context);

  /// With the means to solve at hand.
  Metric(const ScaledOperator<Scalar>& b, BlockMap<Scalar> inverse, std::string name,
         SolveContext& context)
      : b_(b),
        toolbox_(nullptr),
        context_(context),
        direct_(std::move(inverse)),
        name_(std::move(name)) {}

  bool is_identity() const { return b_.is_identity; }
  /// Y = M X.
  void apply(const Columns& x, const Columns& y) const { b_.apply_gram(x, y); }
  /// Fills Y with M Z, for vectors Z that are random in this inner product. White noise would have
  /// next to no part, in the norm of M, where B is weak.
  void sample(const Columns& y) const;

  /// The squared norm of such a Z, in units of its least part along any direction. That is the
  /// `dimension`, except for a weight that has no factor.
  double rows_of_sample(const Columns& z, double dimension) const;

  /// Nothing unless M = S^H S is factored.
  const std::optional<Factor<Scalar>>& factor() const { return factor_; }
  /// The relative error of the values that the factor gives; 0 without one.
  double factor_error() const { return factor_ ? factor_->error : 0; }
  /// Fills Y with adjacent columns of S^-1.
  void columns_of_inverse_factor(Index first, const Columns& y) const;

  /// Where there is no factor: an orthonormal basis of as much of B's null space as was given or
  /// could be found.
  const Columns& null_space() const { return null_space_; }

  Index nullity() const { return factor_ ? factor_->nullity : null_space_.cols(); }

  /// The dimension of the null space of a stored matrix; 0 where no light factor shows it.
  static Index nullity_of(const ScaledOperator<Scalar>& b, const Toolbox<Scalar>& toolbox,
                          SolveContext& context);

  /// False where `precondition` is only a few steps towards the solution.
  bool is_accurate() const { return !iterative_ || iterative_->is_accurate(); }
  /// Whether `solve` gets there at all. Collective.
  bool can_solve() { return !iterative_ || iterative_->can_solve(); }
  /// The products with M that an accurate solve takes.
  double steps() const { return iterative_ ? iterative_->steps() : 0; }
  /// Of the iteration, if there is one.
  RoughInverse<Scalar> preconditioner() const {
    return iterative_ ? iterative_->preconditioner() : RoughInverse<Scalar>{};
  }
  /// Of that preconditioner times M, where conjugate gradients solve with M.
  std::optional<Spectrum> spectrum() const {
    return gradients_ ? std::optional(gradients_->spectrum()) : std::nullopt;
  }

  std::string name() const { return iterative_ ? iterative_->name() : name_; }

  /// How many solves so far have fallen short of the accuracy asked of `solve`, or shown that
  /// earlier ones may have. Evidence counts only if this stayed the same while it was gathered.
  Index shortfalls() const { return iterative_ ? iterative_->shortfalls() : 0; }

  /// Y near M^-1 X, for little work. X may be Y.
  void precondition(const Columns& x, const Columns& y);

  /// Y = M^-1 X, to this relative accuracy.
  void solve(double accuracy, const Columns& x, const Columns& y);

  /// The same with every effort; says whether that was enough.
  bool solve_fully(const Columns& x, const Columns& y);

  /// Only so well that no x^H y lies below x^H M^-1 x, or far above; says whether that is sure. X
  /// is not Y.
  bool solve_for_bounds(const Columns& x, const Columns& y);

  /// Replaces an inexact dense factor by an exact one.
  void refine();

  /// Has `precondition` solve in full from now on, or no longer.
  void precondition_fully(bool does) {
    if (gradients_) gradients_->precondition_fully(does);
  }

 private:
  /// Nothing on every process if on one.
  std::optional<Factor<Scalar>> agreed_factor(const CsrMatrix<Scalar>& b, double max_entries,
                                              std::any* analysis);
  void adopt(Factor<Scalar> factor, bool is_of_stored = true);
  bool try_factor(double max_entries, std::any* analysis);
  bool needs_pivoting() const;
  bool try_inverse(const BlockMap<Scalar>& inverse);
  bool try_square(const Request<Scalar>& request, const IterationChoice<Scalar>& iteration);
  void iterate(IterativeInverse<Scalar> gradients);
  void complete_null_space(IterationChoice<Scalar>& iteration);

  ScaledOperator<Scalar> b_;
  StoredForm<Scalar> stored_;  ///< what is factored: B, F B for a weight F^H F, or the weight of I
  const Toolbox<Scalar>* toolbox_;
  SolveContext& context_;
  Columns null_space_;
  std::optional<Factor<Scalar>> factor_;
  DenseEntries<Scalar> unrefined_;  ///< B, while there may be a better factor of it
  BlockMap<Scalar> direct_;
  std::shared_ptr<IterativeSolver<Scalar>> iterative_;
  std::shared_ptr<IterativeInverse<Scalar>> gradients_;  ///< the same, if it is of this kind
  std::string name_ = "none needed";
};

}  // namespace gsvds::detail
