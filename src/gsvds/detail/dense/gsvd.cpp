#include "gsvds/detail/dense/gsvd.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

#include "gsvds/detail/dense/small_matrix.hpp"

namespace gsvds::detail {
namespace {

/// Q1 Z = U diag(c), and Q2 Z has orthogonal columns of the lengths s. Z is unitary.
template <class Scalar>
struct CsDecomposition {
  DenseMatrix<Scalar> u;
  DenseMatrix<Scalar> z;
  std::vector<double> c;
  std::vector<double> s;
};

/// Each vector comes from the SVD of the half in which it is short, since the other half cannot
/// tell it from its neighbours.
template <class Scalar>
CsDecomposition<Scalar> cs_decomposition(const DenseMatrix<Scalar>& q1,
                                         const DenseMatrix<Scalar>& q2) {
  const Index r = q1.cols();
  auto top = Lapack<Scalar>::svd(q1, q1.rows() >= r);
  CsDecomposition<Scalar> cs{std::move(top.left), std::move(top.right), std::move(top.values), {}};
  cs.c.resize(r);
  for (const double c : cs.c) cs.s.push_back(real_root(1 - c * c));
  const Index k = std::count_if(cs.c.begin(), cs.c.end(), [](double c) { return 2 * c * c > 1; });

  const auto leading = columns_of(cs.z, 0, k);
  auto image = q2 * leading;
  if (image.rows() > k) image = Householder<Scalar>(std::move(image), false).r(k);
  auto bottom = Lapack<Scalar>::svd(image);
  bottom.values.resize(k);
  const auto turn =
      tabulate<Scalar>(k, k, [&](Index i, Index j) { return bottom.right(i, k - 1 - j); });
  auto weighted = tabulate<Scalar>(k, k, [&](Index i, Index j) { return cs.c[i] * turn(i, j); });
  for (Index j = 0; j < k; ++j) {
    cs.s[j] = bottom.values[k - 1 - j];
    cs.c[j] = column_norm(weighted, j);
    for (Index i = 0; i < k; ++i) weighted(i, j) /= cs.c[j];
  }
  const auto u = columns_of(cs.u, 0, k) * weighted, z = leading * turn;
  std::copy_n(u.data(), u.rows() * k, cs.u.data());
  std::copy_n(z.data(), r * k, cs.z.data());
  return cs;
}

/// Whether one step of inverse iteration shows the triangle to be far from singular.
template <class Scalar>
bool is_clearly_regular(const DenseMatrix<Scalar>& r, double epsilon) {
  constexpr double margin = 30;
  auto x = random_weights<Scalar>(r.rows(), 1, 0);
  Lapack<Scalar>::trsm(Form::Adjoint, view_of(r), view_of(x));
  const double before = column_norm(x, 0);
  Lapack<Scalar>::trsm(Form::Plain, view_of(r), view_of(x));
  return column_norm(x, 0) * margin * null_roundings * epsilon < before;
}

/// The shortest X with C X = Z, for a C of full row rank. Sorted rows and pivoted columns keep each
/// unknown accurate in its own units (Cox and Higham, 1998).
template <class Scalar>
DenseMatrix<Scalar> shortest_solution(const DenseMatrix<Scalar>& c, const DenseMatrix<Scalar>& z) {
  const Index r = c.rows(), n = c.cols();
  std::vector<double> lengths(n);
  for (Index j = 0; j < n; ++j) lengths[j] = column_norm(c, j);
  auto sorted = indices(n);
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](Index i, Index j) { return lengths[i] > lengths[j]; });
  Householder<Scalar> qr(adjoint(columns_of(c, sorted)), true);
  auto y = tabulate<Scalar>(r, z.cols(), [&](Index i, Index j) { return z(qr.order()[i], j); });
  const auto triangle = qr.r(r);
  if (r > 0) Lapack<Scalar>::trsm(Form::Adjoint, view_of(triangle), view_of(y));
  y = qr.q_times(y);
  DenseMatrix<Scalar> x(n, z.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < n; ++i) x(sorted[i], j) = y(i, j);
  }
  return x;
}

/// A power of two near the reciprocal of its norm.
template <class Scalar>
double weight_for(const DenseMatrix<Scalar>& a) {
  const double norm = dense_norm(a);
  return norm > 0 ? std::exp2(-std::round(std::log2(norm))) : 1;
}

}  // namespace

template <class Scalar>
double dense_norm(const DenseMatrix<Scalar>& a) {
  constexpr int steps = 6;
  auto x = random_weights<Scalar>(a.cols(), 1, 0);
  double norm = 0;
  for (int step = 0; step < steps; ++step) {
    const double length = column_norm(x, 0);
    if (length == 0) break;
    for (Index i = 0; i < x.rows(); ++i) x(i, 0) /= length;
    const auto image = a * x;
    norm = column_norm(image, 0);
    x = inner(a, image);
  }
  return norm;
}

