#pragma once

// Tries a sparse factor against B itself.

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/host/rank_rules.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail::cholmod {

/// Y = R^-1 Y.
template <class Wide>
void substitute(const CsrMatrix<Wide>& r, std::vector<Wide>& y) {
  for (Index i = r.rows - 1; i >= 0; --i) {
    Wide rest = y[i];
    for (Index entry = r.offsets[i + 1] - 1; entry > r.offsets[i]; --entry) {
      rest -= r.values[entry] * y[r.columns[entry]];
    }
    y[i] = rest / r.values[r.offsets[i]];
  }
}

/// Y = R^-H Y.
template <class Wide>
void substitute_adjoint(const CsrMatrix<Wide>& r, std::vector<Wide>& y) {
  for (Index i = 0; i < r.rows; ++i) {
    const Wide known = y[i] /= conjugate(r.values[r.offsets[i]]);
    for (Index entry = r.offsets[i] + 1; entry < r.offsets[i + 1]; ++entry) {
      y[r.columns[entry]] -= conjugate(r.values[entry]) * known;
    }
  }
}

/// x = S^-1 y, and the lengths that go with it.
template <class Wide>
struct Trial : host::Probe {
  std::vector<Wide> vector;
};

template <class Wide>
struct Prober {
  const CsrMatrix<Wide>& b;
  const std::vector<double>& lengths;  ///< of its columns
  const TriangularFactor<Wide>& factor;

  Trial<Wide> solve(std::vector<Wide> y) const {
    host::Probe squares{0, 0, 0};
    for (const Wide entry : y) squares.y += std::norm(entry);
    substitute_adjoint(factor.l_adjoint, y);
    substitute(factor.r, y);
    std::vector<Wide> x(b.cols);
    for (Index i = 0; i < b.cols; ++i) {
      x[factor.order[i]] = y[i];
      squares.x += std::norm(y[i] * lengths[factor.order[i]]);
    }
    for (Index i = 0; i < b.rows; ++i) {
      Wide sum = 0;
      for (Index entry = b.offsets[i]; entry < b.offsets[i + 1]; ++entry) {
        sum += b.values[entry] * x[b.columns[entry]];
      }
      squares.b_x += std::norm(sum);
    }
    return {{std::sqrt(squares.y), std::sqrt(squares.x), std::sqrt(squares.b_x)}, std::move(x)};
  }

  /// One step of inverse iteration, on the columns taken for independent, finds where B is weakest,
  /// and so where its factor is least true.
  Trial<Wide> weakest() const {
    auto y = random(0);
    substitute_adjoint(factor.r, y);
    substitute(factor.l_adjoint, y);
    std::fill(y.end() - factor.nullity, y.end(), Wide{0});
    return solve(std::move(y));
  }

  /// A vector of what the factor takes for the null space.
  Trial<Wide> null_vector() const { return solve(random(b.cols - factor.nullity)); }

  std::vector<Wide> random(Index first) const {
    std::vector<Wide> y(b.cols);
    for (Index i = first; i < b.cols; ++i) y[i] = random_real(0, i, 0) * lengths[factor.order[i]];
    return y;
  }
};

}  // namespace gsvds::detail::cholmod
