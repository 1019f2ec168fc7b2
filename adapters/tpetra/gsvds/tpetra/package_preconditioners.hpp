#pragma once

// Ifpack2 and MueLu as preconditioners for a real matrix. All of it is collective.

#include <any>

#include "gsvds/tpetra/gram_matrix.hpp"

namespace gsvds::detail::tpetra {

/// Whether this build has it.
bool has_package(GramPreconditioner package);

/// `parameters` is empty, or a Teuchos::ParameterList. Where that leaves the choice, the package
/// only sets the preconditioner up, and the tuned kernels apply it.
template <class Real>
struct Packages {
  static RowPreconditioner<Real> ifpack2(const Teuchos::RCP<Matrix>& matrix,
                                         const std::any& parameters, bool is_definite);

  /// A node has `equations` rows. Without `null_vectors` the constants stand for them.
  static RowPreconditioner<Real> muelu(const Teuchos::RCP<Matrix>& matrix,
                                       const std::any& parameters, bool is_definite, int equations,
                                       const DenseMatrix<double>& null_vectors);
};

}  // namespace gsvds::detail::tpetra
