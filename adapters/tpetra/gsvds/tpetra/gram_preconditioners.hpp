#pragma once

#include <memory>

#include "gsvds/detail/backend/distributed_tools.hpp"

namespace gsvds::detail::tpetra {

/// For DistributedTools.
template <class Scalar>
std::unique_ptr<GramPreconditioners<Scalar>> gram_preconditioners(const SharedRows<Scalar>& b,
                                                                  Preconditioned matrix);

/// For gsvds::tpetra::gram_inverse: of a B that is not scaled, may be singular, and may be null.
template <class Scalar>
RowPreconditioner<Scalar> to_keep(const SharedRows<Scalar>& b, const Options& options);

}  // namespace gsvds::detail::tpetra
