#pragma once

#include <memory>

#include "sweeps.hpp"

namespace gsvds::detail::host {

/// `triangle` is that of `factor`, and both are null for B = I.
template <class Scalar>
FusedForm<Scalar> fused_form(const Entries<Scalar>& a, const SharedFactor<Scalar>& factor,
                             std::shared_ptr<const Triangle<Scalar>> triangle);

}  // namespace gsvds::detail::host
