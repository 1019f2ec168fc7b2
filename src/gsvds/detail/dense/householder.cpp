#include "gsvds/detail/dense/householder.hpp"

#include <complex>

#include "gsvds/detail/dense/fortran.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"

namespace gsvds::detail {

template <class Scalar>
Householder<Scalar>::Householder(Matrix a, bool pivots)
    : packed_(std::move(a)),
      scalars_(std::min(packed_.rows(), packed_.cols())),
      order_(indices(packed_.cols())) {
  if (scalars_.empty()) return;
  const int m = packed_.rows(), n = packed_.cols(), size = panel * (n + 2);
  std::vector<Scalar> work(size);
  std::vector<int> chosen(n);
  int info = 0;
  if (!pivots) {
    Fortran<Scalar>::geqrf(&m, &n, packed_.data(), &m, scalars_.data(), work.data(), &size, &info);
  } else if constexpr (is_complex<Scalar>) {
    std::vector<Real<Scalar>> reals(2 * n);
    Fortran<Scalar>::geqp3(&m, &n, packed_.data(), &m, chosen.data(), scalars_.data(), work.data(),
                           &size, reals.data(), &info);
  } else {
    Fortran<Scalar>::geqp3(&m, &n, packed_.data(), &m, chosen.data(), scalars_.data(), work.data(),
                           &size, &info);
  }
  require_success(pivots ? "geqp3" : "geqrf", info);
  for (int j = 0; j < n && pivots; ++j) order_[j] = chosen[j] - 1;
}

template <class Scalar>
auto Householder<Scalar>::r(Index rows) const -> Matrix {
  Matrix r(rows, packed_.cols());
  for (Index j = 0; j < r.cols(); ++j) {
    const Index count = std::min({j + 1, rows, packed_.rows()});
    std::copy_n(packed_.data() + j * packed_.rows(), count, r.data() + j * rows);
  }
  return r;
}

template <class Scalar>
auto Householder<Scalar>::q(Index cols) const -> Matrix {
  const int m = packed_.rows(), n = cols, k = std::min<Index>(cols, scalars_.size());
  const int stride = leading(m), size = panel * (n + 1);
  Matrix q(m, n);
  std::copy_n(packed_.data(), Index{m} * k, q.data());
  std::vector<Scalar> work(size);
  int info = 0;
  Fortran<Scalar>::ungqr(&m, &n, &k, q.data(), &stride, scalars_.data(), work.data(), &size, &info);
  require_success("ungqr", info);
  return q;
}

template <class Scalar>
auto Householder<Scalar>::q_times(const Matrix& c) -> Matrix {
  const int m = packed_.rows(), n = c.cols(), k = scalars_.size(), stride = leading(m);
  const int size = panel * (n + 2 * panel);
  Matrix product(m, n);
  for (Index j = 0; j < n; ++j)
    std::copy_n(c.data() + j * c.rows(), c.rows(), product.data() + j * m);
  std::vector<Scalar> work(size);
  int info = 0;
  Fortran<Scalar>::unmqr("L", "N", &m, &n, &k, packed_.data(), &stride, scalars_.data(),
                         product.data(), &stride, work.data(), &size, &info, 1, 1);
  require_success("unmqr", info);
  return product;
}

template <class Scalar>
Index Householder<Scalar>::rank(double epsilon, Index rows) const {
  const Index most = scalars_.size();
  for (Index j = 0; j < most; ++j) {
    const double pivot = std::abs(packed_(j, j));
    if (pivot > suspect_pivot(epsilon, rows, packed_.cols())) continue;
    auto x = tabulate<Scalar>(j, 1, [&](Index i, Index /*column*/) { return packed_(i, j); });
    if (j > 0)
      Lapack<Scalar>::trsm(Form::Plain, {packed_.data(), j, j, packed_.rows()}, view_of(x));
    if (pivot <= null_roundings * epsilon * std::hypot(1.0, column_norm(x, 0))) return j;
  }
  return most;
}

template class Householder<double>;
template class Householder<std::complex<double>>;

}  // namespace gsvds::detail
