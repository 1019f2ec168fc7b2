#pragma once

#include <algorithm>
#include <cmath>

#include "gsvds/detail/krylov/ritz_goals.hpp"

namespace gsvds::detail {

/// The relative error that the next products of a Lanczos run of this width may have.
///
/// A Ritz vector takes of the columns still to come only about its residual over its gap, and so no
/// more of their errors. The solves with M may therefore lose the digits that the residuals gain.
inline double allowed_product_error(const RitzStatus& now, Index width) {
  constexpr double share = 0.3;     // of the goal, which the errors may take
  constexpr double largest = 1e-3;  // keeps the Ritz values beyond the wanted ones meaningful
  const auto next = static_cast<std::size_t>(now.wanted + width - 1);
  if (next >= now.values.size() || !(now.values[now.wanted - 1] > 0)) return 0;
  const double gap = 1 - now.values[next] / now.values[now.wanted - 1];
  return std::min(share * gap * std::exp(-now.excess), largest);
}

}  // namespace gsvds::detail