template <class Scalar>
DenseGsvd<Scalar>::DenseGsvd(Matrix a, Matrix b, double epsilon, double null_growth)
    : epsilon_(epsilon) {
  const Index n = a.cols(), rows = a.rows() + b.rows();
  a = reduce(std::move(a));
  if (b.rows() > n) b = Householder<Scalar>(std::move(b), false).r(n);
  weight_a_ = weight_for(a);
  weight_b_ = weight_for(b);
  const Index m = a.rows();
  std::vector<double> units(n);
  for (Index j = 0; j < n; ++j) {
    units[j] = std::hypot(weight_a_ * column_norm(a, j), weight_b_ * column_norm(b, j));
  }
  const auto factor = [&](bool pivots) {
    const auto entry = [&](Index i, Index j) {
      return units[j] == 0 ? 0 : (i < m ? weight_a_ * a(i, j) : weight_b_ * b(i - m, j)) / units[j];
    };
    return Householder<Scalar>(tabulate<Scalar>(m + b.rows(), n, entry), pivots);
  };
  const bool is_tall = m + b.rows() >= n;
  auto qr = factor(!is_tall);
  const bool is_regular = is_tall && is_clearly_regular(qr.r(n), null_growth * epsilon);
  if (is_tall && !is_regular) qr = factor(true);
  rank_ = is_regular ? n : qr.rank(null_growth * epsilon, rows);
  a = b = {};

  auto cs = [&] {
    const auto q = qr.q(rank_);
    return cs_decomposition(rows_of(q, 0, m), rows_of(q, m, q.rows()));
  }();
  auto r = qr.r(rank_);
  const auto& order = qr.order();
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < rank_; ++i) r(i, j) *= units[order[j]];
  }
  if (rank_ == n) {
    Lapack<Scalar>::trsm(Form::Plain, view_of(r), view_of(cs.z));
  } else {
    cs.z = shortest_solution(r, cs.z);
  }

  u_ = std::move(cs.u);
  x_ = Matrix(n, rank_);
  for (Index j = 0; j < rank_; ++j) {
    double square = 0;
    for (Index i = 0; i < n; ++i) {
      x_(order[i], j) = cs.z(i, j);
      square += std::norm(cs.z(i, j) * units[order[i]]);
    }
    lengths_.push_back(std::sqrt(square));
    alpha_.push_back(cs.c[j] / weight_a_);
    beta_.push_back(cs.s[j] / weight_b_);
  }
  sort_out(epsilon);
}

template <class Scalar>
DenseGsvd<Scalar>::DenseGsvd(Matrix a, double epsilon, bool is_whole)
    : weight_b_(HUGE_VAL), epsilon_(epsilon), rank_(a.cols()) {
  auto svd = Lapack<Scalar>::svd(reduce(std::move(a)), !is_whole);
  u_ = std::move(svd.left);
  x_ = std::move(svd.right);
  alpha_ = std::move(svd.values);
  alpha_.resize(x_.cols());
  beta_.assign(x_.cols(), 1);
  lengths_.assign(x_.cols(), alpha_.empty() ? 0 : alpha_[0]);
  zeros_ = rank_ - std::count_if(alpha_.begin(), alpha_.end(), [&](double value) {
             return value > null_roundings * epsilon * alpha_[0];
           });
}

template <class Scalar>
auto DenseGsvd<Scalar>::reduce(Matrix a) -> Matrix {
  const Index n = a.cols();
  return a.rows() > n ? reduction_.emplace(std::move(a), false).r(n) : a;
}

/// Finds the infinite and the zero values, and puts all in their order.
template <class Scalar>
void DenseGsvd<Scalar>::sort_out(double epsilon) {
  enum Kind { Infinite, Positive, Zero };
  std::vector<Kind> kinds;
  for (Index j = 0; j < rank_; ++j) {
    const double c = weight_a_ * alpha_[j], s = weight_b_ * beta_[j];
    const bool is_null = std::min(c, s) <= null_roundings * epsilon * lengths_[j];
    kinds.push_back(!is_null ? Positive : s < c ? Infinite : Zero);
  }
  infinite_ = std::count(kinds.begin(), kinds.end(), Infinite);
  zeros_ = std::count(kinds.begin(), kinds.end(), Zero);
  auto order = indices(rank_);
  std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) {
    return kinds[i] != kinds[j] ? kinds[i] < kinds[j] : kinds[i] != Infinite && value(i) > value(j);
  });
  x_ = columns_of(x_, order);
  u_ = columns_of(u_, {order.begin(), order.begin() + u_.cols()});
  for (auto* list : {&alpha_, &beta_, &lengths_}) {
    const auto before = *list;
    for (Index j = 0; j < rank_; ++j) (*list)[j] = before[order[j]];
  }
}

template <class Scalar>
double DenseGsvd<Scalar>::error(Index j, double roundings) const {
  return roundings * epsilon_ * lengths_[j] * (1 / weight_a_ + value(j) / weight_b_) / beta_[j];
}

template <class Scalar>
auto DenseGsvd<Scalar>::left_vectors(const std::vector<Index>& chosen) -> Matrix {
  auto u = tabulate<Scalar>(u_.rows(), chosen.size(), [&](Index i, Index j) {
    return chosen[j] < u_.cols() ? u_(i, chosen[j]) : 0;
  });
  return reduction_ ? reduction_->q_times(u) : u;
}

template class DenseGsvd<double>;
template class DenseGsvd<std::complex<double>>;
template double dense_norm(const DenseMatrix<double>&);
template double dense_norm(const DenseMatrix<std::complex<double>>&);

}  // namespace gsvds::detail
