#include "library.hpp"

#include <dlfcn.h>

#include "own_symbols.hpp"

namespace gsvds::detail::mumps {

Library::Library(const char* path) : path_(path) {
  void* library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr || !bind_to_own_symbols(library)) return;
  entry_point_ = reinterpret_cast<decltype(entry_point_)>(dlsym(library, "dmumps_c"));
}

int Library::run(DMUMPS_STRUC_C& instance, int job) {
  const std::lock_guard lock(one_at_a_time_);
  instance.job = job;
  entry_point_(&instance);
  return instance.infog[0];
}

}  // namespace gsvds::detail::mumps
