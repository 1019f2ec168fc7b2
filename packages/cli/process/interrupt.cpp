#include "process/interrupt.hpp"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <initializer_list>

namespace gsvds::cli {
namespace {

// Launchers and `timeout` signal both a process and its group, so one request can arrive twice.
constexpr std::int64_t echo_milliseconds = 1000;

std::atomic<std::int64_t> first_request{0};
static_assert(decltype(first_request)::is_always_lock_free);

void on_signal(int number) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const std::int64_t now = 1 + clock.tv_sec * std::int64_t{1000} + clock.tv_nsec / 1000000;
  std::int64_t first = 0;
  if (first_request.compare_exchange_strong(first, now) || now - first < echo_milliseconds) return;
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void catch_interrupts() {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a file size limit is an ordinary write error
  struct sigaction action = {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  for (const int number : {SIGINT, SIGTERM, SIGUSR1}) {
    // A shell's background job ignores SIGINT, and must go on doing so.
    struct sigaction previous = {};
    sigaction(number, nullptr, &previous);
    if (previous.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
}

bool interrupted() {
  return first_request != 0;
}

}  // namespace gsvds::cli
