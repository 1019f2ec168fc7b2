#pragma once

// Evidence that no wanted value was missed, which residuals alone cannot give.

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsvds/detail/krylov/block_lanczos.hpp"
#include "gsvds/detail/prepare/gram_form.hpp"
#include "gsvds/detail/problem/ceiling_test.hpp"
#include "gsvds/detail/problem/scalar_lanczos.hpp"
#include "gsvds/detail/run/accuracy.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {

/// A random block of width b finds b values that lie closer together than its residuals can tell,
/// and with all but a small risk, any others. So it has missed none unless it found b such: b
/// adjacent values with this `spread`, the first of which has this `residual`.
inline bool may_hide_copies(double spread, double residual) {
  return !(error_analysis::accepted_risk * spread > residual);
}

/// Whether `op`, on the vectors orthogonal to the orthonormal `known`, is shown to have no
/// eigenvalue above `ceiling` by at most so many steps from fresh columns.
template <class Scalar>
bool stays_below(double ceiling, const BlockMap<Scalar>& op, const Block<Scalar>& known,
                 GramForm<Scalar>& form, Index columns, Index most_steps) {
  auto& space = form.space();
  const Index shortfalls = form.pair().metric().shortfalls();
  const auto start = space.create(columns);
  form.randomize(start);
  space.project_out(known, start);
  const double rows = form.pair().metric().rows_of_sample(start, space.dimension());
  const auto beside_known = [&](const Block<Scalar>& x, const Block<Scalar>& y) {
    op(x, y);
    space.project_out(known, y);
  };
  ScalarLanczos<Scalar> lanczos(space, beside_known, start);
  CeilingTest test(ceiling, rows, columns);
  auto verdict = CeilingTest::Verdict::Open;
  while (verdict == CeilingTest::Verdict::Open && lanczos.steps() < most_steps) {
    lanczos.step();
    if (form.context().poll_interrupt() || form.pair().metric().shortfalls() > shortfalls)
      return false;
    verdict = test.observe(lanczos.matrices());
  }
  return verdict == CeilingTest::Verdict::Holds;
}

/// By Sylvester's law, `op` has no eigenvalue above a ceiling beside the first `wanted` Ritz
/// vectors of a `basis`, if the Schur complement of the others has none. That has a far wider gap
/// than the last wanted value. The residuals of the Ritz pairs are in the orthonormal block `next`.
template <class Scalar>
bool complement_stays_below(double ceiling, const BlockMap<Scalar>& op,
                            const RitzPairs<Scalar>& ritz, Index wanted, const Block<Scalar>& basis,
                            const Block<Scalar>& next, GramForm<Scalar>& form, Index columns,
                            Index most_steps) {
  const auto coupling =
      ritz.residuals * tabulate<Scalar>(ritz.size(), next.cols(), [&](Index i, Index j) {
        const double gap = ceiling - ritz.values[i];
        return i >= wanted && gap > 0
                   ? conjugate(ritz.residuals(j, i)) / static_cast<Real<Scalar>>(gap)
                   : 0;
      });
  const BlockMap<Scalar> complement = [&](const Block<Scalar>& x, const Block<Scalar>& y) {
    op(x, y);
    y.multiply(next, coupling * inner(next, form.space().apply_metric(x)), 1);
  };
  return stays_below(ceiling, complement, basis, form, columns, most_steps);
}

}  // namespace gsvds::detail
