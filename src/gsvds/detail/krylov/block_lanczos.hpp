#pragma once

#include <vector>

#include "gsvds/detail/problem/inner_product_space.hpp"

namespace gsvds::detail {

/// The Ritz pairs of a Krylov basis V, largest first. Pair j has the vector V `vectors`_j, and the
/// residual Q `residuals`_j, with Q the block that follows V.
template <class Scalar>
struct RitzPairs : Eigensystem<Scalar> {
  DenseMatrix<Scalar> residuals;

  Index size() const { return this->values.size(); }
};

/// Block Lanczos with full reorthogonalization and thick restarts. Its columns are [L, V, Q]:
/// locked vectors, the basis, and the block to be multiplied next.
template <class Scalar>
class BlockLanczos {
 public:
  using Columns = Block<Scalar>;

  explicit BlockLanczos(InnerProductSpace<Scalar>& space) : space_(space) {}

  Index size() const { return size_; }
  Index width() const { return width_; }
  Index capacity() const { return capacity_; }
  bool is_full() const { return size_ + width_ > capacity_; }

  Columns locked() const { return storage_.first(locked_); }
  Columns locked_and_basis() const { return storage_.first(locked_ + size_); }
  Columns next_block() const { return storage_.columns(locked_ + size_, width_); }

  /// Drops all columns, and locks these, which have to be orthonormal.
  void set_locked(const Columns& vectors);
  /// Drops the basis, and starts a new one from these vectors.
  void begin(const Columns& first, Index capacity);
  /// Keeps all columns.
  void reserve(Index capacity);

  void step(const BlockMap<Scalar>& op);

  /// After a step.
  RitzPairs<Scalar> ritz_pairs();

  /// The basis becomes the first `count` Ritz vectors.
  void restart(const RitzPairs<Scalar>& ritz, Index count);

  /// The locked vectors become [L, V] C, and the basis is dropped.
  void lock(const DenseMatrix<Scalar>& c);

 private:
  InnerProductSpace<Scalar>& space_;
  Columns storage_;
  Columns image_;                  ///< the product of the last step
  DenseMatrix<Scalar> projected_;  ///< its upper triangle
  /// Q^H C V, where `ritz_pairs` has computed it from the products with V. The next step would
  /// compute its adjoint from the product with Q, which may be less accurate.
  DenseMatrix<Scalar> coupling_;
  Index locked_ = 0;
  Index size_ = 0;
  Index width_ = 0;
  Index capacity_ = 0;
  Index coupled_ = 0;  ///< the first column of the basis whose image reaches into Q
};

}  // namespace gsvds::detail
