#include "gsvds/detail/problem/center_and_ridge.hpp"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/centering.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/backend/stacked_storage.hpp"
#include "gsvds/detail/problem/operator_probe.hpp"

namespace gsvds::detail {
namespace {

/// The second pass removes the error of the first mean, so that a constant column becomes zero.
template <class Scalar>
DenseEntries<Scalar> centered_copy(const DenseEntries<Scalar>& a) {
  using Precise = Wide<Scalar>;
  const auto& stored = a.stored;
  const auto for_entries = [&](const auto& visit) {
    for (Index j = 0; j < stored.cols; ++j) {
      for (Index i = 0; i < stored.rows; ++i) visit(i, j, a.is_adjoint ? i : j);
    }
  };
  std::vector<Precise> means(a.cols()), errors(a.cols());
  const auto rows = static_cast<double>(a.rows());
  for_entries([&](Index i, Index j, Index column) { means[column] += stored(i, j); });
  for (Precise& mean : means) mean /= rows;
  for_entries([&](Index i, Index j, Index column) {
    errors[column] += Precise(stored(i, j)) - means[column];
  });
  for (Precise& error : errors) error /= rows;
  const auto copy = std::make_shared<DenseMatrix<Scalar>>(stored.rows, stored.cols);
  for_entries([&](Index i, Index j, Index column) {
    (*copy)(i, j) = Scalar(Precise(stored(i, j)) - means[column] - errors[column]);
  });
  return {view_of(*copy), a.is_adjoint, copy};
}

template <class Scalar>
CsrMatrix<Scalar> with_centered_columns(const CsrMatrix<Scalar>& a,
                                        const std::vector<std::int32_t>& chosen) {
  std::vector<Index> place(a.cols, -1);
  for (std::size_t k = 0; k < chosen.size(); ++k) place[chosen[k]] = k;
  DenseMatrix<Scalar> columns(a.rows, chosen.size());
  for (Index i = 0; i < a.rows; ++i) {
    for (Index entry = a.offsets[i]; entry < a.offsets[i + 1]; ++entry) {
      if (const Index k = place[a.columns[entry]]; k >= 0) columns(i, k) += a.values[entry];
    }
  }
  const auto shifted = centered_copy<Scalar>({view_of(columns), false, nullptr});

  CsrMatrix<Scalar> result{a.rows, a.cols, {0}, {}, {}};
  const auto add = [&](std::int32_t column, Scalar value) {
    if (value == Scalar{0}) return;
    result.columns.push_back(column);
    result.values.push_back(value);
  };
  for (Index i = 0; i < a.rows; ++i) {
    Index next = 0;  // of the chosen, which are merged in so that a sorted row stays sorted
    const auto add_chosen_before = [&](Index end) {
      for (; next < shifted.cols() && chosen[next] < end; ++next)
        add(chosen[next], shifted(i, next));
    };
    for (Index entry = a.offsets[i]; entry < a.offsets[i + 1]; ++entry) {
      add_chosen_before(a.columns[entry]);
      if (place[a.columns[entry]] < 0) add(a.columns[entry], a.values[entry]);
    }
    add_chosen_before(a.cols);
    result.offsets.push_back(result.values.size());
  }
  return result;
}

/// What one product passes, in sparse entries; 0 for an operator that can only be applied.
template <class Scalar>
double entries_of_product(const ScaledOperator<Scalar>& op) {
  if (op.is_identity) return op.domain.rows();
  if (op.dense) return tuning::dense_entry * op.range.rows() * op.domain.rows();
  if (op.entries) return op.entries->values.size() + op.range.rows();
  return std::max(op.spread_entries, op.indirect_entries);
}

/// An operator that is built on the products of this one, and has no entries yet.
template <class Scalar>
ScaledOperator<Scalar> built_on(const ScaledOperator<Scalar>& base) {
  ScaledOperator<Scalar> op;
  op.domain = base.domain;
  op.range = base.range;
  op.scale = base.scale;
  op.has_exact_adjoint = base.has_exact_adjoint;
  op.noise = base.noise;
  op.count = base.count;
  op.name = base.name;
  op.indirect_entries = entries_of_product(base);
  return op;
}

/// [`share` B; `ridge` I], with as many columns of the identity as `diagonal` says.
template <class Scalar>
CsrMatrix<Scalar> over_diagonal(CsrMatrix<Scalar> b, double share, double ridge, Index diagonal) {
  for (Scalar& value : b.values) value *= static_cast<Real<Scalar>>(share);
  return stack_rows(std::move(b), identity_matrix<Scalar>(diagonal), ridge);
}

/// Each process gets the rows of the identity for its own columns.
template <class Scalar>
RowReader<Scalar> rows_over_diagonal(const ScaledOperator<Scalar>& b, double share, double ridge) {
  return [read = b.local_rows, like = b.domain, share, ridge,
          kept = std::make_shared<SharedRows<Scalar>>()] {
    const auto given = *kept ? nullptr : read();
    if (!given) return *kept;
    auto rows = std::make_shared<LocalRows<Scalar>>(*given);
    rows->matrix = over_diagonal(std::move(rows->matrix), share, ridge, rows->own_columns);
    Index last = 0;
    for (const Index id : rows->row_ids) last = std::max(last, id);
    const auto first = static_cast<Index>(like.storage().maximum(last)) + 1;
    for (Index j = 0; j < rows->own_columns; ++j)
      rows->row_ids.push_back(first + rows->column_ids[j]);
    return *kept = rows;
  };
}

}  // namespace

template <class Scalar>
bool center_full_columns(ScaledOperator<Scalar>& op, bool needs_sparse) {
  if (!op.is_stored()) return false;
  const Index m = op.range.rows(), n = op.domain.rows();
  Operand<Scalar> shifted;
  shifted.domain = op.domain;
  shifted.range = op.range;
  if (op.dense) {
    shifted.dense = centered_copy(op.dense);
  } else {
    std::vector<Index> counts(n);
    for (const auto column : op.entries->columns) ++counts[column];
    std::vector<std::int32_t> full;
    double entries = 0;
    for (std::int32_t j = 0; j < n; ++j) {
      if (2 * counts[j] > m) full.push_back(j);
      entries += 2 * counts[j] > m ? m : counts[j];
    }
    if (full.empty()) return false;
    if (entries >= tuning::dense_fill * m * n) {
      shifted.dense = centered_copy(to_dense(*op.entries));
    } else {
      shifted.entries = [&op, full] {
        return std::make_shared<const CsrMatrix<Scalar>>(with_centered_columns(*op.entries, full));
      };
    }
  }
  auto form = StoredForm<Scalar>::of(shifted, op.name, needs_sparse);
  form.scale *= op.scale;
  static_cast<StoredForm<Scalar>&>(op) = std::move(form);
  op.is_shifted = true;
  return static_cast<bool>(shifted.dense);
}

template <class Scalar>
ScaledOperator<Scalar> centered(ScaledOperator<Scalar> op, bool entries_are_centered,
                                double tolerance, SolveContext& context) {
  auto result = built_on(op);
  static_cast<Products<Scalar>&>(result) =
      centered_products(op.apply, op.apply_adjoint, constant_unit_vector(op.range));
  if (!op.is_stored()) {
    // Means far above the spread cancel in every product, which is then an inexact one.
    constexpr Index columns = 2;
    const OperatorProbe<Scalar> probe{op.domain.create(columns), op.range.create(columns)};
    probe.x.fill_random(context.next_seed());
    result.apply(probe.x, probe.y);
    probe.check_adjoint(result, tolerance);
  }
  if (entries_are_centered) {
    static_cast<StoredForm<Scalar>&>(result) = op;
  } else {
    result.uncentered = std::make_shared<const ScaledOperator<Scalar>>(std::move(op));
  }
  return result;
}

template <class Scalar>  // NOLINTNEXTLINE(misc-no-recursion): the uncentred part has no such part
ScaledOperator<Scalar> with_ridge(const ScaledOperator<Scalar>& b, double ridge) {
  using Stacked = StackedStorage<Scalar>;
  const Index p = b.range.rows(), n = b.domain.rows();
  const double share = balancing_scale<Scalar>(std::max(ridge * b.scale, 1.0));
  auto op = built_on(b);
  op.scale *= share;
  op.ridge = ridge * op.scale;
  op.range = Stacked::stack(b.range.create(1), b.domain.create(1));
  const auto upper = static_cast<Real<Scalar>>(share), lower = static_cast<Real<Scalar>>(op.ridge);
  op.apply = [apply = b.apply, upper, lower](const auto& x, const auto& y) {
    apply(x, Stacked::top(y));
    if (upper != 1) Stacked::top(y).scale(upper);
    Stacked::bottom(y).add(x, lower, 0);
  };
  op.apply_adjoint = [adjoint = b.apply_adjoint, upper, lower](const auto& x, const auto& y) {
    adjoint(Stacked::top(x), y);
    y.add(Stacked::bottom(x), lower, upper);
  };
  op.apply_gram = [gram = b.apply_gram, upper, lower](const auto& x, const auto& y) {
    gram(x, y);
    y.add(x, lower * lower, upper * upper);
  };

  op.local_rows = rows_over_diagonal(b, share, op.ridge);
  if (b.uncentered) {
    op.uncentered =
        std::make_shared<const ScaledOperator<Scalar>>(with_ridge(*b.uncentered, ridge));
  }
  const bool stays_dense = b.dense && !has_few_rows(p, n);
  if (stays_dense) {
    const auto both = std::make_shared<const DenseMatrix<Scalar>>(
        tabulate<Scalar>(p + n, n, [&](Index i, Index j) {
          return i < p ? upper * b.dense(i, j) : Scalar(i - p == j ? lower : 0);
        }));
    op.dense = {view_of(*both), false, both};
  }
  // Only inertia counts need the entries of a wide array, which is not worth a copy of a large one.
  if (b.entries || (b.dense && !stays_dense && 1.0 * p * n <= tuning::moderate_basis)) {
    op.entries = std::make_shared<const CsrMatrix<Scalar>>(
        over_diagonal(*(b.entries ? b.entries : to_sparse(b.dense)), share, op.ridge, n));
  }
  return op;
}

GSVDS_INSTANTIATE_FUNCTION(center_full_columns);
GSVDS_INSTANTIATE_FUNCTION(centered);
GSVDS_INSTANTIATE_FUNCTION(with_ridge);

}  // namespace gsvds::detail
