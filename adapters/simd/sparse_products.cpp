#include <algorithm>

#include "gsvds/host/sparse_kernels.hpp"
#include "panels.hpp"
#include "sweeps.hpp"

namespace gsvds::detail::host {
namespace {

template <class Scalar>
void apply_gram(const CsrMatrix<Scalar>& a, HostView<const Scalar> x, HostView<Scalar> y) {
  for_each_panel<Scalar>(x.cols, 2 * a.cols, a.values.size(), *Workspace::shared(),
                         [&](auto* input, Index first, int count) GSVDS_KERNEL {
                           auto* output = input + a.cols;
                           pack(x.columns(first, count), input);
                           clear(output, a.cols);
                           add_gram_product(Rows<Scalar>::of(a), input, output);
                           unpack(output, y.columns(first, count));
                         });
}

}  // namespace

template <class Scalar>
void SparseKernels<Scalar>::apply(const CsrMatrix<Scalar>& a, HostView<const Scalar> x,
                                  HostView<Scalar> y) {
  for_each_panel<Scalar>(x.cols, a.cols + tile, a.values.size(), *Workspace::shared(),
                         [&](auto* input, Index first, int count) GSVDS_KERNEL {
                           const auto rows = Rows<Scalar>::of(a);
                           auto* output = input + a.cols;
                           pack(x.columns(first, count), input);
                           for (Index start = 0; start < rows.count; start += tile) {
                             const Index length = std::min(tile, rows.count - start);
                             for (Index i = 0; i < length; ++i) {
                               output[i] = rows.gather(start + i, input);
                             }
                             unpack(output, row_range(y.columns(first, count), start, length));
                           }
                         });
}

template <class Scalar>
void SparseKernels<Scalar>::apply_adjoint(const CsrMatrix<Scalar>& a, HostView<const Scalar> x,
                                          HostView<Scalar> y) {
  for_each_panel<Scalar>(x.cols, a.cols + tile, a.values.size(), *Workspace::shared(),
                         [&](auto* output, Index first, int count) GSVDS_KERNEL {
                           const auto rows = Rows<Scalar>::of(a);
                           auto* input = output + a.cols;
                           clear(output, a.cols);
                           for (Index start = 0; start < rows.count; start += tile) {
                             const Index length = std::min(tile, rows.count - start);
                             pack(row_range(x.columns(first, count), start, length), input);
                             for (Index i = 0; i < length; ++i) {
                               rows.scatter(start + i, input[i], output);
                             }
                           }
                           unpack(output, y.columns(first, count));
                         });
}

template <class Scalar>
Products<Scalar> SparseKernels<Scalar>::products(const Entries<Scalar>& a) {
  const auto bind = [&](auto product) {
    return on_whole_columns<Scalar>([a, product](auto x, auto y) { product(*a, x, y); });
  };
  return {bind(apply), bind(apply_adjoint), bind(apply_gram<Scalar>)};
}

GSVDS_INSTANTIATE(struct SparseKernels);

}  // namespace gsvds::detail::host
