#pragma once

// From Tpetra's matrices to the levels of the tuned multigrid cycle. All of it is collective.

#include "gsvds/host/multigrid.hpp"
#include "gsvds/tpetra/gram_matrix.hpp"

namespace gsvds::detail::tpetra {

/// The most rows of a coarsest matrix that every rank inverts.
inline constexpr Index largest_inverted = 1024;

template <class Real>
struct GridLevels {
  using Level = host::GridLevel<Real>;

  /// A level that smooths for the next. The last has no prolongator, and is solved if it is small.
  static Level smoothing(const Matrix& matrix, const Matrix* prolongator, bool is_definite);
};

}  // namespace gsvds::detail::tpetra
