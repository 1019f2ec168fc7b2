#pragma once

// Some operators size their workspace at the first block, and throw at any other width. Ifpack2's
// Chebyshev smoother in Trilinos 13.2 does, and so MueLu with it. No interface tells, so we try.

#include <functional>
#include <memory>
#include <typeinfo>

#include "gsvds/tpetra/collectives.hpp"

namespace gsvds::detail::tpetra {

/// What is known of the numbers of columns that one operator takes.
class BlockWidths {
 public:
  /// Applies the operator to `count` columns from `first`.
  using Product = std::function<void(Index first, Index count)>;

  /// Has `product` cover `cols` columns: all at once, or one by one if the operator, which is of
  /// this `type`, has refused a block. Collective.
  void apply(const Comm& comm, const std::type_info& type, Index cols, const Product& product);

 private:
  Index solve_ = 0;           ///< in which the rest was learnt
  Index widest_ = 0;          ///< that it has taken
  bool is_flexible_ = false;  ///< it has taken two widths above one
  bool refuses_blocks_ = false;
};

/// `failure_watch` for a whole solve. While it lasts, BlockWidths has its timeout.
std::unique_ptr<FailureWatch> solve_watch(const Comm& comm, const Options& options);

}  // namespace gsvds::detail::tpetra
