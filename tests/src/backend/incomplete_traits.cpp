// With GSVDS_FORGET_ADJOINT this must fail to compile, with a message that names the operation.

#include "gsvds/solve.hpp"
#include "support/vector_backend.hpp"

struct Zero {};

template <>
struct gsvds::OperatorTraits<Zero> {
  using MultiVector = test::Vectors<double>;
  static MultiVector domain_block(Zero /*op*/, Index cols) { return {1, cols}; }
  static MultiVector range_block(Zero /*op*/, Index cols) { return {1, cols}; }
  static void apply(Zero /*op*/, const MultiVector& /*x*/, MultiVector& y) { *y[0] = 0; }
#ifndef GSVDS_FORGET_ADJOINT
  static void apply_adjoint(Zero op, const MultiVector& x, MultiVector& y) {
    apply(op, x, y);
  }
#endif
};

bool solves_zero() {
  return gsvds::solve(Zero{}, {}).converged();
}
