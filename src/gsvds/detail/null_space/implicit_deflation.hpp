#pragma once

// Null spaces of so many dimensions that a basis would outweigh the matrices.

#include <algorithm>
#include <optional>

#include "gsvds/detail/null_space/null_projector.hpp"

namespace gsvds::detail {

/// A dense product passes so many numbers in the time of one sparse entry.
constexpr double dense_speed = 4;

/// The numbers in a basis of the null space of a factor, and in its image.
template <class Scalar>
double basis_size(const FactorFacts& factor, const ScaledOperator<Scalar>& a) {
  return static_cast<double>(factor.nullity) * (a.range.rows() + a.domain.rows());
}

/// Whether a basis of the null space of a factor, and its image, are small beside what there is.
template <class Scalar>
bool is_worth_a_basis(const FactorFacts& factor, const ScaledOperator<Scalar>& a) {
  constexpr Index few = 32;         // as many vectors as any solve holds
  constexpr double trifling = 1e6;  // numbers
  const double held = factor.entries + stored_entries(a);
  return factor.nullity <= few || basis_size(factor, a) <= std::max(trifling, dense_speed * held);
}

/// The pair with its exclusions, or nothing if no way is found, or none that beats a basis of
/// moderate size. `factor` is that of B.
template <class Scalar>
std::optional<Pair<Scalar>> deflate_implicitly(Pair<Scalar> pair, const Factor<Scalar>& factor,
                                               const Toolbox<Scalar>& toolbox,
                                               SolveContext& context);

}  // namespace gsvds::detail
