#pragma once

// Inexact Krylov methods: Simoncini and Szyld, SIAM J. Sci. Comput. 25 (2003).

#include <algorithm>
#include <cmath>

#include "gsvds/detail/krylov/ritz_goals.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {

/// The relative error that the next products of a Lanczos run of this width may have.
///
/// A Ritz vector takes of the columns still to come only about its residual over its gap, and so no
/// more of their errors. The solves with M may therefore lose the digits that the residuals gain.
inline double allowed_product_error(const RitzStatus& now, Index width) {
  const auto next = static_cast<std::size_t>(now.wanted + width - 1);
  if (next >= now.values.size() || !(now.values[now.wanted - 1] > 0)) return 0;
  const double gap = 1 - now.values[next] / now.values[now.wanted - 1];
  return std::min(error_analysis::relaxed_share * gap * std::exp(-now.excess),
                  error_analysis::most_relaxed);
}

}  // namespace gsvds::detail
