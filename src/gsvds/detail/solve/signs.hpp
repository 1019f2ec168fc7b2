#pragma once

#include "gsvds/detail/backend/request.hpp"

namespace gsvds::detail {

/// Multiplies each triplet by a unit scalar. A right vector that resembles a column of the start
/// then points its way. In any other, the largest entry is real and positive.
template <class Scalar>
void fix_signs(const Request<Scalar>& request, Answer<Scalar>& answer);

}  // namespace gsvds::detail
