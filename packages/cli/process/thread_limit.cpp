#include "process/thread_limit.hpp"

#include <sched.h>
#include <sys/auxv.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "gsvds/host/threads.hpp"
#include "run.hpp"

namespace gsvds::cli {
namespace {

// Neither getenv nor the streams work yet in this part of the file.

constexpr const char* openmp_count = "OMP_NUM_THREADS";
constexpr const char* openblas_count = "OPENBLAS_NUM_THREADS";
constexpr const char* own_choice = "GSVDS_CHOSE_THREADS";

bool sets(std::string_view entry, std::string_view name) {
  return entry.substr(0, entry.find('=')) == name && entry.size() > name.size();
}

/// 0 if the variable holds no count.
int count_in(char** environment, std::string_view name) {
  for (char** entry = environment; *entry != nullptr; ++entry) {
    if (sets(*entry, name)) return std::max(std::atoi(*entry + name.size() + 1), 0);
  }
  return 0;
}

int usable_cores() {
  cpu_set_t cores{};
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

/// Returns only if it fails.
void restart(char** arguments, char** environment, int threads, bool is_own_choice) {
  std::vector<std::string> settings;
  for (const std::string name : {openmp_count, openblas_count}) {
    settings.push_back(name + '=' + std::to_string(threads));
  }
  if (is_own_choice) settings.push_back(std::string(own_choice) + "=1");
  std::vector<char*> entries;
  for (char** entry = environment; *entry != nullptr; ++entry) {
    if (!sets(*entry, openmp_count) && !sets(*entry, openblas_count)) entries.push_back(*entry);
  }
  for (auto& setting : settings) entries.push_back(setting.data());
  entries.push_back(nullptr);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the system gives the program's path so
  execve(reinterpret_cast<const char*>(getauxval(AT_EXECFN)), arguments, entries.data());
}

void fit_threads(int /*count*/, char** arguments, char** environment) {
  const int chosen = count_in(environment, openmp_count);
  // Left to itself, OpenBLAS provides for every core, even those that this process may not use.
  const int wanted = std::max(chosen > 0 ? chosen : static_cast<int>(sysconf(_SC_NPROCESSORS_CONF)),
                              count_in(environment, openblas_count));
  const int fitting = detail::host::threads_within_limits(wanted);
  if (fitting == wanted) return;
  if (fitting > 0) {
    restart(arguments, environment, std::min(fitting, chosen > 0 ? chosen : usable_cores()),
            chosen == 0);
  }
  std::fputs("gsvds: the memory limit (ulimit -d or -v) is too low to load OpenBLAS\n", stderr);
  std::_Exit(Failure);
}

#ifdef __GLIBC__  // other C libraries pass no arguments to these functions
[[gnu::used, gnu::section(".preinit_array")]]
#else
[[maybe_unused]]
#endif
constexpr auto before_the_libraries = &fit_threads;

}  // namespace

bool user_chose_threads() {
  return std::getenv(openmp_count) != nullptr && std::getenv(own_choice) == nullptr;
}

}  // namespace gsvds::cli
