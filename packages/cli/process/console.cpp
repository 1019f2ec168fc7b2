#include "process/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "gsvds/error.hpp"
#include "gsvds/options.hpp"

namespace gsvds::cli {
namespace {

constexpr const char* erase_line = "\r\033[K";
constexpr double refresh_seconds = 0.1;

// Unlike fmt::print, never throws: a closed standard error is no reason to lose a result.
void to_stderr(const std::string& text) {
  std::fputs(text.c_str(), stderr);
}

}  // namespace

void print(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) == EOF || std::fflush(stdout) == EOF) {
    throw Error(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
  }
}

void tell(const std::string& message) {
  to_stderr("gsvds: " + message + '\n');
}

ProgressDisplay::ProgressDisplay(std::optional<bool> wanted, Index triplets)
    : in_place_(isatty(STDERR_FILENO) == 1),
      enabled_(wanted.value_or(in_place_)),
      triplets_(triplets) {
  if (enabled_ && in_place_) to_stderr("setting up");
}

ProgressDisplay::~ProgressDisplay() {
  if (enabled_ && in_place_) to_stderr(erase_line);
}

void ProgressDisplay::show(const Progress& progress) {
  if (!enabled_ || progress.seconds < next_refresh_) return;
  if (in_place_) next_refresh_ = progress.seconds + refresh_seconds;
  const auto line = fmt::format("iteration {}: {}{} converged, residual {:.1e}, {:.1f} s",
                                progress.iteration, progress.converged,
                                triplets_ == all_values ? "" : fmt::format(" of {}", triplets_),
                                progress.residual, progress.seconds);
  to_stderr(in_place_ ? erase_line + line : line + '\n');
}

}  // namespace gsvds::cli
