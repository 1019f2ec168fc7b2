#pragma once

// How rows are shared among threads.

#include <algorithm>

#include "gsvds/host/threads.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail::host {

/// How many threads this much `work`, in operations on vectors, is worth.
inline int tasks_for(Index rows, Index work) {
  constexpr Index worth_a_thread = 4000;  // a few microseconds, which waking it costs too
  constexpr Index fewest_rows = 64;
  return std::clamp<Index>(std::min(rows / fewest_rows, work / worth_a_thread), 1, thread_count());
}

template <class Scalar>
HostView<Scalar> row_range(HostView<Scalar> x, Index first, Index count) {
  return {x.data + first, count, x.cols, x.stride};
}

}  // namespace gsvds::detail::host
