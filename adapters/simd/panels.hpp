#pragma once

// A panel is a few columns stored row by row, a row to a SIMD vector. A sparse kernel on a panel
// reads each matrix entry once for all its columns, and needs no gather.

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/host/allocation.hpp"
#include "gsvds/host/threads.hpp"
#include "gsvds/traits.hpp"
#include "simd.hpp"

namespace gsvds::detail::host {

/// The memory for each thread's panels.
class Workspace {
 public:
  /// The kernels of one solve share one, which goes with the last of them.
  static std::shared_ptr<Workspace> shared() {
    static thread_local std::weak_ptr<Workspace> current;
    auto workspace = current.lock();
    if (!workspace) current = workspace = std::make_shared<Workspace>();
    return workspace;
  }

  void reserve(int tasks, std::size_t bytes) {
    if (bytes > bytes_) buffers_.clear();
    bytes_ = std::max(bytes_, bytes);
    while (static_cast<int>(buffers_.size()) < tasks) buffers_.push_back(allocate(bytes_));
  }
  void* of(int task) const { return buffers_[task].get(); }

 private:
  std::vector<std::shared_ptr<void>> buffers_;
  std::size_t bytes_ = 0;
};

struct Panel {
  Index first;
  int count;
  int bytes;  ///< of the vectors that hold it
};

/// Equal shares for each thread, in the widest vectors that they fill. The last columns come first,
/// since a filter gives them the highest degrees.
inline std::vector<Panel> plan_panels(Index columns, int lane_bytes, int threads) {
  std::vector<Panel> panels;
  while (columns > 0) {
    const Index share = (columns + threads - 1) / threads;
    int bytes = narrowest_vector;
    while (bytes < widest_vector() && bytes < share * lane_bytes) bytes *= 2;
    for (int thread = 0; thread < threads && columns > 0; ++thread) {
      const int count = std::min<Index>(columns, bytes / lane_bytes);
      panels.push_back({columns -= count, count, bytes});
    }
  }
  return panels;
}

/// Calls `kernel(rows, first, count)` for the columns of each panel, where `rows` points to room
/// for `room` packs of `Lane`. `entries` is the work for each column.
template <class Lane, class Kernel>
void for_each_panel(Index columns, Index room, Index entries, Workspace& workspace,
                    const Kernel& kernel) {
  constexpr Index worth_a_thread = 2000;
  const int threads = entries < worth_a_thread ? 1 : thread_count();
  const auto panels = plan_panels(columns, sizeof(Real<Lane>), threads);
  if (panels.empty()) return;
  const int tasks = std::min<int>(threads, panels.size());
  workspace.reserve(tasks, room * panels[0].bytes * (is_complex<Lane> ? 2 : 1));
  std::atomic<std::size_t> next = 0;
  in_parallel(tasks, [&](int task) {
    for (std::size_t p = next++; p < panels.size(); p = next++) {
      with_vectors(panels[p].bytes, [&](auto width) GSVDS_KERNEL {
        using Row = Pack<Lane, decltype(width)::value>;
        kernel(static_cast<Row*>(workspace.of(task)), panels[p].first, panels[p].count);
      });
    }
  });
}

/// Makes a block operation of `kernel(x, y)`, which keeps its workspace between calls.
template <class Scalar, class Kernel>
BlockMap<Scalar> on_whole_columns(Kernel kernel) {
  return [kernel, held = Workspace::shared()](const Block<Scalar>& x, const Block<Scalar>& y) {
    y.map_columns(x, [&](HostView<const Scalar> from, HostView<Scalar> to, Index /*first*/) {
      kernel(from, to);
    });
  };
}

template <class Row>
GSVDS_KERNEL inline void clear(Row* rows, Index count) {
  for (Index i = 0; i < count; ++i) rows[i] = Row{};
}

/// Rows are moved between the two layouts in tiles that stay in the nearest cache.
constexpr Index tile = 64;

/// Row i of X goes to `rows[i]`; lanes beyond its columns become zero.
template <class Row, class Scalar>
GSVDS_KERNEL inline void pack(HostView<const Scalar> x, Row* rows) {
  for (Index start = 0; start < x.rows; start += tile) {
    const Index end = std::min(start + tile, x.rows);
    if (x.cols < Row::lanes) clear(rows + start, end - start);
    for (int lane = 0; lane < x.cols; ++lane) {
      const Scalar* column = &x(0, lane);
      for (Index i = start; i < end; ++i) {
        rows[i].set(lane, static_cast<decltype(rows->get(0))>(column[i]));
      }
    }
  }
}

template <class Row, class Scalar>
GSVDS_KERNEL inline void unpack(const Row* rows, HostView<Scalar> y) {
  for (Index start = 0; start < y.rows; start += tile) {
    const Index end = std::min(start + tile, y.rows);
    for (int lane = 0; lane < y.cols; ++lane) {
      Scalar* column = &y(0, lane);
      for (Index i = start; i < end; ++i) column[i] = rows[i].get(lane);
    }
  }
}

template <class Scalar>
HostView<Scalar> row_range(HostView<Scalar> x, Index first, Index count) {
  return {x.data + first, count, x.cols, x.stride};
}

}  // namespace gsvds::detail::host
