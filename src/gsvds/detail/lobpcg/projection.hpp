#pragma once

// The small problems of one iteration: the Rayleigh-Ritz step and the IHL update.

#include <vector>

#include "gsvds/detail/dense/graded_svd.hpp"
#include "gsvds/detail/dense/lapack.hpp"

namespace gsvds::detail {

template <class Scalar>
struct Projection {
  using Matrix = DenseMatrix<Scalar>;

  /// The structured Galerkin condition: the SVD of H = S_U^H A S_W, from the positive eigenvectors
  /// of `augmented(h)`.
  static Svd<Scalar> by_eigenproblem(const Matrix& h);

  /// The Jordan-Wielandt matrix in the basis [S_U, S_U; S_W, -S_W] / sqrt(2), for a square H.
  static Matrix augmented(const Matrix& h);

  /// Coefficients of the directions that keep old approximations in the search space.
  struct History {
    Matrix coefficients;
    std::vector<Index> independent;  ///< the columns that do not depend on earlier ones
  };

  /// The improved Hetmaniuk-Lehoucq trick. The first k columns of the unitary `ritz` give the new
  /// approximations; the old ones to remember are the basis vectors `remembered`.
  static History history(const Matrix& ritz, Index k, const std::vector<Index>& remembered);
};

/// The members of both sorted lists.
std::vector<Index> common_indices(const std::vector<Index>& a, const std::vector<Index>& b);

}  // namespace gsvds::detail
