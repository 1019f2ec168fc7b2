#pragma once

// How wide the block is, and whether it fits in memory.

#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/run/solve_context.hpp"

namespace gsvds::detail {

/// Asking the system how much memory is left is not worth it below this many bytes.
inline constexpr double trifling_bytes = 2e8;

inline bool is_structured(Method method) {
  return method != Method::Augmented && method != Method::Gram;
}

/// For LOBPCG after a start that has done most of the work.
inline Index usual_block_size(Index wanted) {
  return wanted + wanted / 3 + 4;
}

/// `size` is the number of values that the pair has.
Index choose_block_size(Index wanted, Index size, const SolveContext& context);

/// The sizes that the memory of a solve follows from.
struct Footprint {
  double rows;  ///< of the matrix whose largest values are sought
  double cols;
  double processes;
  double scalar_bytes;

  template <class Scalar>
  static Footprint of(const Request<Scalar>& request) {
    const auto& a = request.options.which == Which::Largest ? request.a : request.b;
    return {static_cast<double>(a.range.rows()), static_cast<double>(a.domain.rows()),
            static_cast<double>(a.domain.storage().processes()), sizeof(Scalar)};
  }

  /// On each process: the bases, the residuals and the work blocks, and the projected problem.
  double bytes(Index block_size) const;
};

/// How far a block of k columns may grow on a cluster.
Index largest_block(const Footprint& footprint, Index k, Index size, const SolveContext& context);

/// Throws InvalidInput, before anything large is allocated, if the blocks cannot fit in memory.
void require_memory(const Footprint& footprint, Index wanted, const SolveContext& context);

}  // namespace gsvds::detail
