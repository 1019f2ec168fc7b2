#include "gsvds/detail/dense/lapack.hpp"

#include <algorithm>
#include <complex>
#include <cstddef>

#include "gsvds/detail/dense/fortran.hpp"
#include "gsvds/detail/dense/serial_blas.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/support/work.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
const char* flag(Form form) {
  return form == Form::Plain ? "N" : is_complex<Scalar> ? "C" : "T";
}

}  // namespace

template <class Scalar>
void Lapack<Scalar>::gemm(Form form, HostView<const Scalar> a, HostView<const Scalar> b,
                          Scalar beta, HostView<Scalar> c) {
  if (c.rows == 0 || c.cols == 0) return;
  const int m = c.rows, n = c.cols, k = b.rows;
  const int lda = leading(a.stride), ldb = leading(b.stride), ldc = leading(c.stride);
  const Scalar one = 1;
  const SerialBlas serial(2.0 * m * n * k);
  Fortran<Scalar>::gemm(flag<Scalar>(form), "N", &m, &n, &k, &one, a.data, &lda, b.data, &ldb,
                        &beta, c.data, &ldc, 1, 1);
}

template <class Scalar>
void Lapack<Scalar>::herk(HostView<const Scalar> a, HostView<Scalar> c, Form form) {
  const int n = c.cols, k = form == Form::Plain ? a.cols : a.rows;
  const int lda = leading(a.stride), ldc = leading(c.stride);
  const Real<Scalar> one = 1;
  const SerialBlas serial(1.0 * n * n * k);
  Fortran<Scalar>::herk("U", flag<Scalar>(form), &n, &k, &one, a.data, &lda, &one, c.data, &ldc, 1,
                        1);
}

template <class Scalar>
void Lapack<Scalar>::trsm(Form form, HostView<const Scalar> r, HostView<Scalar> x) {
  const int m = x.rows, n = x.cols, ldr = leading(r.stride), ldx = leading(x.stride);
  const Scalar one = 1;
  const SerialBlas serial(1.0 * m * m * n);
  Fortran<Scalar>::trsm("L", "U", flag<Scalar>(form), "N", &m, &n, &one, r.data, &ldr, x.data, &ldx,
                        1, 1, 1, 1);
}

template <class Scalar>
bool Lapack<Scalar>::cholesky(Matrix& g) {
  const int n = g.rows(), stride = leading(n);
  int info = 0;
  const SerialBlas serial(1.0 * n * n * n);
  Fortran<Scalar>::potrf("U", &n, g.data(), &stride, &info, 1);
  return info == 0;
}

template <class Scalar>
std::pair<Index, std::vector<Index>> Lapack<Scalar>::pivoted_cholesky(Matrix& g,
                                                                      double least_pivot) {
  const int n = g.rows(), stride = leading(n);
  const auto tolerance = static_cast<Real<Scalar>>(least_pivot);
  std::vector<int> pivots(n);
  std::vector<Real<Scalar>> work(2 * n);
  int rank = 0, info = 0;
  const SerialBlas serial(1.0 * n * n * n);
  Fortran<Scalar>::pstrf("U", &n, g.data(), &stride, pivots.data(), &rank, &tolerance, work.data(),
                         &info, 1);
  require_success("pstrf", std::min(info, 0));
  for (int& pivot : pivots) --pivot;
  return {rank, {pivots.begin(), pivots.end()}};
}

