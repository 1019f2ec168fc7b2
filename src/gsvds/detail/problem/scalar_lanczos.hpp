#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/problem/inner_product_space.hpp"

namespace gsvds::detail {

/// The three-term Lanczos recurrence, for each column on its own and with no basis kept. It finds
/// no vectors, but tells how a column is spread over the spectrum.
template <class Scalar>
class ScalarLanczos {
 public:
  using Columns = Block<Scalar>;

  /// Takes over `start`.
  ScalarLanczos(InnerProductSpace<Scalar>& space, BlockMap<Scalar> op, Columns start)
      : space_(space),
        op_(std::move(op)),
        current_(std::move(start)),
        previous_(current_.create(current_.cols())),
        image_(current_.create(current_.cols())),
        matrices_(current_.cols()) {
    normalize(current_);
  }

  /// Of each column. The last entry of `beside` is the length of what the last step left over.
  const std::vector<Tridiagonal>& matrices() const { return matrices_; }
  Index steps() const { return matrices_[0].diagonal.size(); }

  void step() {
    const Index k = current_.cols();
    op_(current_, image_);
    const auto diagonal = finite(real_dots(image_, space_.apply_metric(current_)));
    const auto back = [&](Index j) { return steps() > 0 ? -matrices_[j].beside.back() : 0; };
    previous_.add(image_, std::vector<Scalar>(k, 1), weights<Scalar>(k, back));
    add_weighted(
        current_, [&](Index j) { return -diagonal[j]; }, previous_);
    const auto lengths = normalize(previous_);
    std::swap(previous_, current_);
    for (Index j = 0; j < k; ++j) {
      matrices_[j].diagonal.push_back(diagonal[j]);
      matrices_[j].beside.push_back(lengths[j]);
    }
  }

 private:
  std::vector<double> normalize(const Columns& x) {
    auto lengths = finite(real_dots(x, space_.apply_metric(x)));
    for (double& length : lengths) length = real_root(length);
    x.scale(
        weights<Scalar>(x.cols(), [&](Index j) { return lengths[j] > 0 ? 1 / lengths[j] : 0; }));
    return lengths;
  }

  InnerProductSpace<Scalar>& space_;
  BlockMap<Scalar> op_;
  Columns current_;
  Columns previous_;
  Columns image_;
  std::vector<Tridiagonal> matrices_;
};

/// The root of the largest eigenvalue of a Gram matrix, from below, by a few steps from this
/// column.
template <class Scalar>
double estimate_norm(const BlockMap<Scalar>& gram, const Block<Scalar>& start, Index steps,
                     SolveContext& context) {
  InnerProductSpace<Scalar> space(start, nullptr, {}, context);
  ScalarLanczos<Scalar> lanczos(space, gram, start);
  const Tridiagonal& matrix = lanczos.matrices()[0];
  do {
    lanczos.step();
  } while (lanczos.steps() < steps &&
           matrix.beside.back() > std::sqrt(epsilon<Scalar>) * matrix.diagonal[0]);
  return real_root(gauss_rule(matrix).nodes[0]);
}

}  // namespace gsvds::detail
