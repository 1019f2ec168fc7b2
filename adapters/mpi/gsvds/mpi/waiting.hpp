#pragma once

// Waiting for ranks that may never come.

#include <mpi.h>

#include <limits>
#include <string>

namespace gsvds::detail::mpi {

/// A copy of a communicator, on which no message or collective of the original can be mistaken.
class SideChannel {
 public:
  /// Collective.
  explicit SideChannel(MPI_Comm original);
  SideChannel(const SideChannel&) = delete;
  SideChannel& operator=(const SideChannel&) = delete;
  ~SideChannel() { MPI_Comm_free(&comm_); }

  MPI_Comm comm() const { return comm_; }
  int rank() const { return rank_; }
  int size() const { return size_; }

  /// Ends the program, on every rank. However many ranks call this, one prints its message.
  void abort(int status, const std::string& message) const;

 private:
  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

/// Unlike MPI_Wait, leaves the core to others. False if the time ran out first.
bool sleep_until_done(MPI_Request& request,
                      double seconds = std::numeric_limits<double>::infinity());

}  // namespace gsvds::detail::mpi
