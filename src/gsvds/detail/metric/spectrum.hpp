#pragma once

#include <algorithm>
#include <cmath>

#include "gsvds/detail/dense/lapack.hpp"

namespace gsvds::detail {

/// A positive spectrum, as so many steps of Lanczos see it from within.
struct Spectrum {
  double lowest = 0;
  double highest = 0;
  double steps = 1;

  static Spectrum of(const Tridiagonal& lanczos) {
    const auto ritz = eigenvalues(lanczos);
    if (ritz.empty()) return {};
    return {ritz.front(), ritz.back(), static_cast<double>(ritz.size())};
  }

  /// Below the true end, if the steps were enough to solve a system: the Ritz value is then close.
  double floor() const { return std::max(lowest, 0.0) / 2; }

  /// That conjugate gradients take on an even spectrum with these ends.
  double steps_to(double tolerance) const {
    return std::log(2 / tolerance) * std::sqrt(highest / lowest) / 2;
  }

  /// The true ends of even a dense spectrum lie within a few times this.
  double end_error() const { return (highest - lowest) / (steps * steps); }
};

}  // namespace gsvds::detail
