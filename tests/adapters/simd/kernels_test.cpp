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

TEST(HostKernels, TheFusedFilterIsTheChebyshevPolynomial) {
  const Index n = 2500, cols = 19;
  const int degree = 7;
  const auto roots = spaced(0.1, 1.2, n);
  const auto fused = default_toolbox<double>().fuse(std::make_shared<Matrix>(diagonal(roots)));
  const auto chebyshev = [&](double value) {
    return std::real(std::cos(degree * 1.0 * std::acos(Complex(2 * value - 1))));
  };
  for (const bool single : {false, true}) {
    detail::ChebyshevFilter filter{1, spaced(1.4, 1.1, cols), std::vector<int>(cols, degree), {}};
    if (single) filter.single_precision_scales.assign(cols, 1);
    const HostBlock<double> z(n, cols);
    for (Index j = 0; j < cols; ++j) {
      for (Index i = 0; i < n; ++i) z(i, j) = roots[i] * roots[i] - filter.values[j];
    }
    fused.filter(filter, detail::Binding<HostBlock<double>>().wrap(z));
    for (Index j = 0; j < cols; ++j) {
      for (Index i = 0; i < n; ++i) {
        ASSERT_NEAR(z(i, j), chebyshev(roots[i] * roots[i]) / chebyshev(filter.values[j]) - 1,
                    single ? 1e-3 : 1e-11);
      }
    }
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
