#pragma once

// The options `center` and `ridge`, as changes to an operator that has its kernels.

#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// Subtracts the means from the columns that are more than half full, and from all of a dense
/// matrix. Only such a column can have a mean far above its spread, which would cancel in products.
/// Says whether the matrix is centred by that.
template <class Scalar>
bool center_full_columns(ScaledOperator<Scalar>& op, bool needs_sparse);

/// The operator less its column means. `entries_are_centered` is the answer above.
template <class Scalar>
ScaledOperator<Scalar> centered(ScaledOperator<Scalar> op, bool entries_are_centered,
                                double tolerance, SolveContext& context);

/// Whether a basis of the rows of B is far smaller than a square factor.
inline bool has_few_rows(Index rows, Index cols) {
  return 2 * rows <= cols;
}

/// [B; ridge I], where `ridge` is in the caller's units. Its range is a StackedStorage.
template <class Scalar>
ScaledOperator<Scalar> with_ridge(const ScaledOperator<Scalar>& b, double ridge);

}  // namespace gsvds::detail
