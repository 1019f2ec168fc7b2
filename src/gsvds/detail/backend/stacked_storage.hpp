#pragma once

#include <memory>
#include <utility>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"

namespace gsvds::detail {

/// Vectors [u; w] of the augmented pencil, as two blocks of any backend.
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

  void map_columns(const Columns& x, const ColumnKernel<Scalar>& kernel,
                   const Columns& y) override {
    for (const auto half : {top, bottom}) half(y).map_columns(half(x), kernel);
  }

 private:
  static const StackedStorage& of(const Columns& x) {
    return static_cast<const StackedStorage&>(x.storage());
  }

  Columns top_;
  Columns bottom_;
};

}  // namespace gsvds::detail
