// Factors that are large enough to be shared among threads, judged by their residuals.

#include <gtest/gtest.h>

#include <cmath>

#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/gallery.hpp"
#include "support/host_backend.hpp"
#include "support/reference.hpp"

namespace gsvds::test {
namespace {

/// The gradient in a cube, with zero boundary values on one side.
Matrix cube_gradient(std::int32_t side) {
  Matrix b{0, Index{side} * side * side, {0}, {}, {}};
  for (std::int32_t j = 0; j < b.cols; ++j) {
    for (const std::int32_t step : {1, side, side * side}) {
      const bool is_inside = j / step % side > 0;
      if (!is_inside && step > 1) continue;
      if (is_inside) b.columns.push_back(j - step);
      if (is_inside) b.values.push_back(-1);
      b.columns.push_back(j);
      b.values.push_back(1);
      b.offsets.push_back(b.values.size());
      ++b.rows;
    }
  }
  return b;
}

/// The largest error of M^-1 (M X), and the entries of the factor.
std::pair<double, double> round_trip(const Matrix& real_b, Index cols) {
  using Block = HostBlock<Complex>;
  const auto b = in_scalar<Complex>(real_b);
  const auto& tools = default_toolbox<Complex>();
  const auto factor = tools.solves(tools.factor(b, HUGE_VAL).value());
  Block x(b.cols, cols), image(b.rows, cols), y(b.cols, cols);
  MultiVectorTraits<Block>::fill_random(x, 1);
  OperatorTraits<CsrMatrix<Complex>>::apply(b, x, image);
  OperatorTraits<CsrMatrix<Complex>>::apply_adjoint(b, image, y);
  const auto wrapped = detail::Binding<Block>().wrap(y);
  factor.inverse_gram(wrapped, wrapped);
  double worst = 0;
  for (Index i = 0; i < b.cols * cols; ++i)
    worst = std::max(worst, std::abs(y.data[i] - x.data[i]));
  return {worst, factor.entries};
}

TEST(Solves, InvertEveryKindOfFactor) {
  for (const Index cols : {1, 7}) {
    EXPECT_LT(round_trip(gallery::b1(20000), cols).first, 1e-13);
    EXPECT_LT(round_trip(gallery::b2(20000), cols).first, 1e-8);
    EXPECT_LT(round_trip(gallery::dirichlet_gradient(90), cols).first, 1e-11);
    EXPECT_LT(round_trip(gallery::laplacian(70), cols).first, 1e-9);
  }
}

TEST(Solves, ACubeIsDissected) {
  const auto [error, entries] = round_trip(cube_gradient(24), 3);
  EXPECT_LT(error, 1e-11);
  EXPECT_LT(entries, 1.5e6);  // minimum degree leaves 1.9 million
}

}  // namespace
}  // namespace gsvds::test
