#pragma once

#include <functional>

namespace gsvds::detail::host {

/// How many threads the host kernels use: OpenMP's count, so OMP_NUM_THREADS sets it.
int thread_count();

/// Runs `work(0)` to `work(tasks - 1)` at once, with BLAS single-threaded inside. This is the one
/// place where host work is spread over threads.
void in_parallel(int tasks, const std::function<void(int task)>& work);

/// Runs `work` with the threads of BLAS and of other libraries' OpenMP regions held back.
void on_one_thread(const std::function<void()>& work);

}  // namespace gsvds::detail::host
