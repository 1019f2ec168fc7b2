#include "gsvds/detail/krylov/block_lanczos.hpp"

#include <algorithm>

namespace gsvds::detail {

template <class Scalar>
void BlockLanczos<Scalar>::set_locked(const Columns& vectors) {
  storage_ = vectors.empty() ? Columns() : vectors.clone();
  locked_ = vectors.cols();
  size_ = 0;
}

template <class Scalar>
void BlockLanczos<Scalar>::begin(const Columns& first, Index capacity) {
  size_ = coupled_ = 0;
  coupling_ = {};
  width_ = first.cols();
  reserve(capacity);
  image_ = first.create(width_);
  next_block().assign(first);
  space_.orthonormalize_in_full(storage_.first(locked_ + width_), locked_);
}

template <class Scalar>
void BlockLanczos<Scalar>::reserve(Index capacity) {
  capacity_ = capacity;
  projected_ = tabulate<Scalar>(capacity, capacity, [&](Index i, Index j) {
    return i < size_ && j < size_ ? projected_(i, j) : 0;
  });
  if (locked_ + capacity + width_ <= storage_.cols()) return;
  const Columns larger = space_.create(locked_ + capacity + width_);
  const Index used = size_ > 0 ? locked_ + size_ + width_ : locked_;
  if (used > 0) larger.first(used).assign(storage_.first(used));
  storage_ = larger;
}

// The image is first made orthonormal to the few columns that the recurrence couples it with. What
// is left along the others is rounding, which one pass over the whole basis removes.
template <class Scalar>
void BlockLanczos<Scalar>::step(const BlockMap<Scalar>& op) {
  op(next_block(), image_);
  const Index known = size_ + width_;
  const Columns all = storage_.first(locked_ + known + width_), fresh = all.from(locked_ + known);
  fresh.assign(image_);

  // A locked value may be so large that even rounding errors along its vector outweigh the rest.
  const Index skipped = locked_ > 0 ? 0 : coupled_;
  const Columns near = all.from(skipped);
  const auto products = finite(inner(near, space_.apply_metric(fresh)));
  for (Index j = 0; j < width_; ++j) {
    for (Index i = 0; i < known; ++i) {
      projected_(i, size_ + j) = i < coupled_ ? 0 : products(locked_ + i - skipped, j);
    }
    for (Index i = 0; i < coupling_.cols(); ++i) {
      projected_(size_ - coupling_.cols() + i, size_ + j) = conjugate(coupling_(j, i));
    }
  }
  coupling_ = {};
  const auto t = CholeskyQr<Scalar>::of(products).transform;
  fresh.multiply_in_place(near, stacked(-(rows_of(products, 0, near.cols() - width_) * t), t));
  space_.orthonormalize_in_full(all, locked_ + known);

  coupled_ = size_;
  size_ = known;
}

template <class Scalar>
RitzPairs<Scalar> BlockLanczos<Scalar>::ritz_pairs() {
  auto eigen = Lapack<Scalar>::eigensystem(
      tabulate<Scalar>(size_, size_, [&](Index i, Index j) { return projected_(i, j); }));
  coupling_ = finite(inner(next_block(), space_.apply_metric(image_)));
  auto residuals = coupling_ * rows_of(eigen.vectors, size_ - width_, size_);
  return {std::move(eigen), std::move(residuals)};
}

template <class Scalar>
void BlockLanczos<Scalar>::restart(const RitzPairs<Scalar>& ritz, Index count) {
  const Columns basis = storage_.columns(locked_, size_);
  basis.first(count).multiply_in_place(basis, columns_of(ritz.vectors, 0, count));
  image_.assign(next_block());  // its old and new places may overlap
  size_ = count;
  next_block().assign(image_);
  coupled_ = 0;
  coupling_ = columns_of(ritz.residuals, 0, count);
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i <= j; ++i) projected_(i, j) = i == j ? ritz.values[j] : 0;
  }
}

template <class Scalar>
void BlockLanczos<Scalar>::lock(const DenseMatrix<Scalar>& c) {
  storage_.first(c.cols()).multiply_in_place(locked_and_basis(), c);
  locked_ = c.cols();
  size_ = 0;
}

GSVDS_INSTANTIATE(class BlockLanczos);

}  // namespace gsvds::detail
