#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/problem/inner_product_space.hpp"

namespace gsvds::detail {

/// A search space with the orthonormal basis [X, P, F]: the approximations, the history, and the
/// new directions.
template <class Scalar>
class SearchSpace {
 public:
  using Columns = Block<Scalar>;

  SearchSpace(InnerProductSpace<Scalar> ambient, Columns storage)
      : ambient_(std::move(ambient)), storage_(std::move(storage)) {}

  InnerProductSpace<Scalar>& ambient() { return ambient_; }
  Index size() const { return size_; }
  Columns basis() const { return storage_.first(size_); }
  void clear() { size_ = 0; }

  void reserve(Index capacity) {
    if (capacity <= storage_.cols()) return;
    const Columns larger = ambient_.create(capacity);
    larger.first(size_).assign(basis());
    storage_ = larger;
  }

  /// Where to write `count` candidates for the basis.
  Columns slot(Index count) const { return storage_.columns(size_, count); }

  /// Orthonormalizes the candidates and adds the independent ones, whose numbers it returns.
  std::vector<Index> extend(Index count) {
    auto accepted = ambient_.orthonormalize(storage_.first(size_ + count), size_);
    size_ += accepted.size();
    return accepted;
  }

  /// Of the candidates just `accepted`, keeps those that are `wanted` too.
  void retain(const std::vector<Index>& accepted, const std::vector<Index>& wanted) {
    Index source = size_ -= accepted.size();
    for (const Index candidate : accepted) {
      if (std::binary_search(wanted.begin(), wanted.end(), candidate)) {
        if (source != size_) storage_.columns(size_, 1).assign(storage_.columns(source, 1));
        ++size_;
      }
      ++source;
    }
  }

  /// Adds random directions until there are at least `count`.
  void fill_to(Index count) {
    if (size_ >= count) return;
    ambient_.complete(storage_.first(count), size_);
    size_ = count;
  }

  /// S^H op(R) for another basis R, which is taken a few columns at a time. `op` has to include
  /// the metric, if that is wanted.
  DenseMatrix<Scalar> project(const BlockMap<Scalar>& op, const Columns& other, Index at_a_time) {
    DenseMatrix<Scalar> projected(size_, 0);
    for (Index first = 0; first < other.cols(); first += at_a_time) {
      const Index count = std::min(at_a_time, other.cols() - first);
      const Columns image = image_.get(storage_, count);
      op(other.columns(first, count), image);
      projected = side_by_side(projected, inner(basis(), image));
    }
    return finite(projected);
  }

  /// The basis becomes S C, where S is the first columns of the storage.
  void restart(const DenseMatrix<Scalar>& c) {
    size_ = c.cols();
    basis().multiply_in_place(storage_.first(c.rows()), c);
  }

  /// The basis becomes the first columns of the storage, which have this diagonal Gram matrix.
  void take_orthogonal(const DenseMatrix<Scalar>& gram) {
    size_ = gram.cols();
    basis().scale(
        weights<Scalar>(size_, [&](Index j) { return 1 / std::sqrt(std::real(gram(j, j))); }));
  }

 private:
  InnerProductSpace<Scalar> ambient_;
  Columns storage_;
  Index size_ = 0;
  Scratch<Scalar> image_;
};

}  // namespace gsvds::detail
