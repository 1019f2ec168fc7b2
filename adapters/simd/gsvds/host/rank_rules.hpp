#pragma once

// When a factor of B can be trusted, and when a direction counts as null. Both look at B with its
// columns scaled to unit length, so that their units do not matter.

#include <algorithm>
#include <cmath>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/dense/householder.hpp"
#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/scalar.hpp"

namespace gsvds::detail::host {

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
};

}  // namespace gsvds::detail::host
