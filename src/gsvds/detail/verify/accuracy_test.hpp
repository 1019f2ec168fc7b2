#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "gsvds/detail/verify/residuals.hpp"

namespace gsvds::detail {

/// Triplets, with what has been measured of them.
template <class Scalar>
struct Assessment {
  Triplets<Scalar> triplets;
  std::vector<double> residuals;
  /// How far each value may be from a true one. Empty where that was not measured.
  std::vector<double> errors;
  bool errors_are_bounds = false;  ///< or else estimates from below
  /// By what factor each triplet misses the test.
  std::vector<double> excess;

  /// Where the pair stands in for the caller's: the triplets of that, once they were called for.
  Triplets<Scalar> original;
  std::vector<double> original_residuals;

  Index leading_passes() const {
    return std::find_if(excess.begin(), excess.end(), [](double e) { return !(e <= 1); }) -
           excess.begin();
  }
  bool passes() const { return leading_passes() == triplets.size(); }
};

/// The caller's pair, where another is solved in its place.
template <class Scalar>
struct OriginalPair {
  const Pair<Scalar>* pair = nullptr;
  std::function<Triplets<Scalar>(const Triplets<Scalar>&)> triplets_from;
};

/// Decides whether triplets are accurate: by their residuals, the bounds on their values' errors,
/// and their orthonormality. docs/method.md gives the rules.
template <class Scalar>
class AccuracyTest {
 public:
  AccuracyTest(const PreparedPair<Scalar>& pair, const Accuracy& accuracy,
               OriginalPair<Scalar> original, SolveContext& context);

  /// For the successive iterates of a search for the largest values: measures them all, and judges
  /// the first `wanted`. The errors cost solves, so they wait until the residuals have passed once.
  Assessment<Scalar> of_iterate(const Triplets<Scalar>& triplets, Index wanted,
                                bool keeps_left_residuals);
  /// For the largest triplets of a Krylov relation, which claims that A W = U Sigma and that these
  /// are the right residuals. It takes one product with A and one with its adjoint.
  Assessment<Scalar> of_relation(const Triplets<Scalar>& triplets, const Block<Scalar>& claimed);

  /// Of the last iterate. The caller may overwrite them.
  const Residuals<Scalar>& residuals() const { return residuals_; }
  /// What rounding adds to each error, where that has been measured.
  const std::vector<double>& noise() const { return noise_; }
  /// For an iteration that has stalled: accepts from now on all the error that rounding may leave.
  /// False if that changes nothing.
  bool allow_rounding() { return !std::exchange(allows_rounding_, true) && tests_errors_; }

  /// For triplets that nothing will improve further, so with all that rounding may leave beside a
  /// value of size `largest`. The excess is that of the errors alone, until `judge`.
  Assessment<Scalar> measure_errors(const Triplets<Scalar>& triplets,
                                    const Residuals<Scalar>& residuals, double largest);

  /// Adds the tests of the residuals and of orthonormality, for triplets in their final order.
  void judge(Assessment<Scalar>& assessment, const std::vector<double>& lengths);

  /// Fills in the triplets of the caller's pair, if there is such and that has not been done.
  void measure_original(Assessment<Scalar>& assessment);

  /// By what factor a residual misses the tolerance, or the caller's test.
  double residual_excess(const TripletState& state) const;

 private:
  void test_errors(Assessment<Scalar>& assessment);
  double allowed_error(double sigma, double length, double largest, double noise,
                       bool allows_rounding) const;
  bool has_own_test() const { return static_cast<bool>(stopping_test_); }

  const PreparedPair<Scalar>& pair_;
  Accuracy accuracy_;
  OriginalPair<Scalar> original_;
  SolveContext& context_;
  std::function<bool(const TripletState&)> stopping_test_;  ///< the caller's, as it was at first
  ResidualEvaluator<Scalar> evaluator_;
  Residuals<Scalar> residuals_;
  std::vector<double> last_errors_;
  std::vector<double> noise_;
  bool tests_errors_ = false;
  bool allows_rounding_ = false;
};

}  // namespace gsvds::detail
