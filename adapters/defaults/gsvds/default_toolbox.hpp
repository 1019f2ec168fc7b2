#pragma once

#include "gsvds/traits.hpp"

namespace gsvds {

/// The host kernels, and whichever of CHOLMOD, Amesos2 and Belos this build has.
template <class Scalar>
const Toolbox<Scalar>& default_toolbox();

}  // namespace gsvds
