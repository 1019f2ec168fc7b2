#pragma once

// The backend that needs no outside library: CsrMatrix operators on blocks in host memory.

#include <memory>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/default_toolbox.hpp"
#include "gsvds/host/allocation.hpp"
#include "gsvds/host/dense_kernels.hpp"
#include "gsvds/host/sparse_kernels.hpp"
#include "gsvds/solve.hpp"

namespace gsvds {

/// Column-major vectors in host memory. Copies share the storage.
template <class Scalar>
class HostBlock : public HostView<Scalar> {
 public:
  HostBlock() = default;

  /// The contents are unspecified.
  HostBlock(Index row_count, Index col_count)
      : HostView<Scalar>{nullptr, row_count, col_count, row_count},
        owner_(detail::host::allocate(row_count * col_count * sizeof(Scalar))) {
    this->data = static_cast<Scalar*>(owner_.get());
  }

  HostBlock view(Index first, Index count) const {
    HostBlock part = *this;
    static_cast<HostView<Scalar>&>(part) = this->columns(first, count);
    return part;
  }

 private:
  std::shared_ptr<void> owner_;
};

template <class Value>
struct MultiVectorTraits<HostBlock<Value>> : detail::host::DenseKernels<Value> {
  using Scalar = Value;
  using MV = HostBlock<Scalar>;

  static Index rows(const MV& x) { return x.rows; }
  static Index cols(const MV& x) { return x.cols; }
  static MV create(const MV& like, Index cols) { return {like.rows, cols}; }
  static MV view(const MV& x, Index first, Index count) { return x.view(first, count); }
  static void map_columns(const MV& x, MV& y, const ColumnKernel<Scalar>& kernel) {
    kernel(x, y, 0);
  }
  static const Toolbox<Scalar>& toolbox() { return default_toolbox<Scalar>(); }
};

template <class Scalar>
struct OperatorTraits<CsrMatrix<Scalar>> {
  using MultiVector = HostBlock<Scalar>;
  using Op = CsrMatrix<Scalar>;

  static MultiVector domain_block(const Op& a, Index cols) { return {a.cols, cols}; }
  static MultiVector range_block(const Op& a, Index cols) { return {a.rows, cols}; }
  static void apply(const Op& a, const MultiVector& x, MultiVector& y) {
    detail::host::SparseKernels<Scalar>::apply(a, x, y);
  }
  static void apply_adjoint(const Op& a, const MultiVector& x, MultiVector& y) {
    detail::host::SparseKernels<Scalar>::apply_adjoint(a, x, y);
  }
  static std::shared_ptr<const Op> entries(const Op& a) {
    return {std::shared_ptr<const Op>(), &a};  // borrowed for the length of the solve
  }
};

}  // namespace gsvds
