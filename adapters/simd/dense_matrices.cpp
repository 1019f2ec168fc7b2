#include "gsvds/host/dense_matrices.hpp"

#include <algorithm>

#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/host/dense_kernels.hpp"
#include "panels.hpp"

namespace gsvds::detail::host {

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
          on_whole_columns<Scalar>([a](auto x, auto y) {
            DenseMatrix<Scalar> image(a.rows(), x.cols);
            apply(a, x, view_of(image));
            apply_adjoint(a, view_of(image), y);
          })};
}

GSVDS_INSTANTIATE(struct DenseMatrices);

}  // namespace gsvds::detail::host
