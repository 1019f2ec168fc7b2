#pragma once

#include <algorithm>
#include <cmath>

namespace gsvds::detail {

/// The logarithm of what a Chebyshev polynomial that is small on [0, cut] gains at `value`, with
/// each degree.
inline double chebyshev_rate(double cut, double value) {
  return value > cut ? std::acosh(2 * value / cut - 1) : 0;
}

/// The degree at which a polynomial of this rate has gained `factor`.
inline double degree_for(double factor, double rate) {
  return factor <= 1 ? 0 : std::acosh(factor) / std::max(rate, 1e-9);
}

/// The polynomial p that Lanczos runs on: Chebyshev's, between -1 and 1 on [0, cut] and rising
/// above. Of degree 1 it is no filter at all, p(C) = C.
struct Filter {
  double cut = 0;
  int degree = 1;

  bool is_trivial() const { return degree == 1; }

  /// For a value above the cut.
  double operator()(double value) const {
    return is_trivial() ? value : std::cosh(degree * chebyshev_rate(cut, value));
  }

  /// The value at which p is `image`, or the cut if that is not above it.
  double inverse(double image) const {
    if (is_trivial()) return image;
    return cut * (1 + std::cosh(std::acosh(std::max(image, 1.0)) / degree)) / 2;
  }

  /// t_j+1 = product C t_j + current t_j + previous t_j-1, from t_0 = x to t_degree = p(C) x.
  struct Step {
    double product;
    double current;
    double previous;
  };
  Step step(int j) const { return j == 0 ? Step{2 / cut, -1, 0} : Step{4 / cut, -2, -1}; }
};

/// The same polynomial over its size at `value` >= cut, in residual form. For a column y with
/// Rayleigh quotient `value` and residual z = C y - value y, the recurrence
///
///     d_0 = 0,   d_1 = first_gain z,   d_j+1 = gain ((C - cut / 2) d_j + z) - memory d_j-1
///
/// ends in d = p(C) y / p(value) - y. Its rounding errors are relative to z, not to y, so they
/// shrink as y converges.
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
