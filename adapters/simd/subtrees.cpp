#include "subtrees.hpp"

#include <algorithm>
#include <numeric>

#include "shares.hpp"

namespace gsvds::detail::host {
namespace {

struct Tree {
  std::vector<std::int32_t> parents;  ///< a root is its own
  std::vector<Index> weights;         ///< the entries of each node's whole subtree
};

/// The crown gets the nodes that weigh over `limit`, and the thread with least so far the heaviest
/// subtree left. Returns the entries on the longest path: the crown's and the busiest thread's.
Index deal(const Tree& tree, Index entries, Index limit, Subtrees& subtrees) {
  const auto& [parents, weights] = tree;
  std::vector<std::int32_t> roots;
  for (std::size_t i = 0; i < parents.size(); ++i) {
    const bool is_topmost = weights[parents[i]] > limit || parents[i] == static_cast<Index>(i);
    if (weights[i] <= limit && is_topmost) roots.push_back(i);
  }
  std::stable_sort(roots.begin(), roots.end(),
                   [&](auto i, auto j) { return tree.weights[i] > tree.weights[j]; });
  auto& owners = subtrees.owners;
  owners.assign(parents.size(), Subtrees::crown);
  std::vector<Index> loads(subtrees.tasks);
  for (const auto root : roots) {
    owners[root] = std::min_element(loads.begin(), loads.end()) - loads.begin();
    loads[owners[root]] += weights[root];
  }
  for (Index i = static_cast<Index>(parents.size()) - 1; i >= 0; --i) {
    if (owners[i] == Subtrees::crown) owners[i] = owners[parents[i]];
  }
  return entries - std::accumulate(loads.begin(), loads.end(), Index{0}) +
         *std::max_element(loads.begin(), loads.end());
}

}  // namespace

Subtrees Subtrees::of(const std::vector<Index>& offsets, const std::vector<std::int32_t>& columns) {
  const Index n = static_cast<Index>(offsets.size()) - 1, entries = offsets.back();
  Subtrees serial{0, std::vector<std::int32_t>(n, crown)};
  const int tasks = tasks_for(n, entries);
  if (tasks == 1) return serial;

  Tree tree{std::vector<std::int32_t>(n), std::vector<Index>(n)};
  for (Index i = 0; i < n; ++i) {
    const auto first = columns.begin() + offsets[i] + 1, end = columns.begin() + offsets[i + 1];
    tree.parents[i] = first < end ? *std::min_element(first, end) : i;
    tree.weights[i] += offsets[i + 1] - offsets[i];
    if (first < end) tree.weights[tree.parents[i]] += tree.weights[i];
  }

  // Smaller subtrees are dealt more evenly, but leave a larger crown.
  constexpr double least_saving = 0.9;
  Subtrees best = serial, trial{tasks, {}};
  auto shortest = static_cast<Index>(least_saving * entries);
  for (const Index pieces : {1, 2, 4}) {
    if (const Index path = deal(tree, entries, entries / tasks / pieces, trial); path < shortest) {
      shortest = path;
      best = trial;
    }
  }

  // An entry that cancelled exactly can have cut the tree where rows still depend on each other.
  for (Index i = 0; i < n; ++i) {
    for (Index entry = offsets[i]; entry < offsets[i + 1]; ++entry) {
      const auto reached = best.owners[columns[entry]];
      if (reached != crown && reached != best.owners[i]) return serial;
    }
  }
  return best;
}

}  // namespace gsvds::detail::host
