#pragma once

// Shift-and-invert Lanczos: Ericsson and Ruhe, Math. Comp. 35 (1980).

#include <memory>
#include <optional>

#include "gsvds/detail/interior/bordered_pencil.hpp"
#include "gsvds/detail/interior/spectral_transformation.hpp"
#include "gsvds/detail/verify/evidence.hpp"

namespace gsvds::detail {

/// A factor of the pencil [-s I, A; A^H N, -s M] at one shift s at a time, whole on every process
/// where that fits, and else spread over them. It counts the values above s, and is the
/// transformation s^2 (A^H A - s^2 M)^-1 M. It squares A and B, which makes the factor smaller,
/// only while that is measured to cost no accuracy.
template <class Scalar>
class ShiftedFactor final : public SpectralTransformation<Scalar> {
 public:
  using Columns = Block<Scalar>;

  ShiftedFactor(const PreparedPair<Scalar>& pair, SolveContext& context);

  /// Why there can be no factor, if that is known.
  const char* obstacle() const { return obstacle_; }

  /// Of the last factorization; infinite before the first.
  double work() const { return work_of_factor_; }

  /// Nothing where an obstacle is met.
  std::optional<InertiaCount> move_to(double shift);

  /// From the next shift on it squares nothing, and refines each solve once, which undoes the
  /// growth that pivoting allows. False if that is so already.
  bool take_more_care();

  /// One step of inverse iteration for the left and for the right vectors, each on their own.
  void iterate_apart(const Columns& u, const Columns& w);

  InnerProductSpace<Scalar>& space() override { return space_; }
  void randomize(const Columns& x) override;
  void apply(const Columns& x, const Columns& y) override;
  double gain(double sigma) const override;
  double value(double eigenvalue) const override;
  double needed_residual(double eigenvalue, const Accuracy& accuracy) const override;
  void enter(const Columns& /*w*/) override {}
  void leave(const Columns& x, const Columns& u, const Columns& w) override;
  bool polish(const Residuals<Scalar>& residuals, const Triplets<Scalar>& triplets) override;

 private:
  using Solver = HermitianSolver<Scalar>;

  bool spread();
  bool assemble();
  std::optional<InertiaCount> factor(double shift);
  Unsquared squares_that_harm(double length) const;
  double doubt(double length) const;
  double typical_length();
  void solve(const Columns& u, const Columns& w);
  void solve_once(const Columns& u, const Columns& w);
  void solve_bordered(const Columns& u, const Columns& w);

  const PreparedPair<Scalar>& pair_;
  SolveContext& context_;
  InnerProductSpace<Scalar> space_;
  const char* obstacle_ = nullptr;
  Holding holding_ = Holding::Whole;
  Unsquared unsquared_;
  bool may_unsquare_ = true;
  bool refines_ = false;
  std::optional<BorderedPencil<Scalar>> pencil_;
  std::shared_ptr<Solver> solver_;
  double work_of_factor_ = HUGE_VAL;
  double work_of_solve_ = 0;
  double shift_ = 0;
  Scratch<Scalar> image_;
};

}  // namespace gsvds::detail
