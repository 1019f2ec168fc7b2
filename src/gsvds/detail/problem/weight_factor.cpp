#include "gsvds/detail/problem/weight_factor.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {
namespace {

/// By Cholesky's method with diagonal pivoting, in double precision and on a unit diagonal.
template <class Scalar>
TriangularFactor<Scalar> dense_weight_factor(const DenseEntries<Scalar>& m, const char* name) {
  using Wide = detail::Wide<Scalar>;
  const Index n = m.rows();
  std::vector<double> lengths(n);
  for (Index j = 0; j < n; ++j) {
    lengths[j] = m(j, j) != Scalar{0} ? std::sqrt(std::abs(m(j, j))) : 1;
  }
  const auto entry = [&](Index i, Index j) {
    return (Wide(m(i, j)) + conjugate(Wide(m(j, i)))) / (2 * lengths[i] * lengths[j]);
  };
  auto r = tabulate<Wide>(n, n, entry);
  const double level = null_quotient<Scalar>(n) + n * epsilon<double>;
  const auto pivoted = Lapack<Wide>::pivoted_cholesky(r, level);
  const Index rank = pivoted.first;
  const auto& order = pivoted.second;

  // No entry of a semidefinite remainder exceeds its diagonal.
  const auto coupling =
      tabulate<Wide>(rank, n - rank, [&](Index i, Index j) { return r(i, rank + j); });
  const auto explained = inner(coupling, coupling);
  for (Index j = rank; j < n; ++j) {
    for (Index i = rank; i <= j; ++i) {
      const double rest = std::abs(entry(order[i], order[j]) - explained(i - rank, j - rank));
      if (rest > 2 * level + negative_quotient<Scalar>()) throw Indefinite(name);
    }
  }

  TriangularFactor<Scalar> factor{
      {n - rank, 0, "LAPACK Cholesky"}, {n, n, {0}, {}, {}}, {order.begin(), order.end()}, {}};
  for (std::int32_t i = 0; i < n; ++i) {
    for (std::int32_t j = i; j < (i < rank ? n : i + 1); ++j) {
      factor.r.columns.push_back(j);
      factor.r.values.push_back(Scalar((i < rank ? r(i, j) : 1) * lengths[order[j]]));
    }
    factor.r.offsets.push_back(factor.r.values.size());
  }
  factor.entries = factor.r.values.size();
  if (rank > 0) factor.error = epsilon<double> / std::norm(r(rank - 1, rank - 1));
  return factor;
}

}  // namespace

template <class Scalar>
std::optional<TriangularFactor<Scalar>> weight_factor(const ScaledOperator<Scalar>& weight,
                                                      double max_entries, std::any* analysis,
                                                      const Toolbox<Scalar>& toolbox,
                                                      SolveContext& context) {
  std::optional<TriangularFactor<Scalar>> factor;
  if (weight.dense) {
    factor = dense_weight_factor(weight.dense, weight.name);
  } else if (weight.entries && toolbox.factor_weight != nullptr) {
    factor = toolbox.factor_weight(*weight.entries, max_entries, analysis, weight.name);
  }
  if (context.maximum(factor ? 0 : 1) > 0) return std::nullopt;
  ++context.counts().factorizations;
  return factor;
}

template <class Scalar>
Entries<Scalar> rows_with_weight(const ScaledOperator<Scalar>& op, double max_entries,
                                 const Toolbox<Scalar>& toolbox, SolveContext& context) {
  if (!op.unweighted->is_stored()) return nullptr;
  auto factor = weight_factor(*op.weight, max_entries, nullptr, toolbox, context);
  if (!factor) return nullptr;
  CsrMatrix<Scalar>& root = factor->r;
  root.offsets.resize((root.rows -= factor->nullity) + 1);
  for (auto& column : root.columns) column = factor->order[column];
  auto rows = sparse_product(root, *sparse_entries(*op.unweighted), max_entries);
  return rows ? std::make_shared<const CsrMatrix<Scalar>>(std::move(*rows)) : nullptr;
}

GSVDS_INSTANTIATE_FUNCTION(weight_factor);
GSVDS_INSTANTIATE_FUNCTION(rows_with_weight);

}  // namespace gsvds::detail
