#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds::detail {

/// The Chebyshev polynomial p that is small on [0, cut], in residual form. For a column y with
/// Rayleigh quotient `value` >= cut and residual z = C y - value y, the recurrence
///
///     d_0 = 0,   d_1 = z / (value - cut / 2),
///     d_j+1 = step.gain ((C - cut / 2) d_j + z) - step.memory d_j-1
///
/// ends in d = p(C) y / p(value) - y. Its rounding errors are relative to z, not to y, so they
/// shrink as y converges.
struct ChebyshevFilter {
  double cut = 0;
  std::vector<double> values;
  std::vector<int> degrees;  ///< at least 1; a kernel may round up to a neighbour's
  /// The norms of the residuals, given where single precision suffices for the recurrence.
  std::vector<double> single_precision_scales;
};

/// The logarithm of what p gains at `value`, with each degree, over anything in [0, cut].
inline double chebyshev_rate(double cut, double value) {
  return value > cut ? std::acosh(2 * value / cut - 1) : 0;
}

/// The degree at which a polynomial of this rate has gained `factor`.
inline double degree_for(double factor, double rate) {
  return factor <= 1 ? 0 : std::acosh(factor) / std::max(rate, 1e-9);
}

/// The coefficients of the recurrence for one column.
class ChebyshevSteps {
 public:
  struct Step {
    double gain;
    double memory;
  };

  ChebyshevSteps() = default;
  ChebyshevSteps(double cut, double value) : half_(cut / 2), distance_(value - half_) {
    ratio_ = 1 / distance_;
  }

  double first_gain() const { return 1 / distance_; }

  Step next() {
    const double previous = ratio_;
    ratio_ = 1 / (2 * distance_ - half_ * half_ * previous);
    return {2 * ratio_, half_ * half_ * ratio_ * previous};
  }

 private:
  double half_ = 0;
  double distance_ = 1;
  double ratio_ = 1;  ///< p_j-1(value) / p_j(value), over half_
};

}  // namespace gsvds::detail
