#pragma once

#include <optional>
#include <vector>

#include "gsvds/detail/backend/hermitian_solver.hpp"
#include "gsvds/detail/backend/pencil_assembly.hpp"
#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {

/// Whether all rows of A, and of B, stay unknowns of their own, so that nothing of it is squared.
struct Unsquared {
  bool a = false;
  bool b = false;
};

/// The shifted pencil as a sparse Hermitian matrix. With A and B split into the rows that are
/// squared (1) and those that are not (2), and s the shift, it is
///
///     [ A1^H A1 / s - s B1^H B1    A2^H    B2^H  ]
///     [ A2                         -s I          ]
///     [ B2                                 I / s ]
///
/// Whatever the split, eliminating the border leaves (A^H A - s^2 B^H B) / s.
template <class Scalar>
class BorderedPencil {
 public:
  using Precise = typename HermitianSolver<Scalar>::Precise;

  /// Nothing if it would have more entries than `most_entries`. Both operands have to be stored.
  static std::optional<BorderedPencil> of(const Pair<Scalar>& pair, Unsquared unsquared,
                                          double most_entries);

  Index order() const { return parts_.of_a.rows; }
  /// The pattern of the upper triangle, without values.
  CsrMatrix<Scalar> upper() const {
    return {order(), order(), parts_.of_a.offsets, parts_.of_a.columns, {}};
  }
  std::vector<Precise> values(double shift) const;

  /// By Sylvester's law: how many values lie above the shift, the infinite ones included.
  Index values_above(Index negatives) const { return order() - negatives - parts_.border_of_b; }

  /// How many times the rounding of its entries the first block may be off.
  double roundings() const;

 private:
  PencilParts<Precise> parts_;
  bool has_common_null_space_ = false;
  std::vector<Index> pins_;  ///< may be empty even then
  Unsquared unsquared_;
};

}  // namespace gsvds::detail
