#include "dissection.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "gsvds/host/threads.hpp"
#include "separator.hpp"

namespace gsvds::detail::cholmod {
namespace {

/// Minimum degree orders a part of this size as well as more dissection would.
constexpr std::size_t smallest_part = 200;

struct Part {
  Graph graph;
  std::vector<Vertex> names;  ///< in the whole graph
};

/// Adds the large components that are left without the `removed` vertices. They are numbered as a
/// search finds them, which keeps neighbours close in memory and ends at a far end.
void add_components(const Graph& graph, const std::vector<Vertex>& names,
                    const std::vector<Vertex>& removed, std::vector<Part>& parts) {
  std::vector<char> closed(graph.size());
  for (const Vertex v : removed) closed[v] = 1;
  std::vector<Vertex> places(graph.size(), -1);
  for (Vertex root = 0; root < graph.size(); ++root) {
    if (closed[root] != 0) continue;
    const auto members = Levels::from(root, graph, closed).order;
    if (members.size() <= smallest_part) continue;
    Part& part = parts.emplace_back();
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
  add_components(graph, names, {}, open);

  std::vector<Index> depths(graph.size());
  for (Index depth = 1; !open.empty(); ++depth) {
    const int tasks = std::min<Index>(host::thread_count(), open.size());
    std::vector<std::vector<Part>> next(tasks);
    host::in_parallel(tasks, [&](int task) {
      for (std::size_t i = task; i < open.size(); i += tasks) {
        const Part part = std::move(open[i]);
        const auto separator = find_separator(part.graph);
        for (const Vertex v : separator) depths[part.names[v]] = depth;
        if (!separator.empty()) add_components(part.graph, part.names, separator, next[task]);
      }
    });
    open.clear();
    for (auto& parts : next) std::move(parts.begin(), parts.end(), std::back_inserter(open));
  }
  const Index deepest = depths.empty() ? 0 : *std::max_element(depths.begin(), depths.end());
  for (Index& depth : depths) depth = depth == 0 ? 0 : deepest + 1 - depth;
  return depths;
}

}  // namespace gsvds::detail::cholmod
