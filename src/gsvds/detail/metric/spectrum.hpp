#pragma once

#include <cmath>

#include "gsvds/detail/dense/lapack.hpp"

namespace gsvds::detail {

/// A positive spectrum, as so many steps of Lanczos see it from within.
struct Spectrum {
  double lowest = 0;
  double lower_quartile = 0;  ///< of the Ritz values
  double highest = 0;
  double steps = 1;

  static Spectrum of(const Tridiagonal& lanczos) {
    const auto ritz = eigenvalues(lanczos);
    if (ritz.empty()) return {};
    return {ritz.front(), ritz[ritz.size() / 4], ritz.back(), static_cast<double>(ritz.size())};
  }

  /// The true ends of even a dense spectrum lie within a few times this.
  double end_error() const { return (highest - lowest) / (steps * steps); }

  /// How much faster than Chebyshev iteration conjugate gradients get at the low end. Where the
  /// spectrum fills its interval they are no faster, and the Ritz values lie like Chebyshev's
  /// nodes.
  double lead_of_gradients() const {
    constexpr double quartile_of_nodes = 0.146;  // sin^2(pi / 8)
    return std::sqrt(quartile_of_nodes * highest / lower_quartile);
  }
};

}  // namespace gsvds::detail
