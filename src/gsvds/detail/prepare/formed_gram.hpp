#pragma once

// A^H A as a dense matrix. With few columns beside its rows, that is cheaper to form and apply than
// A itself. It only starts the iteration, whose Rayleigh-Ritz step on A restores what squaring
// costs.

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>

#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/problem/pair.hpp"
#include "gsvds/detail/support/work.hpp"

namespace gsvds::detail {

/// In the unit of work.hpp.
struct GramCosts {
  double forming;
  double saving;  ///< by each product with a few columns

  /// Nothing where it cannot be formed, or would save nothing.
  template <class Scalar>
  static std::optional<GramCosts> of(const ScaledOperator<Scalar>& a) {
    const double m = a.range.rows(), n = a.domain.rows();
    if (!a.is_stored() || a.domain.storage().processes() > 1) return std::nullopt;
    const double product =
        a.dense ? 2 * tuning::dense_entry * m * n : 2.0 * a.entries->values.size() + m;
    const double saving = product - tuning::dense_entry * n * n;
    if (saving < product / 2) return std::nullopt;
    const double sums =
        a.dense ? tuning::gram_operation * m * n * n / 2
                : row_pairs(*a.entries) + tuning::gram_row_work * a.entries->values.size();
    return GramCosts{tuning::gram_entry_work * n * n + sums, saving};
  }
};

template <class Scalar>
DenseEntries<Scalar> formed_gram(const StoredForm<Scalar>& a) {
  const Index n = a.dense ? a.dense.cols() : a.entries->cols;
  const auto gram = std::make_shared<DenseMatrix<Scalar>>(n, n);
  auto& g = *gram;
  if (a.dense) {
    Lapack<Scalar>::herk(a.dense.stored, view_of(g),
                         a.dense.is_adjoint ? Form::Plain : Form::Adjoint);
    for (Index j = 0; j < n; ++j) {
      for (Index i = 0; i < j; ++i) g(j, i) = conjugate(g(i, j));
    }
  } else {
    // One column at a time, which then stays in cache.
    const CsrMatrix<Scalar>&rows = *a.entries, columns = transpose(rows);
    for (Index j = 0; j < n; ++j) {
      Scalar* column = &g(0, j);
      for (Index k = columns.offsets[j]; k < columns.offsets[j + 1]; ++k) {
        const Index i = columns.columns[k];
        const Scalar entry = columns.values[k];
        for (Index other = rows.offsets[i], end = rows.offsets[i + 1]; other < end; ++other)
          column[rows.columns[other]] += conjugate(rows.values[other]) * entry;
      }
    }
  }
  return {view_of(g), true, gram};
}

}  // namespace gsvds::detail
