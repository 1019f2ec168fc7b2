#pragma once

#include <vector>

#include "gsvds/detail/prepare/gram_form.hpp"

namespace gsvds::detail {

/// Turns residuals into search directions, as the options or the caller's own preconditioner say.
template <class Scalar>
class Preconditioning {
 public:
  using Columns = Block<Scalar>;

  Preconditioning(const PreparedPair<Scalar>& pair, GramForm<Scalar>& form,
                  const Request<Scalar>& request, SolveContext& context);

  /// True for the default, which works with M alone and leaves the left space to follow.
  bool solves_with_gram() const { return solves_with_gram_; }

  /// Moves the shift by the published rule. Call it once an iteration.
  void adapt(const std::vector<double>& sigma, double first_residual, Index converged);

  /// [F_U; F_W] = T [R_U; R_W]. May overwrite the residuals.
  void apply(const Columns& r_u, const Columns& r_w, const Columns& f_u, const Columns& f_w);

  /// The same for R_U = 0, where only F_W is wanted.
  void apply_right(const Columns& r_w, const Columns& f_w);

  /// The solve with M, followed by a Chebyshev filter where that is safe. The residuals belong to
  /// the last of the Ritz values `sigma`.
  void apply_filtered(const std::vector<double>& sigma, const Columns& r_w, const Columns& f_w);

 private:
  bool is_shifted() const { return shifted_ && shifted_at_ >= 0; }

  const PreparedPair<Scalar>& pair_;
  GramForm<Scalar>& form_;
  SolveContext& context_;
  ShiftedSolve<Scalar> shifted_;
  bool solves_with_gram_;
  double shift_ = 0;
  Index shifted_at_ = -1;  ///< how many had converged when the shift was set
  Scratch<Scalar> left_;
};

}  // namespace gsvds::detail
