#pragma once

// OpenBLAS takes memory for every thread while it is loaded, and hangs if `ulimit` refuses it. So
// before any library is initialized, the command starts itself anew with as many threads as fit.

namespace gsvds::cli {

/// Whether the user set OMP_NUM_THREADS, rather than nobody or the command itself.
bool user_chose_threads();

}  // namespace gsvds::cli
