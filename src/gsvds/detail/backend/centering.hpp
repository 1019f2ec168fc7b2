#pragma once

// The columns of an operator less their means: (I - e e^H) A, for the constant unit vector e.

#include <cmath>
#include <memory>

#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {

template <class Scalar>
Block<Scalar> constant_unit_vector(const Block<Scalar>& like) {
  Block<Scalar> e = like.create(1);
  const auto entry = static_cast<Real<Scalar>>(1 / std::sqrt(static_cast<double>(e.rows())));
  const auto fill = [entry](HostView<const Scalar> /*x*/, HostView<Scalar> y, auto... /*first*/) {
    for (Index i = 0; i < y.rows && y.cols > 0; ++i) y(i, 0) = entry;
  };
  if (e.storage().shows_rows()) {
    e.map_rows(e, fill);
  } else if (e.storage().shows_columns()) {
    e.map_columns(e, fill);
  } else {
    throw InvalidInput("center needs a constant vector, and so map_columns in MultiVectorTraits");
  }
  return e;
}

/// Y = (I - e e^H) Y.
template <class Scalar>
void subtract_means(const Block<Scalar>& e, const Block<Scalar>& y) {
  auto parts = inner(e, y);
  for (Index j = 0; j < y.cols(); ++j) parts(0, j) = -parts(0, j);
  y.multiply(e, parts, 1);
}

template <class Scalar>
Products<Scalar> centered_products(const BlockMap<Scalar>& apply, const BlockMap<Scalar>& adjoint,
                                   const Block<Scalar>& e) {
  const BlockMap<Scalar> forward = [apply, e](const auto& x, const auto& y) {
    apply(x, y);
    subtract_means(e, y);
  };
  const BlockMap<Scalar> project = [e](const auto& x, const auto& y) {
    y.assign(x);
    subtract_means(e, y);
  };
  const auto backward = in_turn(project, adjoint, e);
  // The second projection removes the rounding errors of the first, which a null vector leaves.
  return {forward, backward, in_turn(forward, backward, e)};
}

/// For code that applies an operand itself: one whose products do the centring, if it is centred.
template <class Scalar>
Operand<Scalar> with_centered_products(Operand<Scalar> operand) {
  if (!operand.is_centered) return operand;
  const auto products =
      centered_products(operand.apply, operand.apply_adjoint, constant_unit_vector(operand.range));
  operand.apply = products.apply;
  operand.apply_adjoint = products.apply_adjoint;
  operand.entries = nullptr;
  operand.dense = {};
  operand.local_rows = nullptr;
  operand.is_centered = false;
  return operand;
}

}  // namespace gsvds::detail
