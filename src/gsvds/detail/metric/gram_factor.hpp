#pragma once

#include <optional>

#include "gsvds/detail/metric/iterative_solver.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// An LDL^H factor of M itself, by MUMPS: spread over the processes if B is. It reveals no rank, so
/// where M is singular it is the factor of a regular matrix nearby, and only a preconditioner.
template <class Scalar>
struct GramFactor {
  RoughInverse<Scalar> inverse;
  bool is_accurate = false;  ///< as much as an iteration would be

  /// Nothing if it does not fit in memory. Where the entries or the library are missing, this
  /// throws if the options ask for MUMPS. Otherwise it gives a spread factor or nothing.
  static std::optional<GramFactor> of(const ScaledOperator<Scalar>& b, bool is_singular,
                                      const Toolbox<Scalar>* toolbox, SolveContext& context);
};

}  // namespace gsvds::detail
