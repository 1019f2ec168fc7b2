#pragma once

#include <string>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds {

enum class Status {
  Converged,
  MaxIterations,  ///< the limit on iterations or on products came first
  Stagnated,      ///< rounding errors keep the tolerance out of reach
  Stopped,        ///< the monitor asked, or the run was interrupted
  NonFinite,      ///< an operator returned NaN or infinity
};

/// "converged", "max_iterations", "stagnated", "stopped" or "non_finite".
std::string to_string(Status status);

/// The state after one iteration.
struct Progress {
  Index iteration = 0;
  Index converged = 0;  ///< of the wanted triplets
  Index block_size = 0;
  double residual = 0;  ///< the largest scaled residual among the wanted triplets
  double seconds = 0;   ///< since the solve began

  /// The present approximations to the wanted values, most wanted first, as far as there are any.
  std::vector<double> values = {};
};

/// Operators are counted by the vectors they were applied to.
struct Counts {
  Index a = 0;  ///< with A or its adjoint
  Index b = 0;  ///< with B or its adjoint
  Index gram_solves = 0;
  Index preconditioner = 0;
  Index factorizations = 0;
  Index reductions = 0;           ///< sums over all rows, each a global reduction when distributed
  Index gram_preconditioner = 0;  ///< within the solves with B^H B: multigrid cycles, say
  Index left_weight = 0;          ///< with N. Those with a right weight are in `b`
};

/// Seconds. The parts do not overlap.
struct Timings {
  double setup = 0;   ///< norm estimates, the factor of B^H B, the null space
  double filter = 0;  ///< products with the Gram operator and its polynomials
  double preconditioner = 0;
  double orthogonalization = 0;
  double rayleigh_ritz = 0;
  double residuals = 0;
  double total = 0;
};

/// All that a solve reports besides the triplets.
struct Summary {
  Status status = Status::MaxIterations;
  std::string reason;  ///< one sentence for a person

  /// For each triplet, the larger of its two scaled residuals.
  std::vector<double> residuals;
  /// For each value, a bound on its distance from a true one. Empty where none is available.
  std::vector<double> error_bounds;

  Index infinite_values = 0;  ///< the dimension of the null space of B
  Index zero_values = 0;      ///< that of A; counted only with Which::Smallest

  Index iterations = 0;
  Index block_size = 0;     ///< at the end; it grows on a cluster
  double tolerance = 0;     ///< the one in force
  std::string gram_solver;  ///< how systems with B^H B were solved, for a person
  std::vector<Progress> history;
  Counts counts;
  Timings seconds;

  /// Whether there is evidence, from random vectors or from counts, that no wanted value is
  /// missing. A solve converges without it only in the published iteration or by the caller's
  /// stopping test.
  bool none_missed = false;

  /// Whether an inertia count has proved that. If one was called for and this is false, `reason`
  /// says why.
  bool certified = false;

  /// The dimension of the null space that A and B share. `infinite_values` and `zero_values` leave
  /// it out, and W is orthogonal to it.
  Index common_null_dimension = 0;

  /// The relative error of a product with an operator that is less accurate than rounding explains.
  /// Otherwise 0. The default tolerance follows it.
  double operator_accuracy = 0;

  /// With Options::energy: the sum of the squares of all finite values, and whether that is only an
  /// estimate.
  double total_energy = 0;
  bool total_is_estimate = false;

  bool converged() const { return status == Status::Converged; }
};

}  // namespace gsvds
