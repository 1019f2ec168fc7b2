#pragma once

// The checks of a request that take no product, and the watch on the caller's code.

#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/run/nan_trace.hpp"

namespace gsvds::detail {

/// Throws InvalidInput for options or sizes that break a rule. Otherwise gives the request with its
/// presets applied, and with no adjoint left to call on what is Hermitian.
template <class Scalar>
Request<Scalar> checked(Request<Scalar> request);

/// The request with the caller's code under the eye of `trace`.
template <class Scalar>
Request<Scalar> traced(Request<Scalar> request, NanTrace& trace);

}  // namespace gsvds::detail
