#include "gsvds/detail/metric/low_rank_factors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/stacked_storage.hpp"
#include "gsvds/detail/dense/householder.hpp"
#include "gsvds/detail/null_space/null_projector.hpp"
#include "gsvds/detail/problem/center_and_ridge.hpp"

namespace gsvds::detail {
namespace {

/// Y = (`level` I + V diag(`changes`) V^H) X. X may be Y.
template <class Scalar>
BlockMap<Scalar> low_rank_update(double level, const Block<Scalar>& v,
                                 const std::vector<double>& changes) {
  return [=](const Block<Scalar>& x, const Block<Scalar>& y) {
    auto parts = inner(v, x);
    for (Index j = 0; j < parts.cols(); ++j) {
      for (Index i = 0; i < parts.rows(); ++i) parts(i, j) *= static_cast<Real<Scalar>>(changes[i]);
    }
    y.add(x, static_cast<Real<Scalar>>(level), 0);
    if (!v.empty()) y.multiply(v, parts, 1);
  };
}

/// For maps that work in place.
template <class Scalar>
BlockMap<Scalar> one_after_another(const BlockMap<Scalar>& first, const BlockMap<Scalar>& second) {
  return [=](const Block<Scalar>& x, const Block<Scalar>& y) {
    first(x, y);
    second(y, y);
  };
}

template <class Scalar>
double normalize_column(const Block<Scalar>& x) {
  const double length = finite(norms(x))[0];
  if (length > 0) x.scale(static_cast<Real<Scalar>>(1 / length));
  return length;
}

/// C^H e, for the uncentred C and the constant unit vector e on the rows above the ridge.
template <class Scalar>
Block<Scalar> scaled_means(const ScaledOperator<Scalar>& c) {
  const CsrMatrix<Scalar>& entries = *c.entries;
  const Index rows = entries.rows - (c.ridge > 0 ? entries.cols : 0);
  std::vector<Wide<Scalar>> sums(entries.cols);
  for (Index k = 0; k < entries.offsets[rows]; ++k)
    sums[entries.columns[k]] += conjugate(entries.values[k]);
  const double root = std::sqrt(static_cast<double>(rows));
  Block<Scalar> means = c.domain.create(1);
  means.map_columns(means, [&](HostView<const Scalar> /*x*/, HostView<Scalar> y, Index /*first*/) {
    for (Index i = 0; i < y.rows && y.cols > 0; ++i) y(i, 0) = Scalar(sums[i] / root);
  });
  return means;
}

}  // namespace

/// With S^H S = C^H C and q = S^-H C^H e, M is S^H (I - q q^H) S. So the factor shrinks along q
/// alone, and loses a rank where e is in the range of C, as it is for indicators of categories.
template <class Scalar>
Factor<Scalar> centered_factor(const Factor<Scalar>& uncentered, const ScaledOperator<Scalar>& b) {
  const Index n = b.domain.rows(), rank = n - uncentered.nullity;
  const Block<Scalar> q = scaled_means(*b.uncentered), x = q.create(1), image = b.range.create(1);
  uncentered.inverse_adjoint(q, q);
  clear_rows(uncentered, q, rank, n);
  const double cosine = normalize_column(q);
  if (cosine == 0) return uncentered;

  // Where little is left along q, the errors of S would hide how little. Power steps remove them.
  constexpr int power_steps = 3;
  for (int step = 0; step < power_steps && 2 * cosine * cosine > 1; ++step) {
    const Block<Scalar> rest = x.create(1);
    uncentered.inverse(q, x);
    b.apply_gram(x, rest);
    uncentered.inverse_adjoint(rest, rest);
    q.add(rest, -1);
    clear_rows(uncentered, q, rank, n);
    normalize_column(q);
  }
  uncentered.inverse(q, x);
  b.apply(x, image);
  const double sine = finite(norms(image))[0];
  const auto lengths = column_lengths(*b.uncentered->entries);
  const auto entries = entries_everywhere(x);
  double square = 0;
  for (Index j = 0; j < n; ++j) square += std::pow(lengths[j] * std::abs(entries[j]), 2);
  const double rounding = epsilon<Scalar> * std::sqrt(square);

  Factor<Scalar> factor = uncentered;
  BlockMap<Scalar> change;
  if (sine > null_roundings * rounding) {
    change = low_rank_update(1, q, {1 / sine - 1});
    factor.error = std::max(factor.error, rounding / sine);
  } else {
    // A reflection moves q to the last row that counted, which joins those that complete S.
    set_unit_vectors(rank - 1, x);
    const Scalar last = inner(x, q)(0, 0);
    q.add(x, last == Scalar{0} ? Scalar{1} : last / std::abs(last));
    normalize_column(q);
    change = low_rank_update(1, q, {-2});
    ++factor.nullity;
  }
  factor.inverse = one_after_another(change, uncentered.inverse);
  factor.inverse_adjoint = one_after_another(uncentered.inverse_adjoint, change);
  factor.inverse_gram = one_after_another(factor.inverse_adjoint, factor.inverse);
  factor.fuse = nullptr;
  return factor;
}

/// With the thin SVD U S V^H of the rows above the ridge r, the root is r I + V (hypot(S, r) - r)
/// V^H.
template <class Scalar>
std::optional<Factor<Scalar>> ridge_factor(const ScaledOperator<Scalar>& b, double most_entries,
                                           const Toolbox<Scalar>* toolbox, SolveContext& context) {
  const Index n = b.domain.rows(), p = b.range.rows() - n;
  if (b.ridge <= null_roundings * epsilon<Scalar> * b.norm || b.noise > 0 || !has_few_rows(p, n) ||
      1.0 * p * n > most_entries || toolbox == nullptr || toolbox->products == nullptr) {
    return std::nullopt;
  }
  const Block<Scalar> rows = b.domain.create(p);
  {
    const Block<Scalar> unit = b.range.create(p);
    set_unit_vectors(0, StackedStorage<Scalar>::top(unit));
    StackedStorage<Scalar>::bottom(unit).set_zero();
    b.apply_adjoint(unit, rows);
  }
  const Block<Scalar> v = rows.clone();
  InnerProductSpace<Scalar>(v, nullptr, {}, context).orthonormalize_in_full(v, 0);
  const auto svd = Lapack<Scalar>::svd(finite(inner(v, rows)));
  v.multiply_in_place(v, svd.left);
  std::vector<double> changes;
  for (const double value : svd.values)
    changes.push_back(1 / std::hypot(value, b.ridge) - 1 / b.ridge);

  ++context.counts().factorizations;
  Factor<Scalar> factor;
  factor.entries = 2 * tuning::dense_entry * p * n;
  factor.name = "SVD of the rows above the ridge";
  factor.error = epsilon<Scalar> * b.norm / b.ridge;
  factor.inverse = factor.inverse_adjoint = low_rank_update(1 / b.ridge, v, changes);
  // One update with the squares would lose twice the digits.
  factor.inverse_gram = one_after_another(factor.inverse, factor.inverse);
  return factor;
}

GSVDS_INSTANTIATE_FUNCTION(centered_factor);
GSVDS_INSTANTIATE_FUNCTION(ridge_factor);

}  // namespace gsvds::detail
