#include "gsvds/tpetra/collectives.hpp"

#include <Teuchos_CommHelpers.hpp>
#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>

#include "gsvds/mpi.hpp"
#endif

#include <numeric>

#include "gsvds/detail/support/failure.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::tpetra {
namespace {

template <class T>
void sum_in_place(const Comm& comm, T* values, Index count) {
  if (comm.getSize() == 1) return;
  const std::vector<T> mine(values, values + count);
  Teuchos::reduceAll<int, T>(comm, Teuchos::REDUCE_SUM, static_cast<int>(count), mine.data(),
                             values);
}

}  // namespace

void sum(const Comm& comm, float* values, Index count) {
  sum_in_place(comm, values, count);
}

void sum(const Comm& comm, double* values, Index count) {
  sum_in_place(comm, values, count);
}

double maximum(const Comm& comm, double value) {
  double largest = value;
  if (comm.getSize() > 1) Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 1, &value, &largest);
  return largest;
}

std::vector<double> maxima(const Comm& comm, const std::vector<double>& values) {
  auto largest = values;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, static_cast<int>(values.size()), values.data(),
                     largest.data());
  return largest;
}

std::vector<Index> starts(const Comm& comm, Index count) {
  std::vector<Index> start(comm.getSize() + 1);
  comm.gatherAll(sizeof(Index), reinterpret_cast<const char*>(&count),
                 static_cast<int>(sizeof(Index)) * comm.getSize(),
                 reinterpret_cast<char*>(&start[1]));
  std::partial_sum(start.begin(), start.end(), start.begin());
  return start;
}

void broadcast(const Comm& comm, int root, void* data, std::size_t bytes) {
  constexpr std::size_t longest = std::size_t{1} << 30U;  // MPI counts in an int
  for (std::size_t done = 0; done < bytes; done += longest) {
    comm.broadcast(root, static_cast<int>(std::min(longest, bytes - done)),
                   static_cast<char*>(data) + done);
  }
}

#ifdef HAVE_TEUCHOS_MPI

int ranks_on_node(const Comm& comm) {
  int count = 1;
  if (comm.getSize() == 1) return count;
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(Teuchos::getRawMpiComm(comm), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &count);
  MPI_Comm_free(&node);
  return count;
}

void all_to_all(const Comm& comm, const void* source, const Pieces& sent, void* target,
                const Pieces& received) {
  if (MPI_Alltoallv(source, sent.counts.data(), sent.offsets.data(), MPI_INT32_T, target,
                    received.counts.data(), received.offsets.data(), MPI_INT32_T,
                    Teuchos::getRawMpiComm(comm)) != MPI_SUCCESS) {
    throw Error("MPI_Alltoallv failed");
  }
}

std::unique_ptr<FailureWatch> failure_watch(const Comm& comm, const Options& options) {
  return gsvds::mpi::failure_watch(Teuchos::getRawMpiComm(comm), options);
}

#else

std::unique_ptr<FailureWatch> failure_watch(const Comm& /*comm*/, const Options& /*options*/) {
  return nullptr;
}

int ranks_on_node(const Comm& /*comm*/) {
  return 1;
}

void all_to_all(const Comm& /*comm*/, const void* source, const Pieces& sent, void* target,
                const Pieces& received) {
  std::copy_n(static_cast<const char*>(source) + 4L * sent.offsets[0], 4L * sent.counts[0],
              static_cast<char*>(target) + 4L * received.offsets[0]);
}

#endif

void run_together(const Comm& comm, const std::function<void()>& work) {
  const auto failure = thrown_by(work);
  const int ranks = comm.getSize();
  const int first = ranks - static_cast<int>(maximum(comm, failure ? ranks - comm.getRank() : 0));
  if (first == ranks) return;

  Failure told = comm.getRank() == first ? Failure::of(failure) : Failure{};
  told.share([&](void* data, std::size_t bytes) { broadcast(comm, first, data, bytes); });
  if (failure) std::rethrow_exception(failure);
  told.raise(first);
}

}  // namespace gsvds::detail::tpetra
