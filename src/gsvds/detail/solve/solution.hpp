#pragma once

// What the dense route and the iterative ones have in common.

#include <string>

#include "gsvds/detail/solve/open_count.hpp"

namespace gsvds::detail {

/// The wanted triplets of the scaled pair, in the caller's order, and what was learnt of the pair.
template <class Scalar>
struct Solution {
  Outcome<Scalar> outcome;
  Energy energy;
  Index infinite_values = 0;
  Index zero_values = 0;  ///< that are not among the triplets
  Index common = 0;
  std::string gram_solver;

  /// Throws InvalidInput if more triplets are wanted than are `available` of this A.
  void require_enough(const Request<Scalar>& request, Index available,
                      const ScaledOperator<Scalar>& a) const;

  /// How many of the infinite values are wanted.
  Index wanted_infinite(const Request<Scalar>& request) const;

  /// Puts infinite triplets before the finite ones, and behind them the zeros that have no left
  /// vector. The verdict is withdrawn unless all meet the tolerance together.
  void extend(const Pair<Scalar>& pair, const Triplets<Scalar>& before,
              const Triplets<Scalar>& behind, double tolerance, SolveContext& context);

  /// Takes the triplets to those of the operands before scaling.
  void undo_scaling(const Pair<Scalar>& pair);
};

/// What the routes aim at. It follows inexact operators, unless the caller's is within their reach.
template <class Scalar>
double reachable_tolerance(const Request<Scalar>& request, double noise);

/// The verdict where no finite value is wanted. None can be larger than an infinite one.
template <class Scalar>
Outcome<Scalar> no_finite_value(const PreparedPair<Scalar>& pair, double tolerance,
                                SolveContext& context);

}  // namespace gsvds::detail
