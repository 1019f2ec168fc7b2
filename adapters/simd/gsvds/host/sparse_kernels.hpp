#pragma once

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail::host {

/// Sparse products and solves on whole columns. Threads take groups of columns, and the columns of
/// a group are the lanes of a SIMD vector.
template <class Scalar>
struct SparseKernels {
  static void apply(const CsrMatrix<Scalar>& a, HostView<const Scalar> x, HostView<Scalar> y);
  static void apply_adjoint(const CsrMatrix<Scalar>& a, HostView<const Scalar> x,
                            HostView<Scalar> y);

  // The parts of Toolbox with these names.
  static Products<Scalar> products(const Entries<Scalar>& a);
  static Solves<Scalar> solves(const SharedFactor<Scalar>& factor);
  static FusedForm<Scalar> fuse(const Entries<Scalar>& a);
};

}  // namespace gsvds::detail::host
