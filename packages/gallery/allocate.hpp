#pragma once

#include <cstdint>
#include <limits>
#include <string>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/gallery.hpp"

namespace gsvds::gallery::detail {

inline constexpr Index max_extent = std::numeric_limits<std::int32_t>::max();

inline void require_range(const std::string& name, Index value, Index least,
                          Index most = max_extent) {
  if (value >= least && value <= most) return;
  throw InvalidInput(name + " must lie between " + std::to_string(least) + " and " +
                     std::to_string(most) + ", but is " + std::to_string(value));
}

/// A matrix with no row filled yet and room for `per_row` entries in each. `workspace` counts the
/// further doubles that its construction needs.
inline Matrix allocate(Index rows, Index cols, Index per_row, double workspace = 0) {
  require_range("the number of rows", rows, 1);
  require_range("the number of columns", cols, 1);
  const double bytes = static_cast<double>(rows) * (8 + 12.0 * per_row) + 8 * workspace;
  if (const double memory = gsvds::detail::available_memory(); bytes > memory) {
    using gsvds::detail::format_bytes;
    throw InvalidInput("a " + std::to_string(rows) + " x " + std::to_string(cols) +
                       " matrix of this kind needs " + format_bytes(bytes) + " of memory, but " +
                       format_bytes(memory) + " are available");
  }
  Matrix a;
  a.rows = rows;
  a.cols = cols;
  a.offsets.reserve(rows + 1);
  a.columns.reserve(rows * per_row);
  a.values.reserve(rows * per_row);
  return a;
}

inline void add_entry(Matrix& a, Index column, double value) {
  a.columns.push_back(static_cast<std::int32_t>(column));
  a.values.push_back(value);
}

inline void end_row(Matrix& a) {
  a.offsets.push_back(static_cast<Index>(a.values.size()));
}

}  // namespace gsvds::gallery::detail
