#pragma once

#include <cstdint>

#include "gsvds/csr_matrix.hpp"
#include "simd.hpp"

namespace gsvds::detail::host {

/// Compressed rows by bare pointers, which stay in registers.
template <class Scalar>
struct SparseRows {
  const Index* offsets;
  const std::int32_t* columns;
  const Scalar* values;

  static SparseRows of(const CsrMatrix<Scalar>& a) {
    return {a.offsets.data(), a.columns.data(), a.values.data()};
  }

  /// Row i, less its first `skipped` entries, times X.
  template <class Row>
  GSVDS_KERNEL Row gather(Index i, const Row* x, Index skipped = 0) const {
    constexpr Index long_row = 12;  // it would wait on one chain of additions
    Index entry = offsets[i] + skipped;
    const Index end = offsets[i + 1];
    Row sum{};
    if (end - entry >= long_row) {
      Row second{}, third{}, fourth{};
      for (; entry + 4 <= end; entry += 4) {
        sum = sum + x[columns[entry]] * values[entry];
        second = second + x[columns[entry + 1]] * values[entry + 1];
        third = third + x[columns[entry + 2]] * values[entry + 2];
        fourth = fourth + x[columns[entry + 3]] * values[entry + 3];
      }
      sum = (sum + second) + (third + fourth);
    }
    for (; entry < end; ++entry) sum = sum + x[columns[entry]] * values[entry];
    return sum;
  }

  /// Adds the adjoint of the same times `weight` to Y.
  template <class Row>
  GSVDS_KERNEL void scatter(Index i, const Row& weight, Row* y, Index skipped = 0) const {
    const Row held = weight;
    for (Index entry = offsets[i] + skipped, end = offsets[i + 1]; entry < end; ++entry) {
      Row& target = y[columns[entry]];
      target = target + held * conjugate(values[entry]);
    }
  }
};

}  // namespace gsvds::detail::host
