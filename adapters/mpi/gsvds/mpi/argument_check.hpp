#pragma once

#include <mpi.h>

#include <exception>

namespace gsvds::detail::mpi {

/// The first collective of a solve. Throws on every rank if some have a `failure`, or if only some
/// have a B. A rank that failed may have had to guess `comm`, so it ends the program if the others
/// do not answer within `timeout` seconds.
void check_arguments(MPI_Comm comm, const std::exception_ptr& failure, bool has_b, double timeout);

}  // namespace gsvds::detail::mpi
