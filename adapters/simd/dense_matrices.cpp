#include "gsvds/host/dense_matrices.hpp"

#include <algorithm>
#include <vector>

#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/host/dense_kernels.hpp"
#include "narrow_products.hpp"
#include "panels.hpp"

namespace gsvds::detail::host {
namespace {

/// A narrow product waits for memory. Where the rows of A lie together, a few at a time serve both
/// of its halves while they are in cache.
template <class Scalar>
void apply_gram(const DenseEntries<Scalar>& a, HostView<const Scalar> x, HostView<Scalar> y) {
  const Index m = a.rows(), n = a.cols();
  if (!a.is_adjoint || !is_narrow<Scalar>(x.cols)) {
    DenseMatrix<Scalar> image(m, x.cols);
    DenseMatrices<Scalar>::apply(a, x, view_of(image));
    return DenseMatrices<Scalar>::apply_adjoint(a, view_of(image), y);
  }
  constexpr Index together = 24;  // a multiple of what either kernel takes at a time
  const int tasks = tasks_for(m, m * n / 4);
  std::vector<DenseMatrix<Scalar>> sums(tasks, {n, x.cols});
  in_parallel(tasks, [&](int task) {
    DenseMatrix<Scalar> image(together, x.cols);
    for (Index i = m * task / tasks, end = m * (task + 1) / tasks; i < end; i += together) {
      const auto rows = a.stored.columns(i, std::min(together, end - i));
      const auto part = row_range(view_of(image), 0, rows.cols);
      gemm<Scalar>(Form::Adjoint, rows, x, 0, part);
      gemm<Scalar>(Form::Plain, rows, part, 1, view_of(sums[task]));
    }
  });
  for (Index j = 0; j < y.cols; ++j) {
    for (Index i = 0; i < n; ++i) {
      y(i, j) = 0;
      for (const auto& sum : sums) y(i, j) += sum(i, j);
    }
  }
}

}  // namespace

template <class Scalar>
void DenseMatrices<Scalar>::apply(const Entries& a, HostView<const Scalar> x, HostView<Scalar> y) {
  DenseKernels<Scalar>::product(a.is_adjoint, a.stored, x, y);
}

template <class Scalar>
void DenseMatrices<Scalar>::apply_adjoint(Entries a, HostView<const Scalar> x, HostView<Scalar> y) {
  a.is_adjoint = !a.is_adjoint;
  apply(a, x, y);
}

template <class Scalar>
Products<Scalar> DenseMatrices<Scalar>::products(const Entries& a) {
  return {on_whole_columns<Scalar>([a](auto x, auto y) { apply(a, x, y); }),
          on_whole_columns<Scalar>([a](auto x, auto y) { apply_adjoint(a, x, y); }),
          on_whole_columns<Scalar>([a](auto x, auto y) { apply_gram<Scalar>(a, x, y); })};
}

GSVDS_INSTANTIATE(struct DenseMatrices);

}  // namespace gsvds::detail::host
