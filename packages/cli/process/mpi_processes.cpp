#include <dlfcn.h>
#include <mpi.h>
#include <omp.h>
#include <sched.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <numeric>

#include "gsvds/detail/support/failure.hpp"
#include "gsvds/error.hpp"
#include "gsvds/mpi/waiting.hpp"
#include "process/console.hpp"
#include "process/processes.hpp"
#include "process/thread_limit.hpp"

namespace gsvds::cli {
namespace {

using detail::mpi::SideChannel;
using detail::mpi::sleep_until_done;

/// Gives each rank its share of the cores that the ranks of its node may run on.
void share_cores() {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 1;
  MPI_Comm_size(node, &ranks);
  cpu_set_t cores{};
  sched_getaffinity(0, sizeof cores, &cores);
  MPI_Allreduce(MPI_IN_PLACE, &cores, sizeof cores, MPI_BYTE, MPI_BOR, node);
  MPI_Comm_free(&node);
  if (user_chose_threads()) return;

  const int threads = std::clamp(CPU_COUNT(&cores) / ranks, 1, omp_get_max_threads());
  omp_set_num_threads(threads);
  // OpenBLAS built on pthreads keeps a count of its own.
  if (void* set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) {
    reinterpret_cast<void (*)(int)>(set_threads)(threads);
  }
}

/// MPI counts in int.
void in_pieces(std::size_t bytes, const std::function<void(std::size_t done, int count)>& move) {
  constexpr std::size_t most = 1U << 30U;
  for (std::size_t done = 0; done < bytes; done += most) {
    move(done, static_cast<int>(std::min(most, bytes - done)));
  }
}

struct Runtime {
  Runtime() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  }
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime() { MPI_Finalize(); }
};

class MpiProcesses final : public Processes {
 public:
  MpiProcesses() { share_cores(); }

  bool uses_mpi() const override { return true; }
  int rank() const override { return work_.rank(); }
  int size() const override { return work_.size(); }

  void on_first(const std::function<void()>& work) override {
    const auto error = is_first() ? detail::thrown_by(work) : nullptr;
    int failed = error ? 1 : 0;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibcast(&failed, 1, MPI_INT, 0, work_.comm(), &request);
    sleep_until_done(request);
    if (error) std::rethrow_exception(error);
    if (failed != 0) throw Error("the first rank failed");
  }

  double maximum(double value) override {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, work_.comm());
    return value;
  }

  std::vector<std::byte> gather(const void* items, std::size_t count, std::size_t size) override {
    const int mine = static_cast<int>(count);
    std::vector<int> counts(work_.size());
    MPI_Gather(&mine, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, work_.comm());
    std::vector<int> starts(work_.size() + 1);
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
    std::vector<std::byte> all(starts.back() * size);
    MPI_Datatype item = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(static_cast<int>(size), MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Gatherv(items, mine, item, all.data(), counts.data(), starts.data(), item, 0, work_.comm());
    MPI_Type_free(&item);
    return all;
  }

  int fail(int status, const std::string& message) override {
    MPI_Request everyone = MPI_REQUEST_NULL;
    MPI_Ibarrier(failures_.comm(), &everyone);
    if (!sleep_until_done(everyone, 3)) failures_.abort(status, message);
    if (is_first()) tell(message);
    MPI_Bcast(&status, 1, MPI_INT, 0, failures_.comm());
    return status;
  }

 private:
  void broadcast(void* data, std::size_t bytes) override {
    MPI_Bcast(data, static_cast<int>(bytes), MPI_BYTE, 0, work_.comm());
  }

  void send(int rank, const void* data, std::size_t bytes) override {
    in_pieces(bytes, [&](std::size_t done, int count) {
      MPI_Send(static_cast<const std::byte*>(data) + done, count, MPI_BYTE, rank, 0, work_.comm());
    });
  }

  void receive(void* data, std::size_t bytes) override {
    in_pieces(bytes, [&](std::size_t done, int count) {
      MPI_Recv(static_cast<std::byte*>(data) + done, count, MPI_BYTE, 0, 0, work_.comm(),
               MPI_STATUS_IGNORE);
    });
  }

  Runtime runtime_;
  SideChannel work_{MPI_COMM_WORLD};
  SideChannel failures_{MPI_COMM_WORLD};  ///< apart, since a failure can come in mid-collective
};

}  // namespace

std::unique_ptr<Processes> join_processes() {
  // Set by Open MPI's launcher, by MPICH's and its relatives', and by srun.
  for (const char* variable : {"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"}) {
    if (std::getenv(variable) != nullptr) return std::make_unique<MpiProcesses>();
  }
  return std::make_unique<Processes>();
}

}  // namespace gsvds::cli
