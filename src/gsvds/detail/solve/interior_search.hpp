#pragma once

#include "gsvds/detail/verify/verifier.hpp"

namespace gsvds::detail {

/// Finds values anywhere in the spectrum, with evidence that none is missing. The cheapest route
/// that usually finds them all comes first, and counts then show what is left. For a certificate of
/// the largest values, it goes on from their `outcome`, which is otherwise empty.
template <class Scalar>
Outcome<Scalar> search_interior(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                                const Selection& selection, double tolerance,
                                const OriginalPair<Scalar>& original, Outcome<Scalar> outcome,
                                SolveContext& context);

}  // namespace gsvds::detail
