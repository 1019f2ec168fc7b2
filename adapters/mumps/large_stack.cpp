#include "large_stack.hpp"

#include <sys/mman.h>
#ifdef __GLIBC__
#include <ucontext.h>
#endif

namespace gsvds::detail::mumps {

LargeStack::LargeStack(std::size_t bytes)
    : bytes_(bytes),
      start_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                  MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)) {}

LargeStack::~LargeStack() {
  if (is_ready()) munmap(start_, bytes_);
}

bool LargeStack::is_ready() const {
  return start_ != MAP_FAILED;
}

void LargeStack::run(const std::function<void()>& work) const {
#ifdef __GLIBC__
  static thread_local const std::function<void()>* pending = nullptr;
  pending = &work;
  ucontext_t caller, callee;
  getcontext(&callee);
  callee.uc_stack.ss_sp = start_;
  callee.uc_stack.ss_size = bytes_;
  callee.uc_link = &caller;
  void (*const entry)() = [] { (*pending)(); };
  makecontext(&callee, entry, 0);
  swapcontext(&caller, &callee);
  pending = nullptr;
#else
  work();  // other C libraries cannot change stacks
#endif
}

}  // namespace gsvds::detail::mumps
