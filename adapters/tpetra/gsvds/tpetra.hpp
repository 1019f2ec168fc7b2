#pragma once

// The solver on Tpetra. Blocks are Tpetra::MultiVector. An operator is any Tpetra::Operator that
// has a transpose, any RowMatrix, a MultiVector, or an RCP of one of these. The caller initializes
// Kokkos, and MPI if the maps use it.

#include "gsvds/solve.hpp"
#include "gsvds/tpetra/conversions.hpp"
#include "gsvds/tpetra/gram_inverse.hpp"
#include "gsvds/tpetra/multi_vector.hpp"
#include "gsvds/tpetra/operator.hpp"
#include "gsvds/tpetra/snapshots.hpp"
#include "gsvds/tpetra/solve.hpp"
