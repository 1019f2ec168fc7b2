#pragma once

#include <vector>

#include "graph.hpp"

namespace gsvds::detail::cholmod {

/// Few vertices that cut a connected graph into two sides of like size; none if none were found.
std::vector<Vertex> find_separator(const Graph& graph);

}  // namespace gsvds::detail::cholmod
