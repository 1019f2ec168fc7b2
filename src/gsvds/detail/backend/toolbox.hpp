#pragma once

// What adapters lend to the solver. Every part is optional.

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "gsvds/detail/backend/chebyshev.hpp"
#include "gsvds/detail/backend/request.hpp"

namespace gsvds::detail {

/// An upper triangular R and a column order with (B P)^H (B P) + E = R^H R. E is zero but for the
/// last `nullity` diagonal entries, which complete a B without full column rank.
template <class Scalar>
struct TriangularFactor {
  CsrMatrix<Scalar> r;              ///< each row starts with its diagonal entry
  std::vector<std::int32_t> order;  ///< column j of B P is column order[j] of B
  Index nullity = 0;
  double condition = 1;  ///< an estimate for R with unit columns
  std::string name;
};

template <class Scalar>
using SharedFactor = std::shared_ptr<const TriangularFactor<Scalar>>;

/// Products with a matrix: Y = A X, A^H X, and A^H A X.
template <class Scalar>
struct Products {
  BlockMap<Scalar> apply;
  BlockMap<Scalar> apply_adjoint;
  BlockMap<Scalar> apply_gram;
};

/// The operator C = S^-H A^H A S^-1, and the recurrence of ChebyshevFilter on it, in place.
template <class Scalar>
struct FusedForm {
  BlockMap<Scalar> apply;
  std::function<void(const ChebyshevFilter&, const Block<Scalar>&)> filter;
};

/// With S = R P^T, so that B^H B = S^H S: Y = S^-1 X, S^-H X, and both. X may be Y.
template <class Scalar>
struct Solves {
  BlockMap<Scalar> inverse;
  BlockMap<Scalar> inverse_adjoint;
  BlockMap<Scalar> inverse_gram;
  std::function<FusedForm<Scalar>(const Entries<Scalar>& a)> fuse;
};

/// The matrix [-shift I, A; A^H, -shift B^H B], by its parts.
template <class Scalar>
struct ShiftedPencil {
  Block<Scalar> domain;  ///< prototypes of n and of m rows
  Block<Scalar> range;
  BlockMap<Scalar> a;
  BlockMap<Scalar> a_adjoint;
  BlockMap<Scalar> b_gram;    ///< also set for B = I
  Entries<Scalar> a_entries;  ///< both are set for `direct`
  Entries<Scalar> b_entries;
};

}  // namespace gsvds::detail

namespace gsvds {

template <class Scalar>
struct Toolbox {
  using Entries = detail::Entries<Scalar>;
  using Factor = detail::SharedFactor<Scalar>;
  using Pencil = detail::ShiftedPencil<Scalar>;

  detail::Products<Scalar> (*products)(const Entries& a) = nullptr;
  detail::Solves<Scalar> (*solves)(const Factor& factor) = nullptr;
  /// For B = I.
  detail::FusedForm<Scalar> (*fuse)(const Entries& a) = nullptr;

  /// Null where R would hold more than `max_entries`. Not collective.
  Factor (*factor)(const CsrMatrix<Scalar>& b, double max_entries) = nullptr;
  /// Y = (B^H B)^-1 X by Amesos2, X may be Y; empty where the factorization breaks down.
  detail::BlockMap<Scalar> (*amesos2_gram_solve)(const CsrMatrix<Scalar>& b,
                                                 const Options&) = nullptr;

  /// `direct` adds to `counts.factorizations`; `counts` outlives the function returned.
  detail::ShiftedSolve<Scalar> (*direct)(const Pencil&, const Options&, Counts& counts) = nullptr;
  detail::ShiftedSolve<Scalar> (*minres)(const Pencil&, const Options&) = nullptr;
};

}  // namespace gsvds
