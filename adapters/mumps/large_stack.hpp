#pragma once

#include <cstddef>
#include <functional>

namespace gsvds::detail::mumps {

/// A stack for deep recursion on the calling thread, since MPI may be closed to any other. It takes
/// memory only as far as it is used.
class LargeStack {
 public:
  explicit LargeStack(std::size_t bytes);
  LargeStack(const LargeStack&) = delete;
  LargeStack& operator=(const LargeStack&) = delete;
  ~LargeStack();

  /// False if there was no room for it.
  bool is_ready() const;
  /// `work` must not throw.
  void run(const std::function<void()>& work) const;

 private:
  std::size_t bytes_;
  void* start_;
};

}  // namespace gsvds::detail::mumps
