#include "gsvds/host/threads.hpp"

#include <exception>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

extern "C" {
[[gnu::weak]] int openblas_get_parallel();
[[gnu::weak]] int openblas_get_num_threads();
[[gnu::weak]] void openblas_set_num_threads(int);
}

namespace gsvds::detail::host {
namespace {

/// A BLAS threaded by OpenMP notices a parallel region by itself. OpenBLAS with its own pool of
/// threads has to be told.
class SerialBlas {
 public:
  SerialBlas() {
    constexpr int own_pool = 1;
    if (openblas_get_parallel == nullptr || openblas_get_parallel() != own_pool) return;
    threads_ = openblas_get_num_threads();
    if (threads_ > 1) openblas_set_num_threads(1);
  }
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas() {
    if (threads_ > 1) openblas_set_num_threads(threads_);
  }

 private:
  int threads_ = 1;
};

}  // namespace

int thread_count() {
#ifdef _OPENMP
  return omp_in_parallel() != 0 ? 1 : omp_get_max_threads();
#else
  return 1;
#endif
}

void in_parallel(int tasks, const std::function<void(int task)>& work) {
  if (tasks == 0) return;
  if (tasks == 1) return work(0);
  const SerialBlas serial_blas;
  std::vector<std::exception_ptr> failures(tasks);
#ifdef _OPENMP
#pragma omp parallel for schedule(static, 1)
#endif
  for (int task = 0; task < tasks; ++task) {
    try {
      work(task);
    } catch (...) {
      failures[task] = std::current_exception();
    }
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
    int threads = omp_get_max_threads();
    int levels = omp_get_max_active_levels();
    ~Restore() {
      omp_set_num_threads(threads);
      omp_set_max_active_levels(levels);
    }
  } const restore;
  omp_set_num_threads(1);
  omp_set_max_active_levels(0);
#endif
  work();
}

}  // namespace gsvds::detail::host
