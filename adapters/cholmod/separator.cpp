#include "separator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <queue>
#include <utility>

namespace gsvds::detail::cholmod {
namespace {

/// The least share of the vertices that each side keeps.
constexpr double balance = 0.3;

enum Side : char { Near, Far, Between };

struct Cut {
  std::vector<Side> sides;
  std::array<Index, 3> sizes{};

  void move(Vertex v, Side to) {
    --sizes[sides[v]];
    ++sizes[sides[v] = to];
  }
  double cost() const { return cost_of(sizes[Between], sizes[Near], sizes[Far]); }
  static double cost_of(double between, double near, double far) {
    return std::min(near, far) < balance * (near + far) || near * far == 0
               ? HUGE_VAL
               : between / std::sqrt(near * far);
  }
};

Cut at_best_level(const Levels& levels) {
  const Index n = levels.order.size();
  const auto cost = [&](std::size_t level) {
    const Index first = levels.starts[level], end = levels.starts[level + 1];
    return Cut::cost_of(end - first, first, n - end);
  };
  std::size_t best = 0;
  for (std::size_t level = 1; level + 1 < levels.starts.size(); ++level) {
    if (cost(level) < cost(best)) best = level;
  }
  Cut cut{std::vector<Side>(n, Far), {0, n, 0}};
  for (std::size_t place = 0; place < levels.starts[best + 1]; ++place) {
    cut.move(levels.order[place], place < levels.starts[best] ? Near : Between);
  }
  return cut;
}

/// Pushes the separator away from one side, a vertex at a time, each time the one that draws the
/// fewest others in. It goes on uphill for a while, and returns to the best cut that it passed.
bool push(const Graph& graph, Side grown, Cut& cut) {
  const Side shrunk = grown == Near ? Far : Near;
  std::vector<int> drawn(graph.size());
  std::priority_queue<std::pair<int, Vertex>> queue;
  const auto enter = [&](Vertex v) {
    for (const Vertex other : graph.around(v)) drawn[v] += cut.sides[other] == shrunk;
    queue.emplace(-drawn[v], v);
  };
  for (Vertex v = 0; v < graph.size(); ++v) {
    if (cut.sides[v] == Between) enter(v);
  }

  const double before = cut.cost();
  double best = before;
  std::vector<std::pair<Vertex, Side>> undo;
  const std::size_t patience = 4 * cut.sizes[Between];
  while (!queue.empty() && undo.size() < patience) {
    const Vertex v = queue.top().second;
    queue.pop();
    if (cut.sides[v] != Between) continue;
    undo.emplace_back(v, Between);
    cut.move(v, grown);
    for (const Vertex next : graph.around(v)) {
      if (cut.sides[next] != shrunk) continue;
      undo.emplace_back(next, shrunk);
      cut.move(next, Between);
      enter(next);
      for (const Vertex other : graph.around(next)) {
        if (cut.sides[other] == Between) queue.emplace(-(drawn[other] -= 1), other);
      }
    }
    if (cut.cost() < best) {
      best = cut.cost();
      undo.clear();
    }
  }
  for (; !undo.empty(); undo.pop_back()) cut.move(undo.back().first, undo.back().second);
  constexpr double worth_another_round = 0.99;
  return best < worth_another_round * before;
}

}  // namespace

std::vector<Vertex> find_separator(const Graph& graph) {
  const auto search = [&](Vertex root) {
    std::vector<char> closed(graph.size());
    return Levels::from(root, graph, closed);
  };
  // From a far end, and then from one across that direction.
  Cut best = at_best_level(search(graph.size() - 1));
  const auto between = std::find(best.sides.begin(), best.sides.end(), Between);
  Cut across = at_best_level(search(search(between - best.sides.begin()).order.back()));
  for (Cut* cut : {&best, &across}) {
    for (bool gains = std::isfinite(cut->cost()); gains;) {
      gains = push(graph, Near, *cut);
      gains = push(graph, Far, *cut) || gains;
    }
  }
  if (across.cost() < best.cost()) best = std::move(across);

  std::vector<Vertex> separator;
  for (Vertex v = 0; v < graph.size() && std::isfinite(best.cost()); ++v) {
    if (best.sides[v] == Between) separator.push_back(v);
  }
  return separator;
}

}  // namespace gsvds::detail::cholmod