template <class Scalar>  // NOLINTNEXTLINE(misc-no-recursion): the adjoint is tall
Svd<Scalar> Lapack<Scalar>::svd(const Matrix& h, bool is_thin) {
  const int m = h.rows(), n = h.cols(), least = std::min(m, n), most = std::max(m, n);
  if (least == 0) return {identity<Scalar>(is_thin ? 0 : m), {}, identity<Scalar>(is_thin ? 0 : n)};
  if (n > 2 * m) {  // LAPACK's reflections along rows are several times slower
    auto flipped = svd(adjoint(h), is_thin);
    std::swap(flipped.left, flipped.right);
    return flipped;
  }
  add_work(svd_work(m, n));
  const SerialBlas serial(8.0 * least * least * most);
  const int of_right = is_thin ? least : n;
  const char* job = is_thin ? "S" : "A";
  Matrix a = h, left(m, is_thin ? least : m), right_adjoint(of_right, n);
  std::vector<Real<Scalar>> values(least);
  std::vector<int> integers(8 * least);
  const int size = (is_complex<Scalar> ? 1 : 4) * least * least + 3 * panel * most;
  std::vector<Scalar> work(size);
  int info = 0;
  if constexpr (is_complex<Scalar>) {
    std::vector<Real<Scalar>> reals(Index{least} * (5 * least + 2 * most + 7));
    Fortran<Scalar>::gesdd(job, &m, &n, a.data(), &m, values.data(), left.data(), &m,
                           right_adjoint.data(), &of_right, work.data(), &size, reals.data(),
                           integers.data(), &info, 1);
  } else {
    Fortran<Scalar>::gesdd(job, &m, &n, a.data(), &m, values.data(), left.data(), &m,
                           right_adjoint.data(), &of_right, work.data(), &size, integers.data(),
                           &info, 1);
  }
  if (info > 0) {  // divide and conquer can fail to converge
    const auto slow = jacobi_svd(h);
    return {columns_of(slow.left, 0, left.cols()), slow.values,
            columns_of(slow.right, 0, of_right)};
  }
  require_success("gesdd", info);
  return {std::move(left), {values.begin(), values.end()}, adjoint(right_adjoint)};
}

template <class Scalar>
Svd<Scalar> Lapack<Scalar>::jacobi_svd(const Matrix& h) {
  if (h.rows() < h.cols()) {
    auto flipped = jacobi_svd(adjoint(h));
    std::swap(flipped.left, flipped.right);
    return flipped;
  }
  const int m = h.rows(), n = h.cols();
  constexpr double slowness = 5;
  add_work(slowness * svd_work(m, n));
  const SerialBlas serial(1.0 * m * n * n);
  Matrix a = h, left(m, m), right(n, n);
  std::vector<Real<Scalar>> values(n);
  std::vector<int> integers(2 * m + 3 * n + 4);
  const int size = 2 * n * n + 3 * panel * m;
  std::vector<Scalar> work(size);
  int info = 0;
  double scale = 1;
  if constexpr (is_complex<Scalar>) {
    const int real_size = 2 * m + 2 * n + 7;
    std::vector<Real<Scalar>> reals(real_size);
    Fortran<Scalar>::gejsv("F", "F", "V", "N", "N", "N", &m, &n, a.data(), &m, values.data(),
                           left.data(), &m, right.data(), &n, work.data(), &size, reals.data(),
                           &real_size, integers.data(), &info, 1, 1, 1, 1, 1, 1);
    scale = reals[0] / reals[1];
  } else {
    Fortran<Scalar>::gejsv("F", "F", "V", "N", "N", "N", &m, &n, a.data(), &m, values.data(),
                           left.data(), &m, right.data(), &n, work.data(), &size, integers.data(),
                           &info, 1, 1, 1, 1, 1, 1);
    scale = work[0] / work[1];
  }
  require_success("gejsv", info);
  Svd<Scalar> result{std::move(left), {values.begin(), values.end()}, std::move(right)};
  for (auto& value : result.values) value *= scale;
  return result;
}

template <class Scalar>
Eigensystem<Scalar> Lapack<Scalar>::eigensystem(Matrix h) {
  const int n = h.rows(), size = (2 * n + panel) * n + 1, integer_size = 5 * n + 3;
  add_work(svd_work(n, n) / 2);
  const SerialBlas serial(4.0 * n * n * n);
  std::vector<Real<Scalar>> values(n);
  std::vector<Scalar> work(size);
  std::vector<int> integers(integer_size);
  int info = 0;
  if constexpr (is_complex<Scalar>) {
    std::vector<Real<Scalar>> reals(size);
    Fortran<Scalar>::heevd("V", "U", &n, h.data(), &n, values.data(), work.data(), &size,
                           reals.data(), &size, integers.data(), &integer_size, &info, 1, 1);
  } else {
    Fortran<Scalar>::heevd("V", "U", &n, h.data(), &n, values.data(), work.data(), &size,
                           integers.data(), &integer_size, &info, 1, 1);
  }
  require_success("heevd", info);
  for (Index j = 0; j < n / 2; ++j) std::swap_ranges(&h(0, j), &h(0, j) + n, &h(0, n - 1 - j));
  return {{values.rbegin(), values.rend()}, std::move(h)};
}

