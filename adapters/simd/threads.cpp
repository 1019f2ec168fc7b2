#include "gsvds/host/threads.hpp"

#include <dlfcn.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <memory>
#include <numeric>
#include <vector>

#include "gsvds/detail/dense/serial_blas.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "team_size.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

extern "C" {
[[gnu::weak]] void* blas_memory_alloc(int);
[[gnu::weak]] void blas_memory_free(void*);
}

namespace gsvds::detail::host {
namespace {

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

#ifdef _OPENMP
/// After a fork, GCC's OpenMP waits for threads that only the parent has. So they are ended first,
/// and each process starts new ones when it needs them. A BLAS built on OpenMP uses the same ones.
void end_idle_threads() {
  omp_pause_resource_all(omp_pause_soft);
#ifdef __clang__  // our OpenMP is then LLVM's, but that of the BLAS may still be GCC's
  if (void* gnu = dlopen("libgomp.so.1", RTLD_LAZY | RTLD_NOLOAD)) {
    if (void* pause = dlsym(gnu, "omp_pause_resource_all")) {
      reinterpret_cast<decltype(&omp_pause_resource_all)>(pause)(omp_pause_soft);
    }
    dlclose(gnu);
  }
#endif
}

[[maybe_unused]] const int fork_handler = pthread_atfork(end_idle_threads, nullptr, nullptr);
#endif

/// OpenBLAS maps one buffer for each thread when it is loaded, and one for each thread that is in a
/// call at the same time. It keeps them all. This is their size on x86-64; elsewhere it is less.
constexpr std::size_t blas_buffer_mib = 128;
/// Asked for on top of a buffer: a thread's stack, usually 8 MiB, and the libraries' small needs.
constexpr std::size_t margin_mib = 16;

bool blas_buffers_are_limited() {
  const auto is_limited = [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  };
  return blas_memory_alloc != nullptr && (is_limited(RLIMIT_DATA) || is_limited(RLIMIT_AS));
}

bool has_room_for(std::size_t mib) {
  const std::size_t bytes = mib << 20U;
  void* trial = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

void reserve_blas_buffers(int threads) {
  std::vector<std::unique_ptr<void, void (*)(void*)>> buffers;
  for (int thread = 0; thread < threads; ++thread) {
    if (!has_room_for(blas_buffer_mib + margin_mib * (thread + 1))) {
      throw Error(text("the memory limit (ulimit -d or -v) is too low: OpenBLAS needs another ",
                       (blas_buffer_mib + margin_mib) * (threads - thread), " MiB to work",
                       threads > 1 ? "; raise it, or lower OMP_NUM_THREADS" : ""));
    }
    buffers.emplace_back(blas_memory_alloc(0), blas_memory_free);
  }
#ifdef _OPENMP
#pragma omp parallel  // maps the stacks
  {
#pragma omp barrier
  }
#endif
}

}  // namespace

int thread_count() {
#ifdef _OPENMP
  return omp_in_parallel() != 0 ? 1 : omp_get_max_threads();
#else
  return 1;
#endif
}

int threads_within_limits(int wanted) {
  if (!blas_buffers_are_limited()) return wanted;
  constexpr std::size_t mib_for_a_thread = 2 * blas_buffer_mib + margin_mib;
  for (int threads = wanted; threads > 1; --threads) {
    if (has_room_for(2 * mib_for_a_thread * threads)) return threads;
  }
  return has_room_for(blas_buffer_mib + margin_mib) ? 1 : 0;
}

void reserve_for_threads() {
  static std::atomic<int> reserved_for{0};
  const int threads = thread_count();
  if (threads <= reserved_for) return;
  if (blas_buffers_are_limited()) reserve_blas_buffers(threads);
  reserved_for = threads;
}

void in_parallel(int tasks, const std::function<void(int task)>& work) {
  reserve_for_threads();
  if (tasks == 0) return;
  if (tasks == 1) return work(0);
  static thread_local TeamSize team_size;
  const double start = seconds_now();
  const int team = team_size.of(thread_count(), start);
  const SerialBlas serial_blas;
  std::vector<std::exception_ptr> failures(tasks);
  std::vector<double> seconds(tasks);
#ifdef _OPENMP
#pragma omp parallel for schedule(static, 1) num_threads(team)
#endif
  for (int task = 0; task < tasks; ++task) {
    const double begun = seconds_now();
    try {
      work(task);
    } catch (...) {
      failures[task] = std::current_exception();
    }
    seconds[task] = seconds_now() - begun;
  }
  if (team > 1) {
    team_size.observe(team, start, seconds_now(),
                      std::accumulate(seconds.begin(), seconds.end(), 0.0),
                      *std::max_element(seconds.begin(), seconds.end()));
  }
  for (const auto& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

void with_threads_for(double flops, const std::function<void()>& work) {
  constexpr double flops_for_a_thread = 2e10;
  if (thread_count() > 1 && flops > flops_for_a_thread) return work();
  const SerialBlas serial_blas;
#ifdef _OPENMP
  // A region that names its number of threads ignores every setting but the nesting limit.
  struct Restore {
    int levels = omp_get_max_active_levels();
    ~Restore() { omp_set_max_active_levels(levels); }
  } const restore;
  omp_set_max_active_levels(0);
#endif
  work();
}

}  // namespace gsvds::detail::host
