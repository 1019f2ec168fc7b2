#pragma once

#include <functional>

namespace gsvds::detail::host {

/// How many threads the host kernels use: OpenMP's count, so OMP_NUM_THREADS sets it.
int thread_count();

/// How many threads, up to `wanted`, leave half of what `ulimit` allows to the data; at least 1, or
/// 0 if BLAS could not even be loaded. For a program to call before its libraries are initialized.
int threads_within_limits(int wanted);

/// Under a `ulimit` on memory, takes what the threads and BLAS will need, or throws Error. OpenBLAS
/// would take it later, and try for ever if it were gone.
void reserve_for_threads();

/// Runs `work(0)` to `work(tasks - 1)` at once, with BLAS single-threaded inside. This is the one
/// place where host work is spread over threads.
void in_parallel(int tasks, const std::function<void(int task)>& work);

/// Runs a library's factorization, with the threads of BLAS and of its own OpenMP regions held back
/// unless it is large. CHOLMOD starts four for each supernode whatever the machine, and they fight
/// with those of BLAS, which costs a small factorization several times its work.
void with_threads_for(double flops, const std::function<void()>& work);

}  // namespace gsvds::detail::host
