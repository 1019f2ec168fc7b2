#pragma once

#include <memory>
#include <optional>

#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {

/// With fewer rows in A and B together than columns, the right vectors lie in the span of those
/// rows. This is the pair restricted to that span, with a solver of its own.
template <class Scalar>
class RowSpace {
 public:
  /// For matrices that are dense, or that can only be applied. `pair` is scaled.
  static bool serves(const Request<Scalar>& request, const Pair<Scalar>& pair,
                     SolveContext& context);

  RowSpace(const Pair<Scalar>& pair, const Toolbox<Scalar>& toolbox, SolveContext& context);

  Answer<Scalar> solve(const Request<Scalar>& request, const Pair<Scalar>& pair, bool is_kept,
                       SolveContext& context);

 private:
  Block<Scalar> unit_;   ///< the identity, with the rows of A
  Block<Scalar> basis_;  ///< of the span
  Operand<Scalar> a_;
  Operand<Scalar> b_;
  std::unique_ptr<SolverCore<Scalar>> solver_ = SolverCore<Scalar>::create();
};

}  // namespace gsvds::detail
