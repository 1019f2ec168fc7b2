#pragma once

// When a factor of B can be trusted, and when a direction counts as null. Both look at B with its
// columns scaled to unit length, so that their units do not matter.

#include <algorithm>
#include <cmath>
#include <complex>
#include <type_traits>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/scalar.hpp"

namespace gsvds::detail::host {

/// Factors are computed in double precision.
template <class Scalar>
using Wide = std::conditional_t<is_complex<Scalar>, std::complex<double>, double>;

/// Lengths for x = S^-1 y.
struct Probe {
  double y;
  double x;  ///< with B's columns scaled to unit length
  double b_x;

  double condition() const { return x / y; }
  double error() const { return std::abs(b_x / y - 1); }
};

struct RankRules {
  double epsilon;  ///< the precision in which B was given

  /// Forming B^H B squares the condition number. Pivots do not show what that cost, but a probe
  /// where B is weakest does.
  bool is_faithful(const Probe& weakest, double tolerated_error = 0) const {
    return weakest.error() < std::max(0.2 * std::sqrt(epsilon), tolerated_error) &&
           weakest.condition() * epsilon < 1e-3;
  }

  /// B takes a null vector of unit length below this.
  double null_level() const { return null_roundings * epsilon; }
  bool is_null(const Probe& probe) const { return probe.b_x <= null_level() * probe.x; }

  /// A dependent column leaves a pivot well above that where its null vector is spread out, so
  /// pivots up to this are suspect.
  double suspect_pivot(Index rows, Index cols) const {
    return std::max(null_level(),
                    std::min(20.0 * (rows + cols) * epsilon, 0.01 * std::sqrt(epsilon)));
  }
};

}  // namespace gsvds::detail::host
