#pragma once

#include <mpi.h>

#include <memory>

#include "gsvds/detail/backend/process_group.hpp"
#include "gsvds/options.hpp"

namespace gsvds::mpi {

/// What `MultiVectorTraits::failure_watch` returns for blocks that are spread over `comm`.
/// Collective.
std::unique_ptr<detail::FailureWatch> failure_watch(MPI_Comm comm, const Options& options);

}  // namespace gsvds::mpi
