#pragma once

#include "gsvds/detail/backend/toolbox.hpp"

namespace gsvds::detail::cholmod {

/// Toolbox::factor: CHOLMOD's Cholesky factor of B^H B where that is faithful to B, and otherwise
/// the R of SuiteSparseQR, which also reveals the rank.
template <class Scalar>
SharedFactor<Scalar> factor(const CsrMatrix<Scalar>& b, double max_entries);

}  // namespace gsvds::detail::cholmod
