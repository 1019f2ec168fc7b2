#pragma once

// The entries of weighted operators, for factorizations.

#include <any>
#include <optional>

#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// A rank-revealing factor of a stored weight, on every process or on none. Throws Indefinite.
template <class Scalar>
std::optional<TriangularFactor<Scalar>> weight_factor(const ScaledOperator<Scalar>& weight,
                                                      double max_entries, std::any* analysis,
                                                      const Toolbox<Scalar>& toolbox,
                                                      SolveContext& context);

/// F A, where F^H F is the weight of A. It has the Gram matrix of the weighted operator, and does
/// not square A. Null if a part is not stored, or F or the product exceeds `max_entries`.
template <class Scalar>
Entries<Scalar> rows_with_weight(const ScaledOperator<Scalar>& op, double max_entries,
                                 const Toolbox<Scalar>& toolbox, SolveContext& context);

}  // namespace gsvds::detail
