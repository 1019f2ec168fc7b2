#include <gtest/gtest.h>

#include "gsvds/detail/backend/chebyshev.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "support/host_backend.hpp"
#include "support/solver_suite.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {

using Backends = testing::Types<HostBackend<double>, HostBackend<float>, HostBackend<Complex>>;
INSTANTIATE_TYPED_TEST_SUITE_P(Host, Solver, Backends, );

namespace {

TEST(HostKernels, ProductsMatchPlainLoopsAtEveryPanelWidth) {
  const auto a = in_scalar<Complex>(gallery::random_sparse(333, 201, 14, 1));
  for (const Index cols : {1, 2, 3, 5, 8, 9, 17, 35}) {
    for (const bool use_adjoint : {false, true}) {
      const auto op = use_adjoint ? adjoint(a) : a;
      HostBlock<Complex> x(op.cols, cols), y(op.rows, cols);
      Vectors<Complex> plain_x(op.cols, cols), plain_y(op.rows, cols);
      MultiVectorTraits<HostBlock<Complex>>::fill_random(x, 1);
      VectorTraits<Complex>::fill_random(plain_x, 1);
      using Traits = OperatorTraits<CsrMatrix<Complex>>;
      (use_adjoint ? Traits::apply_adjoint : Traits::apply)(a, x, y);
      VectorBackend<Complex>::product_with(op)(plain_x, plain_y);
      for (Index i = 0; i < op.rows * cols; ++i)
        ASSERT_LT(std::abs(y.data[i] - plain_y[0][i]), 1e-13);
    }
  }
}

TEST(HostKernels, NarrowDenseProductsMatchPlainLoops) {
  using Kernels = detail::host::DenseKernels<double>;
  for (const auto& [rows, cols, narrow] :
       {std::array<Index, 3>{1, 1, 1}, {13, 4, 2}, {5003, 19, 3}, {3200, 10, 7}, {700, 9, 9}}) {
    const HostBlock<double> a(rows, cols), y(rows, narrow), old(rows, narrow);
    DenseMatrix<double> c(cols, narrow);
    Kernels::fill_random(a, 1);
    Kernels::fill_random({c.data(), cols, narrow, cols}, 2);
    for (const auto& block : {y, old}) Kernels::fill_random(block, 3);
    const auto inner = Kernels::inner(a, y);
    Kernels::multiply(a, c, 0.5, y);
    for (Index j = 0; j < narrow; ++j) {
      std::vector<double> dots(cols);
      for (Index i = 0; i < rows; ++i) {
        double sum = 0.5 * old(i, j);
        for (Index k = 0; k < cols; ++k) sum += a(i, k) * c(k, j);
        for (Index k = 0; k < cols; ++k) dots[k] += a(i, k) * old(i, j);
        ASSERT_NEAR(y(i, j), sum, 1e-13);
      }
      for (Index k = 0; k < cols; ++k) ASSERT_NEAR(inner(k, j), dots[k], 1e-11);
    }
  }
}

TEST(HostKernels, TheFusedFilterIsTheChebyshevPolynomial) {
  const Index n = 2500, cols = 19;
  const auto roots = spaced(0.1, 1.2, n);
  const auto fused = default_toolbox<double>().fuse(std::make_shared<Matrix>(diagonal(roots)));
  const detail::Binding<HostBlock<double>> binding;
  const HostBlock<double> x(n, cols), y(n, cols);
  detail::host::DenseKernels<double>::fill_random(x, 1);
  fused({1, 7}, binding.wrap(x), binding.wrap(y));
  for (Index i = 0; i < n; ++i) {
    const double gain = std::real(std::cos(7.0 * std::acos(Complex(2 * roots[i] * roots[i] - 1))));
    for (Index j = 0; j < cols; ++j) ASSERT_NEAR(y(i, j), gain * x(i, j), 1e-10);
  }
}

TEST(HostKernels, MalformedEntriesAreRefused) {
  auto a = gallery::b1(5);
  a.values[3] = std::nan("");
  EXPECT_THROW(solve(a, wanting(1)), InvalidInput);
  a = gallery::b1(5);
  a.columns[3] = 5;
  EXPECT_THROW(solve(a, wanting(1)), InvalidInput);
  a.offsets.pop_back();
  EXPECT_THROW(solve(a, wanting(1)), InvalidInput);
}

}  // namespace
}  // namespace gsvds::test
