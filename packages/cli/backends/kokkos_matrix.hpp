#pragma once

#include <memory>
#include <utility>

#include "gsvds/host/sparse_kernels.hpp"
#include "gsvds/kokkos.hpp"

namespace gsvds::cli {

/// A matrix as it was read, as an operator on Kokkos's host blocks. Views would cost two copies:
/// one into them, and one back for the tuned kernels.
template <class Scalar>
struct HeldMatrix {
  std::shared_ptr<const CsrMatrix<Scalar>> entries;
};

template <class Scalar>
auto to_sparse_operator(CsrMatrix<Scalar> matrix) {
  if constexpr (detail::kokkos::is_tuned<kokkos::Block<Scalar>>) {
    return HeldMatrix<Scalar>{std::make_shared<const CsrMatrix<Scalar>>(std::move(matrix))};
  } else {
    return kokkos::to_operator(matrix);
  }
}

template <class Scalar>
kokkos::Block<Scalar> to_dense_operator(const CsrMatrix<Scalar>& a) {
  DenseMatrix<Scalar> dense(a.rows, a.cols);
  for (Index i = 0; i < a.rows; ++i) {
    for (Index k = a.offsets[i]; k < a.offsets[i + 1]; ++k) dense(i, a.columns[k]) = a.values[k];
  }
  return kokkos::to_block(dense);
}

}  // namespace gsvds::cli

template <class Scalar>
struct gsvds::OperatorTraits<gsvds::cli::HeldMatrix<Scalar>> {
  using MultiVector = kokkos::Block<Scalar>;
  using Op = cli::HeldMatrix<Scalar>;
  using Kernels = detail::host::SparseKernels<Scalar>;

  static MultiVector domain_block(const Op& a, Index cols) {
    return detail::kokkos::allocate<MultiVector>(a.entries->cols, cols);
  }
  static MultiVector range_block(const Op& a, Index cols) {
    return detail::kokkos::allocate<MultiVector>(a.entries->rows, cols);
  }
  static void apply(const Op& a, const MultiVector& x, MultiVector& y) {
    Kernels::apply(*a.entries, detail::kokkos::host_view(x), detail::kokkos::host_view(y));
  }
  static void apply_adjoint(const Op& a, const MultiVector& x, MultiVector& y) {
    Kernels::apply_adjoint(*a.entries, detail::kokkos::host_view(x), detail::kokkos::host_view(y));
  }
  static auto entries(const Op& a) { return a.entries; }
};
