#include "gsvds/detail/lobpcg/projection.hpp"

#include <algorithm>
#include <iterator>

#include "gsvds/detail/dense/small_matrix.hpp"

namespace gsvds::detail {

template <class Scalar>
DenseMatrix<Scalar> Projection<Scalar>::augmented(const Matrix& h) {
  const Index s = h.rows();
  return tabulate<Scalar>(2 * s, 2 * s, [&](Index i, Index j) {
    const Real<Scalar> row_sign = i < s ? 0.5 : -0.5, column_sign = j < s ? 0.5 : -0.5;
    return column_sign * h(i % s, j % s) + row_sign * conjugate(h(j % s, i % s));
  });
}

template <class Scalar>
Svd<Scalar> Projection<Scalar>::by_eigenproblem(const Matrix& h) {
  const Index rows = h.rows(), cols = h.cols(), s = std::max(rows, cols);
  const Index count = std::min(rows, cols);
  if (count == 0) return {identity<Scalar>(rows), {}, identity<Scalar>(cols)};
  const auto eigen = Lapack<Scalar>::eigensystem(augmented(tabulate<Scalar>(
      s, s, [&](Index i, Index j) { return i < rows && j < cols ? h(i, j) : Scalar{0}; })));

  // Near zero the two branches of the spectrum mix, and the recovery needs them apart.
  const double clear = std::sqrt(epsilon<Scalar>) * 100 * eigen.values[0];
  Index positive = 0;
  while (positive < count && eigen.values[positive] > std::max(clear, 0.0)) ++positive;
  const auto recover = [&](Index length, Real<Scalar> sign) {
    return Lapack<Scalar>::qr(tabulate<Scalar>(length, positive,
                                               [&](Index i, Index j) {
                                                 return eigen.vectors(i, j) +
                                                        sign * eigen.vectors(s + i, j);
                                               }))
        .q;
  };
  Svd<Scalar> svd{
      recover(rows, 1), {eigen.values.begin(), eigen.values.begin() + positive}, recover(cols, -1)};
  if (positive == 0) svd.values.resize(count);
  if (positive == 0 || positive == count) return svd;

  // What is left is a smaller problem of the same kind, on its own scale.
  const auto left = columns_of(svd.left, positive, rows);
  const auto right = columns_of(svd.right, positive, cols);
  const auto rest = by_eigenproblem(inner(left, h * right));
  svd.left = side_by_side(columns_of(svd.left, 0, positive), left * rest.left);
  svd.right = side_by_side(columns_of(svd.right, 0, positive), right * rest.right);
  svd.values.insert(svd.values.end(), rest.values.begin(), rest.values.end());
  return svd;
}

template <class Scalar>
typename Projection<Scalar>::History Projection<Scalar>::history(
    const Matrix& ritz, Index k, const std::vector<Index>& remembered) {
  const auto discarded = columns_of(ritz, k, ritz.cols());
  const auto traces = columns_of(adjoint(discarded), remembered);
  const auto qr = Lapack<Scalar>::qr(traces);
  const Index count = qr.diagonal.size();
  History history{discarded * columns_of(qr.q, 0, count), {}};
  for (Index j = 0; j < count; ++j) {
    if (qr.diagonal[j] > 4 * epsilon<Scalar> * column_norm(traces, j)) {
      history.independent.push_back(j);
    }
  }
  return history;
}

std::vector<Index> common_indices(const std::vector<Index>& a, const std::vector<Index>& b) {
  std::vector<Index> both;
  std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

GSVDS_INSTANTIATE(struct Projection);

}  // namespace gsvds::detail
