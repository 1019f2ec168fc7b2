#pragma once

#include "gsvds/detail/verify/accuracy_test.hpp"

namespace gsvds::detail {

/// What the stopping test has found out, for the step that follows it.
template <class Scalar>
struct Findings {
  Residuals<Scalar> residuals;  ///< the step may overwrite them
  Index converged = 0;          ///< so many leading triplets passed
  Index locked = 0;             ///< and so many need no new directions
};

/// The condition of every method's loop. It ends a run whose triplets pass the accuracy test, or
/// that has stalled or reached a limit. It counts the iterations, and keeps the best iterate.
template <class Scalar>
class StoppingTest {
 public:
  StoppingTest(AccuracyTest<Scalar> test, Index wanted, SolveContext& context)
      : test_(std::move(test)), wanted_(wanted), context_(context) {}

  /// Measures at least the wanted triplets, largest first, and says whether the run is over.
  bool operator()(const Triplets<Scalar>& triplets, Index block_size,
                  bool keeps_left_residuals = false);

  /// For a run that no iteration can improve: accepts at once all that rounding may leave.
  void allow_rounding() { test_.allow_rounding(); }

  const Findings<Scalar>& findings() const { return findings_; }

  /// Has no triplets until the first have been measured.
  const Assessment<Scalar>& best() const { return best_; }

 private:
  void remember(const Assessment<Scalar>& iterate);

  AccuracyTest<Scalar> test_;
  Index wanted_;
  SolveContext& context_;
  StagnationWatch watch_{epsilon<Scalar>};
  bool has_begun_ = false;
  Findings<Scalar> findings_;
  Assessment<Scalar> best_;
};

}  // namespace gsvds::detail
