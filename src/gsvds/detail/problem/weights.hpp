#pragma once

// Operators whose results have an inner product of their own.

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// Estimates the norm of a weight, and throws Indefinite if that shows a negative eigenvalue. For a
/// matrix, a `thorough` check goes on until it knows the rank, if that is cheap.
template <class Scalar>
void examine_weight(ScaledOperator<Scalar>& weight, bool thorough, const Toolbox<Scalar>* toolbox,
                    SolveContext& context);

/// Whether its entries are those of the identity. Collective.
template <class Scalar>
bool is_unit_matrix(const ScaledOperator<Scalar>& op, SolveContext& context);

template <class Scalar>
ScaledOperator<Scalar> weighted(ScaledOperator<Scalar> op, ScaledOperator<Scalar> weight);

/// The same operator, whose weight is now known to have this rank.
template <class Scalar>
ScaledOperator<Scalar> with_rank(ScaledOperator<Scalar> op, Index rank) {
  auto weight = *op.weight;
  weight.nullity = weight.range.rows() - rank;
  op.weight = std::make_shared<const ScaledOperator<Scalar>>(std::move(weight));
  return op;
}

/// The norms of columns in the range of the operator, in its weight.
template <class Scalar>
std::vector<double> range_norms(const ScaledOperator<Scalar>& op, const Block<Scalar>& y);

/// The length of each column's image, over the norm of the operator. A null vector gives a few
/// roundings, since the weight is applied to the image and not its root.
template <class Scalar>
std::vector<double> relative_images(const ScaledOperator<Scalar>& op, const Block<Scalar>& x);

}  // namespace gsvds::detail
