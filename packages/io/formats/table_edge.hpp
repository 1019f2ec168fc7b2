#pragma once

// Labels that are numbers, such as wavelengths or the numbers of samples, show only by comparison.

#include <vector>

namespace gsvds::io::detail {

/// Fewer numbers rise or fall by chance more often than once in 360 times.
inline constexpr std::size_t telling_length = 6;

/// The first row or column of a table, and what it is compared with.
struct Edge {
  std::vector<double> first, second;
  /// The largest magnitude outside `first`.
  double largest_other = 0;
};

/// Whether `first` is an axis or a list of identifiers, and the rest is not. Structured matrices
/// such as Toeplitz's or Hilbert's pass, since their second line is like the first.
bool looks_like_labels(const Edge& edge, bool is_row);

/// Whether it is worth a remark that `first` was taken as numbers.
bool may_be_labels(const Edge& edge);

}  // namespace gsvds::io::detail
