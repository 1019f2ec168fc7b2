#pragma once

#include <any>
#include <cmath>
#include <memory>

#include "gsvds/detail/backend/hermitian_solver.hpp"
#include "gsvds/detail/metric/metric.hpp"
#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {

/// A solver for the shifted pencil, which has analyzed this pattern. It outlives the values.
template <class Scalar>
struct PencilAnalysis {
  CsrMatrix<Scalar> pattern;
  std::shared_ptr<HermitianSolver<Scalar>> solver;
};

/// All that the routes need and that depends on the operands alone. It is a scaled pair without its
/// infinite values, whose largest values are wanted: for the smallest, A and B have changed places.
template <class Scalar>
struct PreparedPair : Pair<Scalar> {
  Pair<Scalar> given;  ///< scaled, but in the caller's order and with nothing excluded
  bool is_swapped = false;
  Index infinite_values = 0;  ///< of the caller's pair
  Index available = 0;        ///< the most triplets that can be asked for

  const Toolbox<Scalar>* toolbox = nullptr;
  std::shared_ptr<Metric<Scalar>> right_metric;
  std::shared_ptr<PencilAnalysis<Scalar>> pencil_analysis;
  /// The kernel for polynomials of the Gram operator, made at its first use.
  std::shared_ptr<FusedFilter<Scalar>> fused_filter = std::make_shared<FusedFilter<Scalar>>();

  /// The basis of the last bidiagonalization, from which a search for more values goes on.
  std::shared_ptr<std::any> last_basis = std::make_shared<std::any>();
  /// The factor for a shift above the spectrum, if one has been made.
  std::shared_ptr<std::any> shifted_inverse = std::make_shared<std::any>();

  Metric<Scalar>& metric() const { return *right_metric; }
  /// Of the caller's pair; known only for the smallest values.
  Index zero_values() const { return is_swapped ? this->null_space.size() : 0; }
  int exponent() const { return given.exponent(); }
};

}  // namespace gsvds::detail
