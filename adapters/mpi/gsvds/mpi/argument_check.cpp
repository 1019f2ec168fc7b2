#include "gsvds/mpi/argument_check.hpp"

#include <array>

#include "gsvds/detail/support/failure.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/mpi/waiting.hpp"

namespace gsvds::detail::mpi {

void check_arguments(MPI_Comm comm, const std::exception_ptr& failure, bool has_b, double timeout) {
  int rank = 0, size = 1;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  std::array<int, 3> lowest{failure ? rank : size, has_b ? rank : size, has_b ? size : rank};
  // Non-blocking on every rank, since MPI matches it with no other kind.
  MPI_Request everyone = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, lowest.data(), lowest.size(), MPI_INT, MPI_MIN, comm, &everyone);
  if (!failure) {
    MPI_Wait(&everyone, MPI_STATUS_IGNORE);
  } else if (!sleep_until_done(everyone, patience(timeout))) {
    const auto own = Failure::of(failure);
    tell_failure(rank, own.message);
    MPI_Abort(comm, exit_status(own));
  }

  const auto [failed, with_b, without_b] = lowest;
  if (failed < size) raise_everywhere(comm, failed, failure);
  if (with_b < size && without_b < size) {
    throw InvalidInput(
        text("rank ", with_b, " has a B, but on rank ", without_b, " it is null or the identity"));
  }
}

}  // namespace gsvds::detail::mpi
