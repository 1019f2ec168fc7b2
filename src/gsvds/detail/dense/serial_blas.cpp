#include "gsvds/detail/dense/serial_blas.hpp"

extern "C" {
[[gnu::weak]] int openblas_get_parallel();
[[gnu::weak]] int openblas_get_num_threads();
[[gnu::weak]] void openblas_set_num_threads(int);
[[gnu::weak]] int omp_get_max_threads();
[[gnu::weak]] void omp_set_num_threads(int);
}

namespace gsvds::detail {

SerialBlas::SerialBlas(double flops) {
  constexpr double flops_for_threads = 1e9;  // longer than the system lets a thread wait
  constexpr int own_pool = 1;
  if (flops > flops_for_threads) return;
  if (openblas_get_parallel != nullptr && openblas_get_parallel() == own_pool) {
    in_pool_ = openblas_get_num_threads();
    if (in_pool_ > 1) openblas_set_num_threads(1);
  }
  if (omp_get_max_threads != nullptr && omp_set_num_threads != nullptr) {
    of_openmp_ = omp_get_max_threads();
    if (of_openmp_ > 1) omp_set_num_threads(1);
  }
}

SerialBlas::~SerialBlas() {
  if (in_pool_ > 1) openblas_set_num_threads(in_pool_);
  if (of_openmp_ > 1) omp_set_num_threads(of_openmp_);
}

}  // namespace gsvds::detail
