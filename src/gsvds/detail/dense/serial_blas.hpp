#pragma once

namespace gsvds::detail {

/// While it lives, BLAS runs this thread's calls on this thread alone. Its own threads wait for one
/// another at every step, which costs a small call more than they save, and many times that beside
/// a busy core.
class SerialBlas {
 public:
  /// For a call of so many operations; it does nothing for a large one.
  explicit SerialBlas(double flops = 0);
  SerialBlas(const SerialBlas&) = delete;
  SerialBlas& operator=(const SerialBlas&) = delete;
  ~SerialBlas();

 private:
  int in_pool_ = 1;
  int of_openmp_ = 1;
};

}  // namespace gsvds::detail
