#pragma once

// Gives every rank a copy of a distributed sparse matrix.

#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/tpetra/collectives.hpp"

namespace gsvds::detail::tpetra {

/// Whether a copy on every rank fits and pays. Collective, with one answer for all.
bool can_replicate(const Comm& comm, Index rows, Index cols, Index my_entries, Index scalar_bytes);

/// Collective. `mine` has the whole matrix's column numbers, and its row i is row `row_numbers[i]`
/// of the `rows` in all. Rows that several ranks hold are added up.
template <class Scalar>
CsrMatrix<Scalar> replicate(const Comm& comm, CsrMatrix<Scalar> mine,
                            std::vector<Index> row_numbers, Index rows);

/// Sorts each row by column, and adds up repeated entries.
template <class Scalar>
void sort_rows(CsrMatrix<Scalar>& a);

}  // namespace gsvds::detail::tpetra
