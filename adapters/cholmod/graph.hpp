#pragma once

#include <cstdint>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds::detail::cholmod {

using Vertex = std::int32_t;

/// Undirected, without loops.
struct Graph {
  std::vector<Index> offsets = {0};
  std::vector<Vertex> neighbours;

  struct Range {
    const Vertex* first;
    const Vertex* last;
    const Vertex* begin() const { return first; }
    const Vertex* end() const { return last; }
  };

  Vertex size() const { return static_cast<Vertex>(offsets.size()) - 1; }
  Range around(Vertex v) const {
    return {neighbours.data() + offsets[v], neighbours.data() + offsets[v + 1]};
  }
};

/// Breadth-first search.
struct Levels {
  std::vector<Vertex> order;        ///< the vertices found
  std::vector<std::size_t> starts;  ///< of each level in that order, and the end

  /// Finds only vertices that are not `closed`, and closes them.
  static Levels from(Vertex root, const Graph& graph, std::vector<char>& closed) {
    Levels levels{{root}, {0}};
    auto& order = levels.order;
    closed[root] = 1;
    for (std::size_t next = 0, end = 1; next < order.size();) {
      for (const Vertex v : graph.around(order[next])) {
        if (closed[v] == 0) order.push_back(v);
        closed[v] = 1;
      }
      if (++next < end) continue;
      levels.starts.push_back(end);
      end = order.size();
    }
    return levels;
  }
};

}  // namespace gsvds::detail::cholmod
