#pragma once

#include "gsvds/detail/gram/gram_form.hpp"
#include "gsvds/detail/interior/harvest.hpp"

namespace gsvds::detail {

/// Finds the wanted values with products alone, through ever sharper polynomials. No value lies
/// above `top`. Returns the range in which random vectors then showed no other.
template <class Scalar>
std::optional<Interval> find_by_polynomials(const Selection& selection, double top,
                                            GramForm<Scalar>& form, Harvest<Scalar>& harvest,
                                            const Accuracy& accuracy, SolveContext& context);

}  // namespace gsvds::detail
