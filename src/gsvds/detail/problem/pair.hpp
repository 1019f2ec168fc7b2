#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "gsvds/detail/problem/inner_product_space.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// The pair whose largest triplets an iteration finds. M stands for B^H B.
template <class Scalar>
struct Pair {
  ScaledOperator<Scalar> a;
  ScaledOperator<Scalar> b;
  /// Take the infinite values out: the null space of B on the right, and A times it on the left.
  /// A takes the first basis to the second, which is orthonormal, and the right vectors that
  /// remain to left ones that do.
  Exclusion<Scalar> null_space;
  Exclusion<Scalar> null_image;

  /// A block of n rows for whoever needs one briefly. Fresh memory is as dear as a product.
  std::shared_ptr<Scratch<Scalar>> work = std::make_shared<Scratch<Scalar>>();

  /// Empty for B = I.
  BlockMap<Scalar> metric() const { return b.is_identity ? nullptr : b.apply_gram; }

  InnerProductSpace<Scalar> left(SolveContext& context) const {
    return {a.range, nullptr, null_image, context};
  }
  InnerProductSpace<Scalar> right(SolveContext& context) const {
    return {a.domain, metric(), null_space, context, work};
  }

  /// How many finite values there are, zeros included.
  Index size() const { return std::min(a.range.rows(), a.domain.rows()) - null_space.size(); }
};

template <class Scalar>
struct Triplets {
  std::vector<double> sigma;
  Block<Scalar> u;
  Block<Scalar> w;

  Index size() const { return sigma.size(); }
  Triplets first(Index count) const {
    return {{sigma.begin(), sigma.begin() + count}, u.first(count), w.first(count)};
  }
};

}  // namespace gsvds::detail