template <class Scalar>
std::optional<DenseMatrix<Scalar>> Lapack<Scalar>::inverse_cholesky(Matrix g) {
  const int n = g.rows(), stride = leading(n);
  int info = 0;
  if (!cholesky(g)) return std::nullopt;
  const SerialBlas serial(1.0 * n * n * n);
  Fortran<Scalar>::trtri("U", "N", &n, g.data(), &stride, &info, 1, 1);
  if (info != 0) return std::nullopt;
  for (Index j = 0; j < n; ++j) std::fill(&g(j, j) + 1, &g(0, j) + n, Scalar{0});
  return g;
}

template <class Scalar>
Qr<Scalar> Lapack<Scalar>::qr(const Matrix& a) {
  const int m = a.rows(), n = std::min(a.rows(), a.cols()), stride = leading(m);
  const int size = panel * stride;
  Matrix q(m, m);
  std::copy_n(a.data(), Index{m} * n, q.data());
  std::vector<Scalar> reflectors(n + 1), work(size);
  int info = 0;
  const SerialBlas serial(4.0 * m * m * n);
  Fortran<Scalar>::geqrf(&m, &n, q.data(), &stride, reflectors.data(), work.data(), &size, &info);
  require_success("geqrf", info);
  std::vector<double> diagonal(n);
  for (Index j = 0; j < n; ++j) diagonal[j] = std::real(q(j, j));
  Fortran<Scalar>::ungqr(&m, &m, &n, q.data(), &stride, reflectors.data(), work.data(), &size,
                         &info);
  require_success("ungqr", info);
  for (Index j = 0; j < n; ++j) {
    if (diagonal[j] >= 0) continue;
    diagonal[j] = -diagonal[j];
    for (Index i = 0; i < m; ++i) q(i, j) = -q(i, j);
  }
  return {std::move(q), std::move(diagonal)};
}

GSVDS_INSTANTIATE(struct Lapack);

// The singular vectors of a Cholesky factor are its eigenvectors, and LAPACK can update one row of
// those alone.
GaussRule gauss_rule(Tridiagonal t) {
  const int n = t.diagonal.size(), none = 0, one = 1;
  t.beside.resize(n);
  double shift = 0;
  for (int i = 0; i < n; ++i) shift = std::max(shift, std::abs(t.diagonal[i]) + t.beside[i]);
  shift = shift > 0 ? 3 * shift : 1;
  for (int i = 0; i < n; ++i) {
    t.diagonal[i] = std::sqrt(t.diagonal[i] + shift - (i > 0 ? std::pow(t.beside[i - 1], 2) : 0));
    t.beside[i] /= t.diagonal[i];
  }
  std::vector<double> first_row(n), work(4 * n);
  first_row[0] = 1;
  int info = 0;
  signature::dbdsqr_("L", &n, &none, &one, &none, t.diagonal.data(), t.beside.data(), nullptr, &one,
                     first_row.data(), &one, nullptr, &one, work.data(), &info, 1);
  require_success("bdsqr", info);
  for (double& node : t.diagonal) node = node * node - shift;
  for (double& weight : first_row) weight *= weight;
  return {std::move(t.diagonal), std::move(first_row)};
}

std::vector<double> eigenvalues(Tridiagonal t) {
  const int n = t.diagonal.size();
  t.beside.resize(n);
  int info = 0;
  signature::dsterf_(&n, t.diagonal.data(), t.beside.data(), &info);
  require_success("sterf", info);
  return std::move(t.diagonal);
}

}  // namespace gsvds::detail
