#pragma once

#include <dmumps_c.h>

#include <mutex>

namespace gsvds::detail::mumps {

/// One build of MUMPS. It is loaded on its own, so that the program can have another: it shows the
/// program none of its symbols, and takes only BLAS, MPI and the allocator from there.
class Library {
 public:
  explicit Library(const char* path);

  bool is_loaded() const { return entry_point_ != nullptr; }
  const char* path() const { return path_; }

  /// Has MUMPS do a job on this instance, and returns its error code, which is negative for a
  /// failure.
  int run(DMUMPS_STRUC_C& instance, int job);

 private:
  const char* path_;
  decltype(&dmumps_c) entry_point_ = nullptr;
  std::mutex one_at_a_time_;  ///< its instances share Fortran module variables
};

}  // namespace gsvds::detail::mumps
