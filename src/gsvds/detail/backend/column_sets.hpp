#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numeric>
#include <vector>

#include "gsvds/csr_matrix.hpp"

namespace gsvds::detail {

/// The sets of columns that the nonzero entries of a matrix's rows connect. A set floats if all its
/// rows sum to zero, as in a gradient or an incidence matrix: the constants on it are a null
/// vector. The rows show that exactly, however their weights differ.
class ColumnSets {
 public:
  /// `epsilon` is the precision in which B was given.
  template <class Scalar>
  ColumnSets(const CsrMatrix<Scalar>& b, double epsilon) : parents_(b.cols), is_anchored_(b.cols) {
    constexpr double roundings = 2;  // of an entry that was itself computed
    std::iota(parents_.begin(), parents_.end(), 0);
    for (Index i = 0; i < b.rows; ++i) {
      std::complex<double> sum = 0;
      double size = 0;
      std::int32_t set = -1;
      for (Index k = b.offsets[i]; k < b.offsets[i + 1]; ++k) {
        if (b.values[k] == Scalar{0}) continue;
        set = set < 0 ? last_of_set(b.columns[k]) : join(set, last_of_set(b.columns[k]));
        sum += b.values[k];
        size += std::abs(b.values[k]);
      }
      if (std::abs(sum) > roundings * epsilon * size) is_anchored_[set] = true;
    }
  }

  std::int32_t last_of_set(std::int32_t j) {
    while (parents_[j] != j) j = parents_[j] = parents_[parents_[j]];
    return j;
  }
  bool floats(std::int32_t j) { return !is_anchored_[last_of_set(j)]; }

 private:
  std::int32_t join(std::int32_t one, std::int32_t other) {
    const std::int32_t last = parents_[std::min(one, other)] = std::max(one, other);
    is_anchored_[last] = is_anchored_[one] || is_anchored_[other];
    return last;
  }

  std::vector<std::int32_t> parents_;
  std::vector<bool> is_anchored_;  ///< at the last column of each set
};

}  // namespace gsvds::detail
