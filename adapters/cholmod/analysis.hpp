#pragma once

#include <memory>

#include "gsvds/detail/backend/entries.hpp"

namespace gsvds::detail::cholmod {

/// The ordering and the symbolic factors of one pattern, which serve any values on it.
struct Analysis {
  /// Starts afresh unless B has the pattern that was analyzed.
  template <class Wide>
  void require_pattern_of(const CsrMatrix<Wide>& b) {
    if (!have_same_pattern(pattern, b))
      *this = {{b.rows, b.cols, b.offsets, b.columns, {}}, {}, {}, {}};
  }

  CsrMatrix<double> pattern;
  std::shared_ptr<void> of_cholesky;  ///< CHOLMOD's
  std::shared_ptr<void> of_lu;        ///< UMFPACK's
  std::shared_ptr<void> of_weight;    ///< CHOLMOD's, where the matrix itself is factored
};

}  // namespace gsvds::detail::cholmod
