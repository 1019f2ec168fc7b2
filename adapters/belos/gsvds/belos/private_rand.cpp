#include "gsvds/belos/private_rand.hpp"

#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <mutex>

namespace gsvds::detail::belos {

void with_private_rand(unsigned seed, const std::function<void()>& work) {
  static std::mutex one_at_a_time;
  static std::array<std::int32_t, 32> state;  // the size of the C library's own
  const std::lock_guard lock(one_at_a_time);
  const auto resume = [](char* previous) { setstate(previous); };
  const std::unique_ptr<char, decltype(resume)> programs_state(
      initstate(seed, reinterpret_cast<char*>(state.data()), sizeof state), resume);
  work();
}

}  // namespace gsvds::detail::belos
