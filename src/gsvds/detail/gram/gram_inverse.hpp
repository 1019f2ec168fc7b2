#pragma once

#include <optional>
#include <string>

#include "gsvds/detail/gram/iterative_inverse.hpp"
#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {

/// Solves with M = B^H B in the best way open: by a triangular factor, by Amesos2, or by
/// iteration. It only preconditions and bounds errors, so its own errors never reach the answer.
template <class Scalar>
class GramInverse {
 public:
  using Columns = Block<Scalar>;

  /// `null_space` is an orthonormal basis of that of B, where the caller knows one.
  GramInverse(const ScaledOperator<Scalar>& b, const Columns& null_space,
              const Request<Scalar>& request, SolveContext& context);

  /// Null unless M = S^H S is factored; then `solves` are those with S.
  const SharedFactor<Scalar>& factor() const { return factor_; }
  const Solves<Scalar>& solves() const { return solves_; }

  /// False where `apply` is only a few steps towards the solution.
  bool is_accurate() const { return !iterative_ || iterative_->is_accurate(); }
  /// The relative error of an accurate solve.
  double noise() const { return iterative_ ? iterative_->tolerance() : epsilon<Scalar>; }
  std::string name() const { return iterative_ ? iterative_->name() : name_; }

  /// Y = M^-1 X. X may be Y.
  void apply(const Columns& x, const Columns& y);

  /// The same with every effort; says whether that was enough.
  bool apply_thoroughly(const Columns& x, const Columns& y);

  /// Makes `apply` thorough from now on.
  void redouble() {
    if (iterative_) iterative_->redouble();
  }

 private:
  /// Null on every process if it is on one.
  SharedFactor<Scalar> agreed_factor(const CsrMatrix<Scalar>& b, double max_entries);
  bool try_factor(const ScaledOperator<Scalar>& b, double max_entries);

  const Toolbox<Scalar>* toolbox_;
  SolveContext& context_;
  SharedFactor<Scalar> factor_;
  Solves<Scalar> solves_;
  std::optional<IterativeInverse<Scalar>> iterative_;
  std::string name_ = "none needed";
};

}  // namespace gsvds::detail
