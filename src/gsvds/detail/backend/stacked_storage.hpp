#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"

namespace gsvds::detail {

/// Vectors that are two blocks of any backend, one above the other: [u; w] of the augmented pencil,
/// or images under [B; ridge I].
template <class Scalar>
class StackedStorage final : public Storage<Scalar> {
 public:
  using Columns = Block<Scalar>;
  using Weights = std::vector<Scalar>;

  StackedStorage(Columns upper, Columns lower)
      : top_(std::move(upper)), bottom_(std::move(lower)) {}

  static Columns top(const Columns& x) { return of(x).top_.columns(x.offset(), x.cols()); }
  static Columns bottom(const Columns& x) { return of(x).bottom_.columns(x.offset(), x.cols()); }
  static Columns stack(const Columns& upper, const Columns& lower) {
    return Columns(std::make_shared<StackedStorage>(upper, lower));
  }

  Index rows() const override { return top_.rows() + bottom_.rows(); }
  Index cols() const override { return top_.cols(); }
  std::shared_ptr<Storage<Scalar>> create(Index cols) const override {
    return std::make_shared<StackedStorage>(top_.create(cols), bottom_.create(cols));
  }
  int processes() const override { return top_.storage().processes(); }
  double maximum(double value) const override { return top_.storage().maximum(value); }

  void fill_random(std::uint64_t seed, const Columns& y) override {
    top(y).fill_random(seed);
    bottom(y).fill_random(~seed);
  }

  DenseMatrix<Scalar> inner(const Columns& x, const Columns& y) override {
    const auto upper = detail::inner(top(x), top(y));
    const auto lower = detail::inner(bottom(x), bottom(y));
    return tabulate<Scalar>(x.cols(), y.cols(),
                            [&](Index i, Index j) { return upper(i, j) + lower(i, j); });
  }

  Weights dots(const Columns& x, const Columns& y) override {
    auto sums = top_.storage().dots(top(x), top(y));
    const auto lower = bottom_.storage().dots(bottom(x), bottom(y));
    for (Index j = 0; j < y.cols(); ++j) sums[j] += lower[j];
    return sums;
  }

  void multiply(const Columns& x, const DenseMatrix<Scalar>& c, Scalar beta,
                const Columns& y) override {
    for (const auto half : {top, bottom}) half(y).multiply(half(x), c, beta);
  }

  void multiply_in_place(const Columns& x, const DenseMatrix<Scalar>& c,
                         const Columns& y) override {
    for (const auto half : {top, bottom}) half(y).multiply_in_place(half(x), c);
  }

  void add(const Columns& x, const Weights& alpha, const Weights& beta, const Columns& y) override {
    for (const auto half : {top, bottom}) half(y).add(half(x), alpha, beta);
  }

  /// Both halves of a column come to the same process, where the upper one waits for the lower.
  void map_columns(const Columns& x, const ColumnKernel<Scalar>& kernel,
                   const Columns& y) override {
    using From = HostView<const Scalar>;
    using To = HostView<Scalar>;
    const Index x_split = top(x).rows(), y_split = top(y).rows();
    std::map<Index, std::vector<Scalar>> upper;
    top(y).map_columns(top(x), [&](From from, To /*to*/, Index first) {
      for (Index j = 0; j < from.cols; ++j) upper[first + j].assign(&from(0, j), &from(x_split, j));
    });
    bottom(y).map_columns(bottom(x), [&](From from, To to, Index first) {
      const auto whole = tabulate<Scalar>(x.rows(), from.cols, [&](Index i, Index j) {
        return i < x_split ? upper.at(first + j)[i] : from(i - x_split, j);
      });
      DenseMatrix<Scalar> image(y.rows(), to.cols);
      kernel(view_of(whole), view_of(image), first);
      for (Index j = 0; j < to.cols; ++j) {
        upper[first + j].assign(&image(0, j), &image(y_split, j));
        std::copy_n(&image(y_split, j), to.rows, &to(0, j));
      }
    });
    top(y).map_columns(top(y), [&](From /*from*/, To to, Index first) {
      for (Index j = 0; j < to.cols; ++j)
        std::copy_n(upper.at(first + j).data(), y_split, &to(0, j));
    });
  }

 private:
  static const StackedStorage& of(const Columns& x) {
    return static_cast<const StackedStorage&>(x.storage());
  }

  Columns top_;
  Columns bottom_;
};

}  // namespace gsvds::detail
