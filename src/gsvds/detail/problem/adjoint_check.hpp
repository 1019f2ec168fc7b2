#pragma once

#include <algorithm>
#include <cmath>

#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {

/// The dot product test of a caller's adjoint G: x^H (G y) = (A x)^H y. It takes no products of its
/// own, but watches those that estimate the norm.
template <class Scalar>
class AdjointCheck {
 public:
  using Columns = Block<Scalar>;

  /// X is a random column, and `image` is A X.
  AdjointCheck(const Columns& x, const Columns& image)
      : right_(x.create(1 + 2 * samples)), left_(image.create(1 + samples)) {
    right_.first(1).assign(x);
    left_.first(1).assign(image);
  }

  /// Gives G A V, for one column at a time.
  BlockMap<Scalar> watching(const Products<Scalar>& op) {
    return [this, op](const Columns& v, const Columns& pull) {
      if (taken_ == samples) return op.apply_gram(v, pull);
      const Columns y = left_.columns(++taken_, 1);
      op.apply(v, y);
      op.apply_adjoint(y, pull);
      right_.columns(2 * taken_ - 1, 1).assign(v);
      right_.columns(2 * taken_, 1).assign(pull);
    };
  }

  /// Throws InvalidInput if the two sides differ by more than inexact products would explain.
  void require_agreement(const char* name, double tolerance) const {
    const double found = mismatch();
    if (found <= std::max(error_analysis::adjoint_mismatch, tolerance)) return;
    throw InvalidInput(text("the adjoint of ", name, " is wrong: for random x and y, y^H (", name,
                            " x) and (", name, "^H y)^H x differ by ", found,
                            " of their size. It must apply the conjugate transpose; if the "
                            "products are that inexact, loosen the tolerance"));
  }

 private:
  static constexpr Index samples = 4;

  /// X sees an error of G y in any direction, but only on average. V sees one in scale for certain.
  double mismatch() const {
    const Columns x = right_.first(1 + 2 * taken_), y = left_.first(1 + taken_);
    const auto right = finite(inner(x, x)), left = finite(inner(y, y));
    const auto size = [](Scalar value) -> double { return std::abs(value); };
    double along_x = 0, along_v = 0, pulled = 0;
    for (Index j = 1; j <= taken_; ++j) {
      const Index v = 2 * j - 1, pull = 2 * j;
      along_x += std::pow(size(right(0, pull) - left(0, j)), 2) * x.rows() / size(right(0, 0));
      along_v += std::pow(size(right(v, pull) - left(j, j)), 2);
      // V is a unit vector, so a true adjoint gives at least the second.
      pulled += std::max(size(right(pull, pull)), std::pow(size(left(j, j)), 2));
    }
    return pulled > 0 ? std::sqrt(std::max(along_x, along_v) / pulled) : 0;
  }

  Columns right_;  ///< X, and then V and G A V in turns
  Columns left_;   ///< A X, and each A V
  Index taken_ = 0;
};

}  // namespace gsvds::detail
