#include "gsvds/tpetra/grid_levels.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>

#include "gsvds/detail/dense/small_matrix.hpp"

namespace gsvds::detail::tpetra {
namespace {

/// Two steps on the upper nine tenths of the spectrum: about what aggregates three nodes across
/// cannot represent. The weights keep the spectrum below one.
constexpr ChebyshevPlan smoother{0.1, 1, 2};

template <class Real>
host::HaloMatrix<Real> with_halo(const LocalRows<double>& a, std::shared_ptr<Halo> halo) {
  return {convert<Real>(a.matrix), std::move(halo)};
}

/// Of this rank's columns and its halo. A zero becomes a one.
std::vector<double> diagonal_with_halo(const CsrMatrix<double>& a, Halo& halo) {
  std::vector<double> diagonal(a.cols, 1);
  for (Index i = 0; i < a.rows; ++i) {
    for (Index k = a.offsets[i]; k < a.offsets[i + 1]; ++k) {
      if (a.columns[k] == i && a.values[k] != 0) diagonal[i] = std::abs(a.values[k]);
    }
  }
  halo.fill(diagonal);
  return diagonal;
}

/// By Gershgorin's theorem on the matrix scaled to a unit diagonal, diag(weights) A has no
/// eigenvalue above one. So the cycle is positive definite, with no estimate that could fail.
template <class Real>
std::vector<Real> safe_weights(const CsrMatrix<double>& a, Halo& halo) {
  auto roots = diagonal_with_halo(a, halo);
  for (double& root : roots) root = std::sqrt(root);
  std::vector<Real> weights(a.rows);
  for (Index i = 0; i < a.rows; ++i) {
    double radius = 0;
    for (Index k = a.offsets[i]; k < a.offsets[i + 1]; ++k) {
      radius += std::abs(a.values[k]) / roots[a.columns[k]];
    }
    weights[i] = radius > 0 ? 1 / (radius * roots[i]) : 0;
  }
  return weights;
}

/// Positive definite, even where rounding has left the matrix a little short of that.
DenseMatrix<double> definite_inverse(const DenseMatrix<double>& a) {
  const Index n = a.rows();
  const auto unit = [&](Index i) { return a(i, i) != 0 ? 1 / std::sqrt(std::abs(a(i, i))) : 1; };
  const auto eigen = Lapack<double>::eigensystem(
      tabulate<double>(n, n, [&](Index i, Index j) { return unit(i) * a(i, j) * unit(j); }));
  const auto root = tabulate<double>(n, n, [&](Index k, Index i) {
    const double value = std::max(std::abs(eigen.values[k]), epsilon<double>);
    return eigen.vectors(i, k) * unit(i) / std::sqrt(value);
  });
  return inner(root, root);
}

DenseMatrix<double> general_inverse(const DenseMatrix<double>& a) {
  const auto svd = Lapack<double>::svd(a);
  return svd.right * tabulate<double>(a.rows(), a.rows(), [&](Index k, Index i) {
           return svd.left(i, k) / std::max(svd.values[k], epsilon<double> * svd.values[0]);
         });
}

/// This rank's rows of the inverse, with all other ranks' columns as its halo.
LocalRows<double> inverted(const LocalRows<double>& a, bool is_definite, Halo& halo) {
  const auto& comm = halo.comm();
  const auto start = starts(comm, a.own_columns);
  const Index n = start.back(), first = start[comm.getRank()], own = a.own_columns;
  std::vector<Index> numbers(a.matrix.cols);
  std::iota(numbers.begin(), numbers.begin() + own, first);
  halo.fill(numbers);

  DenseMatrix<double> whole(n, n);
  for (Index i = 0; i < own; ++i) {
    for (Index k = a.matrix.offsets[i]; k < a.matrix.offsets[i + 1]; ++k) {
      whole(first + i, numbers[a.matrix.columns[k]]) += a.matrix.values[k];
    }
  }
  sum(comm, whole.data(), n * n);
  // The ranks must have the same bits: the inverse magnifies any difference between them.
  if (comm.getRank() == 0) whole = is_definite ? definite_inverse(whole) : general_inverse(whole);
  broadcast(comm, 0, whole.data(), n * n * sizeof(double));

  LocalRows<double> rows{{own, n, {0}, {}, {}}, own, {}, indices(n), a.communicator};
  auto& ids = rows.column_ids;
  std::rotate(ids.begin(), ids.begin() + first, ids.begin() + first + own);
  for (Index i = 0; i < own; ++i) {
    for (std::int32_t j = 0; j < n; ++j) {
      rows.matrix.columns.push_back(j);
      rows.matrix.values.push_back(whole(first + i, ids[j]));
    }
    rows.matrix.offsets.push_back((i + 1) * n);
  }
  return rows;
}

}  // namespace

template <class Real>
host::GridLevel<Real> GridLevels<Real>::smoothing(const Matrix& matrix, const Matrix* prolongator,
                                                  bool is_definite) {
  const auto a = rows_of<double>(matrix);
  const auto halo = std::make_shared<Halo>(a);
  if (prolongator == nullptr && static_cast<Index>(matrix.getGlobalNumRows()) <= largest_inverted) {
    const auto inverse = inverted(a, is_definite, *halo);
    return {with_halo<Real>(inverse, std::make_shared<Halo>(inverse)), {}, {}, {}};
  }
  Level level{with_halo<Real>(a, halo), smoother, safe_weights<Real>(a.matrix, *halo), {}};
  if (prolongator != nullptr) {
    const auto p = rows_of<double>(*prolongator);
    level.prolongator = with_halo<Real>(p, std::make_shared<Halo>(p));
  }
  return level;
}

template struct GridLevels<float>;
template struct GridLevels<double>;

}  // namespace gsvds::detail::tpetra
