#pragma once

#include <mpi.h>

#include <memory>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/hermitian_solver.hpp"

namespace gsvds::detail::mumps {

/// For the sum of the ranks' Hermitian matrices, by the parallel MUMPS. Unknown i of `upper` is
/// unknown `numbers[i]` of the sum, and rank r owns those from `starts[r]` to `starts[r + 1]`. A
/// solve reads and writes only the rows of unknowns that this rank owns.
///
/// Null if a rank cannot load the library. All is collective but the solver's destructor.
template <class Scalar>
std::unique_ptr<HermitianSolver<Scalar>> parallel_solver(const CsrMatrix<Scalar>& upper,
                                                         const std::vector<Index>& numbers,
                                                         const std::vector<Index>& starts,
                                                         MPI_Comm comm);

}  // namespace gsvds::detail::mumps
