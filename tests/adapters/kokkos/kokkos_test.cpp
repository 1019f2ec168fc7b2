// Built twice: as it is, and with GSVDS_PORTABLE_KERNELS, which runs the device's code on the host.

#include "gsvds/kokkos.hpp"

#include <gtest/gtest.h>
#ifdef GSVDS_TEST_KOKKOS_KERNELS
#include <KokkosSparse_CrsMatrix.hpp>
#endif

#include <cmath>
#include <complex>
#include <limits>

#include "adapters/plain_algebra.hpp"
#include "gsvds/host.hpp"
#include "support/solver_suite.hpp"

namespace gsvds::test {

template <class Value>
struct KokkosBackend {
  using Scalar = Value;
  static auto make(const CsrMatrix<Scalar>& a) { return kokkos::to_operator(a); }
  static auto gather(const kokkos::Block<Scalar>& x) { return kokkos::to_dense(x); }
};

using Backends = testing::Types<KokkosBackend<double>, KokkosBackend<std::complex<float>>>;
INSTANTIATE_TYPED_TEST_SUITE_P(Kokkos, Solver, Backends, );

}  // namespace gsvds::test

namespace {

using gsvds::Index;
using gsvds::kokkos::to_block;
using gsvds::kokkos::to_dense;
using gsvds::kokkos::to_operator;

constexpr bool is_tuned = gsvds::detail::kokkos::is_tuned<Kokkos::DefaultExecutionSpace>;

template <class Op, class Scalar>
void expect_acts_as(const Op& op, const gsvds::DenseMatrix<Scalar>& a) {
  using Traits = gsvds::OperatorTraits<Op>;
  const auto x = plain::random<Scalar>(a.cols(), 3, 1);
  const auto y = plain::random<Scalar>(a.rows(), 3, 2);
  auto product = to_block(y);
  Traits::apply(op, to_block(x), product);
  EXPECT_LT(plain::distance(to_dense(product), plain::times(a, x)), plain::rounding<Scalar>);
  product = to_block(x);
  Traits::apply_adjoint(op, to_block(y), product);
  EXPECT_LT(plain::distance(to_dense(product), plain::times(plain::adjoint(a), y)),
            plain::rounding<Scalar>);

  const auto entries = Traits::entries(op);
  ASSERT_EQ(entries != nullptr, is_tuned);
  if (entries) {
    EXPECT_EQ(plain::distance(plain::dense(*entries), a), 0);
  }
}

template <class Scalar>
class KokkosBlocks : public testing::Test {
 protected:
  using Traits = gsvds::MultiVectorTraits<gsvds::kokkos::Block<Scalar>>;
};
using Scalars = testing::Types<double, std::complex<float>>;
TYPED_TEST_SUITE(KokkosBlocks, Scalars, );

TYPED_TEST(KokkosBlocks, RandomEntriesAreThoseOfEveryBackend) {
  auto x = to_block(gsvds::DenseMatrix<TypeParam>(37, 3));
  TestFixture::Traits::fill_random(x, 5);
  EXPECT_EQ(plain::distance(to_dense(x), plain::random<TypeParam>(37, 3, 5)), 0);
}

TYPED_TEST(KokkosBlocks, InnerProductsConjugateTheLeftSide) {
  const auto x = plain::random<TypeParam>(37, 4, 1);
  const auto y = plain::random<TypeParam>(37, 4, 2);
  const auto expected = plain::times(plain::adjoint(x), y);
  EXPECT_LT(plain::distance(TestFixture::Traits::inner(to_block(x), to_block(y)), expected),
            plain::rounding<TypeParam>);
  const auto dots = TestFixture::Traits::dots(to_block(x), to_block(y));
  for (Index j = 0; j < 4; ++j) {
    EXPECT_LT(std::abs(dots[j] - expected(j, j)), plain::rounding<TypeParam>);
  }
}

TYPED_TEST(KokkosBlocks, AZeroBetaOverwritesNotANumber) {
  using Traits = typename TestFixture::Traits;
  const auto x = plain::random<TypeParam>(37, 2, 1);
  const auto c = plain::random<TypeParam>(2, 2, 2);
  const auto spoiled = plain::plus(x, std::numeric_limits<double>::quiet_NaN(), x);
  auto y = to_block(spoiled);
  Traits::multiply(to_block(x), c, 0, y);
  EXPECT_LT(plain::distance(to_dense(y), plain::times(x, c)), plain::rounding<TypeParam>);
  y = to_block(spoiled);
  Traits::add(to_block(x), {1, 1}, {0, 0}, y);
  EXPECT_EQ(plain::distance(to_dense(y), x), 0);
}

TYPED_TEST(KokkosBlocks, SparseAndDenseOperatorsActAsTheirEntries) {
  const auto a = plain::sparse<TypeParam>(23, 17, 2, 1);
  expect_acts_as(to_operator(a), plain::dense(a));
  expect_acts_as(to_block(plain::dense(a)), plain::dense(a));
}

#ifdef GSVDS_TEST_KOKKOS_KERNELS
TEST(KokkosOperators, AKokkosSparseMatrixActsAsItsEntries) {
  using Device = Kokkos::DefaultExecutionSpace::device_type;
  const auto a = plain::sparse<double>(23, 17, 2, 1);
  const auto views = to_operator(a);
  const KokkosSparse::CrsMatrix<double, int, Device, void, Index> matrix(
      "A", 23, 17, views.values.size(), views.values, views.offsets, views.columns);
  expect_acts_as(matrix, plain::dense(a));
}
#endif

TEST(KokkosOperators, DenseSparseAndCallableOperatorsMix) {
  using Block = gsvds::kokkos::Block<double>;
  const auto a = plain::sparse<double>(150, 120, 2, 1);
  const auto b = plain::sparse<double>(120, 120, 5, 2);
  gsvds::Options options;
  options.nsv = 3;
  const auto expected = gsvds::solve(a, b, options);

  const auto sparse_b = to_operator(b);
  using Sparse = gsvds::OperatorTraits<gsvds::kokkos::CsrOperator<double>>;
  const gsvds::FunctionOperator<Block> callable_b{
      Block("domain", 120, 1), Block("range", 120, 1),
      [&](const Block& x, Block& y) { Sparse::apply(sparse_b, x, y); },
      [&](const Block& x, Block& y) { Sparse::apply_adjoint(sparse_b, x, y); }};
  for (const auto& result : {gsvds::solve(to_block(plain::dense(a)), sparse_b, options),
                             gsvds::solve(to_operator(a), callable_b, options)}) {
    ASSERT_TRUE(result.converged()) << result.reason;
    for (Index j = 0; j < 3; ++j) EXPECT_NEAR(result.sigma[j], expected.sigma[j], 1e-12);
  }
}

TEST(KokkosOperators, ASparseMatrixIsPreconditionedByItsColumnNorms) {
  const auto a = plain::sparse<double>(150, 120, 2, 1);
  auto b = plain::sparse<double>(120, 120, 5, 2);
  for (std::size_t k = 0; k < b.values.size(); ++k) b.values[k] *= std::pow(1.1, b.columns[k]);
  gsvds::Options options;
  const auto expected = gsvds::solve(a, b, options);
  options.gram_solver = gsvds::GramSolver::Iterative;
  options.max_iterations = 10;
  const auto result = gsvds::solve(to_operator(a), to_operator(b), options);
  ASSERT_TRUE(result.converged()) << result.reason;
  for (Index j = 0; j < options.nsv; ++j) EXPECT_NEAR(result.sigma[j], expected.sigma[j], 1e-12);
}

TEST(KokkosToolbox, ADeviceGetsMinresAndNothingThatReadsHostMemory) {
  const auto& tools = gsvds::MultiVectorTraits<gsvds::kokkos::Block<double>>::toolbox();
  EXPECT_EQ(tools.minres, gsvds::default_toolbox<double>().minres);
  EXPECT_EQ(tools.products != nullptr, is_tuned);
  EXPECT_EQ(tools.fuse != nullptr, is_tuned);
}

}  // namespace
