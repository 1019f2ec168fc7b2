#pragma once

// A sparse matrix that stays dealt out by rows, as one process holds it.

#include <algorithm>
#include <any>
#include <functional>
#include <memory>
#include <vector>

#include "gsvds/csr_matrix.hpp"

namespace gsvds::detail {

template <class Scalar>
struct DistributedTools;

template <class Scalar>
struct LocalRows {
  /// Row i is this process's row i of a range block. The first `own_columns` columns are its rows
  /// of a domain block; the rest, the halo, belong to other processes. A row may be in any order.
  CsrMatrix<Scalar> matrix;
  Index own_columns = 0;
  /// The caller's global indices, which may have gaps. Those of the columns include the halo.
  std::vector<Index> row_ids;
  std::vector<Index> column_ids;
  std::any communicator;  ///< from the Tpetra adapter, a Teuchos::RCP<const Teuchos::Comm<int>>
  const DistributedTools<Scalar>* tools = nullptr;  ///< of the adapter that knows the communicator

  /// Whether it is square, and this process has the same rows of it as columns.
  bool has_own_diagonal() const {
    return std::equal(row_ids.begin(), row_ids.end(), column_ids.begin(),
                      column_ids.begin() + own_columns);
  }
};

template <class Scalar>
using SharedRows = std::shared_ptr<const LocalRows<Scalar>>;

/// Collective; gives null on every process or on none.
template <class Scalar>
using RowReader = std::function<SharedRows<Scalar>()>;

}  // namespace gsvds::detail
