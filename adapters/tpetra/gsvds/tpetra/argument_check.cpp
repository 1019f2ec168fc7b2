#include "gsvds/tpetra/argument_check.hpp"

#include "gsvds/detail/support/failure.hpp"

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>

#include "gsvds/mpi/argument_check.hpp"
#endif

namespace gsvds::detail::tpetra {

void check_arguments([[maybe_unused]] const Teuchos::RCP<const Comm>& comm,
                     [[maybe_unused]] bool has_b, [[maybe_unused]] double timeout,
                     const std::function<void()>& check) {
#ifdef HAVE_TEUCHOS_MPI
  int started = 0, ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (comm.is_null() ? started != 0 && ended == 0 : comm->getSize() > 1) {
    MPI_Comm raw = comm.is_null() ? MPI_COMM_WORLD : Teuchos::getRawMpiComm(*comm);
    return mpi::check_arguments(raw, thrown_by(check), has_b, timeout);
  }
#endif
  check();
}

}  // namespace gsvds::detail::tpetra
