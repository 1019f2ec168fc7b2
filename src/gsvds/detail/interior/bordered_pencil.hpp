#pragma once

#include <optional>
#include <vector>

#include "gsvds/detail/problem/pair.hpp"
#include "gsvds/detail/problem/pencil_share.hpp"

namespace gsvds::detail {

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

  /// Nothing if it would not fit in memory. Collective.
  static std::optional<BorderedPencil> of(const Pair<Scalar>& pair, Unsquared unsquared,
                                          Holding holding, SolveContext& context);

  const PencilShare<Scalar>& share() const { return share_; }
  /// Those of this process's share.
  std::vector<Precise> values(double shift) const;

  /// By Sylvester's law: how many values lie above the shift, the infinite ones included.
  Index values_above(Index negatives) const { return without_border_of_b_ - negatives; }

  /// How many times the rounding of its entries the first block may be off.
  double roundings() const;

 private:
  PencilShare<Scalar> share_;
  Index without_border_of_b_ = 0;  ///< the other unknowns, of all processes
  bool has_common_null_space_ = false;
  bool is_pinned_ = false;      ///< may be false even then
  std::vector<Index> lowered_;  ///< the own columns whose diagonal entries make up for that space
  Unsquared unsquared_;
};

}  // namespace gsvds::detail
