#pragma once

#include <algorithm>
#include <cmath>

#include "gsvds/detail/backend/chebyshev.hpp"

namespace gsvds::detail {

/// The function f(C) that the Krylov start runs on: a polynomial, or pole / (pole - C) for a pole
/// above the spectrum. Unless it is C itself, f is at most 1 at zero and convex where it exceeds 1.
struct RationalFilter {
  Filter polynomial;
  double pole = 0;  ///< 0 for the polynomial

  bool has_pole() const { return pole > 0; }
  bool is_trivial() const { return !has_pole() && polynomial.is_trivial(); }

  double operator()(double value) const {
    if (!has_pole()) return polynomial(value);
    return value < pole ? pole / (pole - value) : HUGE_VAL;
  }

  double inverse(double image) const {
    return has_pole() ? pole - pole / std::max(image, 1.0) : polynomial.inverse(image);
  }
};

}  // namespace gsvds::detail
