#pragma once

// What adapters lend to the solver. Every part is optional.

#include <any>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/chebyshev.hpp"
#include "gsvds/detail/backend/regions.hpp"
#include "gsvds/detail/backend/request.hpp"

namespace gsvds::detail {

/// What is known of a factor S with S^H S = B^H B + E. E is zero but for the last `nullity`
/// rows of S, which complete a B without full column rank.
struct FactorFacts {
  Index nullity = 0;
  double entries = 0;
  const char* name = "";
  double error = 0;  ///< of ||S x|| as ||B x||, relative, where B is weakest
};

/// S = R P^T with an upper triangular R, or L R P^T where `l_adjoint` has rows.
template <class Scalar>
struct TriangularFactor : FactorFacts {
  CsrMatrix<Scalar> r;              ///< each row starts with its diagonal entry
  std::vector<std::int32_t> order;  ///< column j of B P is column order[j] of B
  CsrMatrix<Scalar> l_adjoint;      ///< like `r`
};

/// Products with a matrix: Y = A X, A^H X, and A^H A X.
template <class Scalar>
struct Products {
  BlockMap<Scalar> apply;
  BlockMap<Scalar> apply_adjoint;
  BlockMap<Scalar> apply_gram;
};

/// Y = p(C) X in one call, for C = S^-H A^H A S^-1.
template <class Scalar>
using FusedFilter =
    std::function<void(const Filter& p, const Block<Scalar>& x, const Block<Scalar>& y)>;

/// A factor ready to solve with: Y = S^-1 X, S^-H X, and both. X may be Y.
template <class Scalar>
struct Factor : FactorFacts {
  BlockMap<Scalar> inverse;
  BlockMap<Scalar> inverse_adjoint;
  BlockMap<Scalar> inverse_gram;
  std::function<FusedFilter<Scalar>(const Entries<Scalar>& a)> fuse;  ///< may be empty
  /// Zeroes these rows without the host, if it can. May be null.
  bool (*clear_rows)(const Block<Scalar>& y, Index first, Index end) = nullptr;
};

template <class Scalar>
struct ShiftedPencil;
template <class Scalar>
class HermitianSolver;

}  // namespace gsvds::detail

namespace gsvds {

template <class Scalar>
struct Toolbox {
  using Entries = detail::Entries<Scalar>;
  using DenseEntries = detail::DenseEntries<Scalar>;
  using Factor = detail::Factor<Scalar>;
  using TriangularFactor = detail::TriangularFactor<Scalar>;
  using Pencil = detail::ShiftedPencil<Scalar>;

  // Products with a stored matrix.

  detail::Products<Scalar> (*products)(const Entries& a) = nullptr;
  detail::Products<Scalar> (*dense_products)(const DenseEntries& a) = nullptr;
  /// Polynomials of A^H A, for B = I.
  detail::FusedFilter<Scalar> (*fuse)(const Entries& a) = nullptr;

  // Solves with B^H B, and the rank of B.

  /// Nothing where the factor would hold more than `max_entries`. Not collective.
  std::optional<TriangularFactor> (*factor)(const CsrMatrix<Scalar>& b,
                                            double max_entries) = nullptr;
  /// The same for a kept solver. It leaves in `analysis` what may serve the next B of this pattern.
  std::optional<TriangularFactor> (*refactor)(const CsrMatrix<Scalar>& b, double max_entries,
                                              std::any& analysis) = nullptr;
  /// The same for a weight M in place of B^H B. `analysis` may be null. Throws Indefinite, which
  /// calls it `name`.
  std::optional<TriangularFactor> (*factor_weight)(const CsrMatrix<Scalar>& m, double max_entries,
                                                   std::any* analysis, const char* name) = nullptr;
  Factor (*solves)(TriangularFactor factor) = nullptr;
  /// Unless `exact`, it may leave an `error` that a few steps of LOBPCG make up for.
  Factor (*dense_factor)(const DenseEntries& b, bool exact) = nullptr;
  /// Y = (B^H B)^-1 X with no factor to show, X may be Y; empty where that breaks down.
  detail::BlockMap<Scalar> (*amesos2_gram_solve)(const CsrMatrix<Scalar>& b,
                                                 const Options&) = nullptr;
  /// The dimension of the null space; it may be too low where a factor would exceed `max_entries`.
  Index (*nullity)(const CsrMatrix<Scalar>& b, double max_entries) = nullptr;

  // Solves with the shifted pencil.

  /// For a shift above the spectrum, where it is definite; otherwise as `factor_weight`. It throws
  /// Indefinite at the first pivot that is not positive.
  std::optional<TriangularFactor> (*factor_definite)(const CsrMatrix<Scalar>& k, double max_entries,
                                                     std::any& analysis) = nullptr;
  /// `direct` adds to `counts.factorizations`; `counts` outlives the function returned.
  detail::ShiftedSolve<Scalar> (*direct)(const Pencil&, const Options&, Counts& counts) = nullptr;
  detail::ShiftedSolve<Scalar> (*minres)(const Pencil&, const Options&) = nullptr;
  /// With inertia, for Hermitian matrices with the pattern of this upper triangle. Not collective.
  std::unique_ptr<detail::HermitianSolver<Scalar>> (*hermitian_solver)(
      const CsrMatrix<Scalar>& upper) = nullptr;

  // Where it all runs.

  detail::Regions regions;
  /// Its products and solves run on a device, and `map_columns` copies to the host and back.
  bool is_for_device = false;

  // A factor is of no use without the means to solve with it, or to apply its matrix.
  bool can_factor() const { return factor != nullptr && solves != nullptr && products != nullptr; }
  bool has_dense_kernels() const { return dense_products != nullptr && dense_factor != nullptr; }
};

}  // namespace gsvds
