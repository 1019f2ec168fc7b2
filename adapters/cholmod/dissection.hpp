#pragma once

#include <vector>

#include "graph.hpp"

namespace gsvds::detail::cholmod {

/// Nested dissection. Returns a stage for each vertex, from 0 on: a separator's is later than all
/// that it separates.
///
/// METIS would do this, but it takes as long as the factorization, and it takes over the signal
/// handlers and the random numbers of the whole process.
std::vector<Index> dissect(const Graph& graph);

}  // namespace gsvds::detail::cholmod
