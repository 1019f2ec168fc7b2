#pragma once

#include "gsvds/detail/backend/toolbox.hpp"

namespace gsvds::detail::host {

/// A dense matrix as A or B.
template <class Scalar>
struct DenseMatrices {
  using Entries = DenseEntries<Scalar>;

  static void apply(const Entries& a, HostView<const Scalar> x, HostView<Scalar> y);
  static void apply_adjoint(Entries a, HostView<const Scalar> x, HostView<Scalar> y);

  /// Toolbox::dense_products.
  static Products<Scalar> products(const Entries& a);
};

/// Toolbox::dense_factor: LAPACK's Cholesky factor of B^H B where that is faithful to B, and
/// otherwise the R of its pivoted QR, which also reveals the rank.
template <class Scalar>
Factor<Scalar> dense_factor(const DenseEntries<Scalar>& b, bool exact);

/// The same factor by compressed rows, for a toolbox that has solves of its own. Its rank is
/// that of a B with entries of this `precision`.
template <class Scalar>
TriangularFactor<Scalar> dense_triangle(const DenseEntries<Scalar>& b, bool exact,
                                        double precision = epsilon<Scalar>);

}  // namespace gsvds::detail::host
