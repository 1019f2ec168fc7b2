#pragma once

#include <functional>

namespace gsvds::detail::belos {

/// Runs `work` with `rand()` on a sequence of its own, and then resumes the program's where it was.
/// This holds where `rand` shares its state with `random`, as in the GNU C library.
void with_private_rand(unsigned seed, const std::function<void()>& work);

}  // namespace gsvds::detail::belos
