#pragma once

#include "gsvds/detail/interior/locked_triplets.hpp"
#include "gsvds/detail/prepare/gram_form.hpp"

namespace gsvds::detail {

/// Finds the wanted values with products alone, through ever sharper polynomials. No value lies
/// above `top`. Returns the range in which random vectors then showed no other.
template <class Scalar>
std::optional<Interval> search_by_polynomials(const Selection& selection, double top,
                                              GramForm<Scalar>& form,
                                              LockedTriplets<Scalar>& locked,
                                              const Accuracy& accuracy, SolveContext& context);

}  // namespace gsvds::detail
