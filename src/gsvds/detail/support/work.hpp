#pragma once

// A measure of the work that a solve has done, by which a route knows when to give way. It comes
// from sizes and never from a clock, so every process and every run agree on it. The unit is about
// the time of one sparse entry in a product with one column.

#include <cstdint>

namespace gsvds::detail {

/// The work of a multiplication and an addition within a product of dense matrices.
inline constexpr double dense_operation = 0.08;
/// That of a call that does next to nothing.
inline constexpr double call_overhead = 300;

/// Of this thread, ever.
inline std::uint64_t& work_done() {
  static thread_local std::uint64_t work = 0;
  return work;
}

/// Only for what every process does alike.
inline void add_work(double work) {
  work_done() += static_cast<std::uint64_t>(work + call_overhead);
}

/// One pass over blocks of so many columns, and the product of an X and a Y of that width.
inline void add_block_work(double rows, double x_columns, double y_columns) {
  constexpr double pass = 0.4;
  add_work(rows * (pass * (x_columns + y_columns) + dense_operation * x_columns * y_columns));
}

/// The work of LAPACK's SVD with vectors. An eigenproblem takes half of it.
inline double svd_work(double rows, double cols) {
  const double least = rows < cols ? rows : cols, most = rows + cols - least;
  return least * least * (0.15 * least + 0.25 * most + 70);
}

}  // namespace gsvds::detail
