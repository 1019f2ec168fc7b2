#pragma once

// Evidence that no wanted value was missed, which residuals alone cannot give.

#include <algorithm>
#include <cmath>
#include <vector>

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

}  // namespace gsvds::detail
