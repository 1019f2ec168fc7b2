#include "gsvds/detail/support/memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The number that follows `key` in a file of /proc or /sys; the first one if there is no key.
double read_number(const std::string& path, const std::string& key, double otherwise) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());
  std::string word;
  while (!key.empty() && file >> word && word != key) {
  }
  double number = 0;
  return file >> number ? number : otherwise;
}

double machine_memory() {
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  return 1024 * read_number("/proc/meminfo", "MemAvailable:", physical / 1024);
}

/// The tightest limit on the path from this process's control group to the root.
double control_group_limit() {
  double limit = read_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", unlimited);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.rfind("0::/", 0) != 0) continue;
    for (std::string path = line.substr(3);; path.erase(path.rfind('/'))) {
      limit = std::min(limit, read_number("/sys/fs/cgroup" + path + "/memory.max", "", unlimited));
      if (path.empty()) break;
    }
  }
  return limit;
}

double in_use(const std::string& key) {
  return 1024 * read_number("/proc/self/status", key, 0);
}

template <class Resource>
double left_under(Resource resource, const std::string& key) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return unlimited;
  return static_cast<double>(limit.rlim_cur) - in_use(key);
}

}  // namespace

double available_memory(int sharers) {
  return std::max(
      0.0,
      std::min({machine_memory() / sharers, control_group_limit() / sharers - in_use("RssAnon:"),
                left_under(RLIMIT_AS, "VmSize:"), left_under(RLIMIT_DATA, "VmData:")}));
}

std::string format_bytes(double bytes) {
  const char* unit = "bytes";
  for (const char* larger : {"kB", "MB", "GB", "TB", "PB", "EB"}) {
    if (bytes < 999.5) break;
    bytes /= 1000;
    unit = larger;
  }
  return text(bytes, ' ', unit);
}

}  // namespace gsvds::detail
