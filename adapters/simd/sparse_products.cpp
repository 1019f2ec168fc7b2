#include <memory>

#include "gsvds/host/sparse_kernels.hpp"
#include "shared_matrix.hpp"

namespace gsvds::detail::host {
namespace {

template <class Scalar>
void plain_product(const SharedMatrix<Scalar>& a, HostView<const Scalar> x, HostView<Scalar> y) {
  for_each_panel(x, y, {x.rows}, [&](auto panel, auto from, auto to) {
    pack(from, panel);
    a.apply(panel, to);
  });
}

template <class Scalar>
void adjoint_product(const SharedMatrix<Scalar>& a, HostView<const Scalar> x, HostView<Scalar> y) {
  for_each_panel(x, y, {y.rows, a.sum_rows()}, [&](auto panel, auto from, auto to) {
    a.apply_adjoint(from, panel.after(y.rows), panel);
    unpack(panel, to);
  });
}

template <class Scalar>
void gram_product(const SharedMatrix<Scalar>& a, HostView<const Scalar> x, HostView<Scalar> y) {
  for_each_panel(x, y, {y.rows, a.sum_rows()}, [&](auto panel, auto from, auto to) {
    pack(from, panel);
    a.apply_gram(panel, panel.after(y.rows), panel);
    unpack(panel, to);
  });
}

}  // namespace

template <class Scalar>
void SparseKernels<Scalar>::apply(const CsrMatrix<Scalar>& a, HostView<const Scalar> x,
                                  HostView<Scalar> y) {
  plain_product(SharedMatrix<Scalar>(a), x, y);
}

template <class Scalar>
void SparseKernels<Scalar>::apply_adjoint(const CsrMatrix<Scalar>& a, HostView<const Scalar> x,
                                          HostView<Scalar> y) {
  adjoint_product(SharedMatrix<Scalar>(a), x, y);
}

template <class Scalar>
Products<Scalar> SparseKernels<Scalar>::products(const Entries<Scalar>& entries) {
  const auto a = std::make_shared<const SharedMatrix<Scalar>>(*entries);
  const auto bind = [&](auto product) {
    return on_whole_columns<Scalar>([a, entries, product](auto x, auto y) { product(*a, x, y); });
  };
  return {bind(plain_product<Scalar>), bind(adjoint_product<Scalar>), bind(gram_product<Scalar>)};
}

GSVDS_INSTANTIATE(struct SparseKernels);

}  // namespace gsvds::detail::host
