#include "gsvds/detail/solve/block_size.hpp"

#include <algorithm>

#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {

Index choose_block_size(Index wanted, Index size, const SolveContext& context) {
  const auto& options = context.options();
  Index k = options.block_size < wanted ? 0 : std::min(options.block_size, size);
  if (k == 0 && options.preconditioner == Preconditioner::Auto && is_structured(options.method)) {
    k = usual_block_size(wanted);
  } else if (k == 0) {
    k = (3 * wanted + 1) / 2;
  }
  // Where the search space would fill the problem, one dense SVD is all there is to do.
  const bool is_large = 3 * k <= size && (size > tuning::small_problem ||
                                          options.preconditioner != Preconditioner::Auto);
  return context.as_published() || is_large ? std::min(k, size) : size;
}

double Footprint::bytes(Index block_size) const {
  const double k = block_size, basis = std::min(3 * k, cols);
  return scalar_bytes * ((rows + cols) * (basis + 3 * k) / processes + 12 * basis * basis);
}

Index largest_block(const Footprint& footprint, Index k, Index size, const SolveContext& context) {
  if (context.as_published()) return k;
  Index largest = std::min(size, std::max(3 * k, k + 256));
  if (footprint.bytes(largest) < trifling_bytes) return largest;
  const double memory = context.memory();
  while (largest > k && footprint.bytes(largest) > memory / 2) largest = largest * 3 / 4;
  return std::max(largest, k);
}

void require_memory(const Footprint& footprint, Index wanted, const SolveContext& context) {
  const auto rows = static_cast<Index>(footprint.rows), cols = static_cast<Index>(footprint.cols);
  const Index k = choose_block_size(wanted, std::min(rows, cols), context);
  const double needed = footprint.bytes(k);
  if (needed < trifling_bytes) return;
  if (const double memory = context.memory(); needed > memory) {
    throw InvalidInput(text("the problem is too large: blocks of ", k, " vectors of ", rows,
                            " and ", cols, " rows need ", format_bytes(needed), " of memory, and ",
                            format_bytes(memory), " is available"));
  }
}

}  // namespace gsvds::detail
