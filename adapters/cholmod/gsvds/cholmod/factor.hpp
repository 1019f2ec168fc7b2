#pragma once

#include "gsvds/detail/backend/toolbox.hpp"

namespace gsvds::detail::cholmod {

/// Toolbox::factor: the first that is faithful to B of UMFPACK's factors of a square B, CHOLMOD's
/// of B^H B, and the R of SuiteSparseQR, which also reveals the rank.
template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor(const CsrMatrix<Scalar>& b, double max_entries);

/// Toolbox::refactor.
template <class Scalar>
std::optional<TriangularFactor<Scalar>> refactor(const CsrMatrix<Scalar>& b, double max_entries,
                                                 std::any& analysis);

/// Toolbox::factor_weight, by CHOLMOD.
template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor_weight(const CsrMatrix<Scalar>& m,
                                                      double max_entries, std::any* analysis,
                                                      const char* name);

/// Toolbox::factor_definite, by CHOLMOD.
template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor_definite(const CsrMatrix<Scalar>& k,
                                                        double max_entries, std::any& analysis);

/// Y = K^-1 X by UMFPACK's factors and the host's kernels, for `double` or its complex. X may be Y.
/// Empty where K is singular, far from symmetric in pattern, or its factors are too large.
template <class Wide>
RowKernel<Wide> inverse(const CsrMatrix<Wide>& k, double max_entries);

/// Toolbox::nullity: from the pattern and the sizes of the entries where those tell, and otherwise
/// from a factor.
template <class Scalar>
Index nullity(const CsrMatrix<Scalar>& b, double max_entries);

}  // namespace gsvds::detail::cholmod
