// Open MPI's plug-ins leak, and LeakSanitizer can match them to tests/mpi_leaks.supp only while
// they are loaded. The other way, to record whole stacks, makes the tests over ten times slower.
#include <dlfcn.h>

int dlclose(void* /*handle*/) noexcept {
  return 0;
}
