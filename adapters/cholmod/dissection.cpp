#include "dissection.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "separator.hpp"

namespace gsvds::detail::cholmod {
namespace {

/// Minimum degree orders a part of this size as well as more dissection would.
constexpr std::size_t smallest_part = 200;

struct Part {
  Graph graph;
  std::vector<Vertex> names;  ///< in the whole graph
  Index depth;
};

/// Adds the large components that are left without the `removed` vertices. They are numbered as a
/// search finds them, which keeps neighbours close in memory and ends at a far end.
void add_components(const Graph& graph, const std::vector<Vertex>& names, Index depth,
                    const std::vector<Vertex>& removed, std::vector<Part>& parts) {
  std::vector<char> closed(graph.size());
  for (const Vertex v : removed) closed[v] = 1;
  std::vector<Vertex> places(graph.size(), -1);
  for (Vertex root = 0; root < graph.size(); ++root) {
    if (closed[root] != 0) continue;
    const auto members = Levels::from(root, graph, closed).order;
    if (members.size() <= smallest_part) continue;
    Part& part = parts.emplace_back(Part{{}, {}, depth});
    for (std::size_t place = 0; place < members.size(); ++place) places[members[place]] = place;
    for (const Vertex v : members) {
      for (const Vertex other : graph.around(v)) {
        if (places[other] >= 0) part.graph.neighbours.push_back(places[other]);
      }
      part.graph.offsets.push_back(part.graph.neighbours.size());
      part.names.push_back(names[v]);
    }
  }
}

}  // namespace

std::vector<Index> dissect(const Graph& graph) {
  std::vector<Vertex> names(graph.size());
  std::iota(names.begin(), names.end(), 0);
  std::vector<Part> open;
  add_components(graph, names, 1, {}, open);

  std::vector<Index> depths(graph.size());
  Index deepest = 0;
  while (!open.empty()) {
    const Part part = std::move(open.back());
    open.pop_back();
    const auto separator = find_separator(part.graph);
    if (separator.empty()) continue;
    for (const Vertex v : separator) depths[part.names[v]] = part.depth;
    deepest = std::max(deepest, part.depth);
    add_components(part.graph, part.names, part.depth + 1, separator, open);
  }
  for (Index& depth : depths) depth = depth == 0 ? 0 : deepest + 1 - depth;
  return depths;
}

}  // namespace gsvds::detail::cholmod
