#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/host/dense_matrices.hpp"
#include "gsvds/host/rank_rules.hpp"
#include "gsvds/random.hpp"
#include "panels.hpp"

namespace gsvds::detail::host {
namespace {

/// A dense QR takes as long as many LOBPCG steps, each of which gains this factor on what an
/// inexact Cholesky factor leaves.
constexpr double tolerated_error = 1e-5;

/// S = R P^T.
template <class Scalar>
struct DenseTriangle {
  DenseMatrix<Scalar> r;
  std::vector<Index> order;
  FactorFacts facts;

  /// S^-H comes first, then S^-1; either may be left out.
  void solve(bool adjoint, bool plain, HostView<const Scalar> x, HostView<Scalar> y) const {
    auto z = tabulate<Scalar>(x.rows, x.cols,
                              [&](Index i, Index j) { return x(adjoint ? order[i] : i, j); });
    if (adjoint) Lapack<Scalar>::trsm(Form::Adjoint, view_of(r), view_of(z));
    if (plain) Lapack<Scalar>::trsm(Form::Plain, view_of(r), view_of(z));
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < y.rows; ++i) y(plain ? order[i] : i, j) = z(i, j);
    }
  }
};

/// One step of inverse iteration finds where B is weakest, and so where its factor is least true.
template <class Scalar>
Probe probe_weakest(const DenseEntries<Scalar>& b, const std::vector<double>& lengths,
                    const DenseTriangle<Scalar>& factor) {
  auto y = tabulate<Scalar>(b.cols(), 1,
                            [&](Index i, Index j) { return random_real(0, i, j) * lengths[i]; });
  DenseMatrix<Scalar> x = y, image(b.rows(), 1);
  factor.solve(true, false, view_of(y), view_of(y));
  factor.solve(false, true, view_of(y), view_of(x));
  DenseMatrices<Scalar>::apply(b, view_of(x), view_of(image));
  for (Index i = 0; i < x.rows(); ++i) x(i, 0) *= lengths[i];
  return {column_norm(y, 0), column_norm(x, 0), column_norm(image, 0)};
}

template <class Scalar>
DenseTriangle<Scalar> by_qr(const DenseEntries<Scalar>& b, const std::vector<double>& lengths,
                            const RankRules& rules) {
  const Index n = b.cols();
  const auto qr = pivoted_triangle(
      tabulate<Scalar>(b.rows(), n, [&](Index i, Index j) { return b(i, j) / lengths[j]; }));
  const Index rank = qr.rank(rules.epsilon, b.rows());
  auto r = qr.r(n);
  const auto& order = qr.order();
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i)
      r(i, j) = (i < rank ? r(i, j) : Scalar(i == j)) * lengths[order[j]];
  }
  return {std::move(r), order, {n - rank, 0, "LAPACK QR"}};
}

template <class Scalar>
DenseTriangle<Scalar> factor_wide(const DenseEntries<Scalar>& b, const RankRules& rules,
                                  bool exact) {
  const Index n = b.cols();
  DenseTriangle<Scalar> factor{{n, n}, indices(n), {0, 0, "LAPACK Cholesky"}};
  Lapack<Scalar>::herk(b.stored, view_of(factor.r), b.is_adjoint ? Form::Plain : Form::Adjoint);
  std::vector<double> lengths(n);
  for (Index j = 0; j < n; ++j) {
    lengths[j] = std::real(factor.r(j, j)) > 0 ? std::sqrt(std::real(factor.r(j, j))) : 1;
  }
  std::optional<Probe> weakest;
  if (b.rows() >= n && Lapack<Scalar>::cholesky(factor.r)) {
    weakest = probe_weakest(b, lengths, factor);
  }
  if (!weakest || !rules.is_faithful(*weakest, exact ? 0 : tolerated_error)) {
    factor = by_qr(b, lengths, rules);
    weakest = probe_weakest(b, lengths, factor);
  } else {
    factor.facts.error = weakest->error();
  }
  factor.facts.entries = 0.5 * n * n;
  return factor;
}

template <class Scalar>
DenseTriangle<Scalar> factor_of(const DenseEntries<Scalar>& b, const RankRules& rules, bool exact) {
  if constexpr (std::is_same_v<Scalar, Wide<Scalar>>) {
    return factor_wide(b, rules, exact);
  } else {
    const auto wide = tabulate<Wide<Scalar>>(b.stored.rows, b.stored.cols, b.stored);
    const auto found =
        factor_wide<Wide<Scalar>>({view_of(wide), b.is_adjoint, nullptr}, rules, exact);
    return {tabulate<Scalar>(b.cols(), b.cols(), found.r), found.order, found.facts};
  }
}

}  // namespace

template <class Scalar>
TriangularFactor<Scalar> dense_triangle(const DenseEntries<Scalar>& b, bool exact,
                                        double precision) {
  const auto s = factor_of(b, {precision}, exact);
  const Index n = b.cols();
  TriangularFactor<Scalar> factor{
      s.facts, {n, n, {0}, {}, {}}, {s.order.begin(), s.order.end()}, {}};
  for (std::int32_t i = 0; i < n; ++i) {
    for (std::int32_t j = i; j < n; ++j) {
      if (j > i && s.r(i, j) == Scalar{0}) continue;
      factor.r.columns.push_back(j);
      factor.r.values.push_back(s.r(i, j));
    }
    factor.r.offsets.push_back(factor.r.values.size());
  }
  return factor;
}

template <class Scalar>
Factor<Scalar> dense_factor(const DenseEntries<Scalar>& b, bool exact) {
  const auto s = std::make_shared<DenseTriangle<Scalar>>(factor_of(b, {epsilon<Scalar>}, exact));
  const auto bind = [&](bool adjoint, bool plain) {
    return on_whole_columns<Scalar>([=](auto x, auto y) { s->solve(adjoint, plain, x, y); });
  };
  return {s->facts, bind(false, true), bind(true, false), bind(true, true), nullptr};
}

GSVDS_INSTANTIATE_FUNCTION(dense_factor);
GSVDS_INSTANTIATE_FUNCTION(dense_triangle);

}  // namespace gsvds::detail::host
