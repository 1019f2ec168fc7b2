// Whole solves by the device's code, with its memory closed to the host.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "adapters/kokkos/backend.hpp"
#include "adapters/kokkos/tools_watch.hpp"
#include "adapters/plain_algebra.hpp"
#include "gsvds/gallery.hpp"
#include "support/host_backend.hpp"
#include "support/run.hpp"

namespace gsvds::test {
namespace {

using OnDevice = KokkosBackend<double>;
using RealBlock = kokkos::Block<double>;

/// With a few values that stand clear.
Matrix nearly_identity(Index n) {
  return block_diagonal({diagonal(spaced(9, 3, 5)), gallery::identity(n - 5)});
}

Matrix square(Index n) {
  return gallery::random_sparse(n, n, 4, 1);
}

class Device : public testing::Test {
 protected:
  /// The host's kernels share no code with the device's. The verdict recomputes the residuals.
  static Solution expect_as_on_the_host(const Matrix& a, const Matrix& b, const Options& options) {
    const auto expected = solve(a, b, options);
    auto found = run<OnDevice>(a, b, options);
    EXPECT_TRUE(is_right(found, expected.sigma));
    EXPECT_EQ(found.gram_solver, expected.gram_solver);
    EXPECT_EQ(found.infinite_values, expected.infinite_values);
    EXPECT_EQ(found.common_null_dimension, expected.common_null_dimension);
    EXPECT_EQ(found.certified, expected.certified);
    return found;
  }

  /// The signs of the vectors are fixed, so those of simple values must agree too.
  static void expect_same_triplets(const Result<RealBlock>& found,
                                   const Result<HostBlock<double>>& expected) {
    using OnHost = HostBackend<double>;
    ASSERT_TRUE(found.converged()) << found.reason;
    EXPECT_THAT(found.sigma, testing::Pointwise(testing::DoubleNear(1e-10), expected.sigma));
    EXPECT_LT(plain::distance(OnDevice::gather(found.u), OnHost::gather(expected.u)), 1e-7);
    EXPECT_LT(plain::distance(OnDevice::gather(found.w), OnHost::gather(expected.w)), 1e-7);
  }

  static bool can_factor() { return default_toolbox<double>().factor != nullptr; }

  const ToolsWatch watch;
  const Matrix a = gallery::random_sparse(3000, 2500, 5, 1);
};

TEST_F(Device, TheHostMayNotReadABlock) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto x = kokkos::to_block(plain::random<double>(3000, 1, 1));
  EXPECT_DEATH(static_cast<void>(*static_cast<volatile double*>(x.data() + 1500)), "");
}

TEST_F(Device, FactorsBAndFindsItsNullSpace) {
  if (!can_factor()) GTEST_SKIP();
  EXPECT_EQ(expect_as_on_the_host(a, gallery::gradient(50), wanting(5)).infinite_values, 1);
  EXPECT_EQ(expect_as_on_the_host(a, gallery::b2(2500), wanting(1)).counts.factorizations, 1);
}

TEST_F(Device, KeepsClearOfLargeAndCommonNullSpaces) {
  if (!can_factor()) GTEST_SKIP();
  const auto pieces = block_diagonal(std::vector(500, gallery::difference(5)));
  // Conjugate gradients take the first out, and a factor the second.
  for (const auto& top : {nearly_identity(2500), gallery::laplacian(50)}) {
    EXPECT_EQ(expect_as_on_the_host(top, pieces, wanting(3)).infinite_values, 500);
  }
  const auto apart = block_diagonal({a, zero(1, 2)});
  const auto b = block_diagonal({gallery::b1(2500), gallery::difference(2)});
  EXPECT_EQ(expect_as_on_the_host(apart, b, wanting(3)).common_null_dimension, 1);
}

TEST_F(Device, FindsTheSmallestValuesAndThoseInside) {
  if (!can_factor()) GTEST_SKIP();
  const auto grid = gallery::laplacian(40), b = gallery::b1(1600);
  expect_as_on_the_host(grid, b, wanting(4, Which::Smallest));
  if (default_toolbox<double>().hermitian_solver == nullptr) return;
  auto options = wanting(4);
  options.target = 0.7;
  expect_as_on_the_host(grid, b, options);
  options.target.reset();
  options.interval = {0.7, 0.71};
  EXPECT_TRUE(expect_as_on_the_host(grid, b, options).certified);
}

TEST_F(Device, TakesTheDirectPreconditioner) {
  if (default_toolbox<double>().direct == nullptr) GTEST_SKIP();
  auto options = wanting(3);
  options.preconditioner = Preconditioner::Direct;
  expect_as_on_the_host(gallery::laplacian(30), gallery::b1(900), options);
}

TEST_F(Device, FactorsADenseBAndTakesAWidePair) {
  const auto full = [](Index m, Index n, int seed) {
    auto entries = plain::random<double>(m, n, seed);
    return *detail::to_sparse<double>({detail::kokkos::all_of(entries), false, nullptr});
  };
  expect_as_on_the_host(full(300, 200, 1), full(260, 200, 2), wanting(4));
  EXPECT_EQ(
      expect_as_on_the_host(full(30, 700, 3), stack(full(30, 700, 3), full(9, 700, 4)), wanting(2))
          .common_null_dimension,
      661);
}

TEST_F(Device, ASolverKeepsItsFactorUntilBChanges) {
  if (!can_factor()) GTEST_SKIP();
  auto b = gallery::dirichlet_gradient(50);
  const auto on_device = OnDevice::make(b);
  gsvds::Solver solver(OnDevice::make(a), on_device);
  const auto factorizations = [&](const Matrix& top, Index nsv) {
    const auto found = solver.solve(wanting(nsv));
    expect_same_triplets(found, solve(top, b, wanting(nsv)));
    return found.counts.factorizations;
  };
  EXPECT_EQ(factorizations(a, 2), 1);
  EXPECT_EQ(factorizations(a, 4), 0);
  solver.update_a(OnDevice::make(square(2500)));
  EXPECT_EQ(factorizations(square(2500), 4), 0);

  b.values[0] *= 2;
  Kokkos::deep_copy(on_device.values, OnDevice::make(b).values);
  EXPECT_EQ(factorizations(square(2500), 4), 1);
}

TEST_F(Device, BidiagonalizesAnOperatorAndGoesOnToMoreValues) {
  const auto entries = OnDevice::make(a);
  using Sparse = OperatorTraits<kokkos::CsrOperator<double>>;
  const FunctionOperator<RealBlock> top{
      RealBlock("domain", a.cols, 1), RealBlock("range", a.rows, 1),
      [&](const RealBlock& x, RealBlock& y) { Sparse::apply(entries, x, y); },
      [&](const RealBlock& x, RealBlock& y) { Sparse::apply_adjoint(entries, x, y); }};
  const auto b = gallery::b1(2500);
  gsvds::Solver solver(top, OnDevice::make(b));
  expect_same_triplets(solver.solve(wanting(3)), solve(a, b, wanting(3)));
  const auto more = solver.solve(wanting(5));
  expect_same_triplets(more, solve(a, b, wanting(5)));
  EXPECT_LT(more.counts.a, solve(top, OnDevice::make(b), wanting(5)).counts.a);
}

TEST_F(Device, TakesWeights) {
  const auto left = gallery::b1(3000), right = gallery::laplacian(50);
  Extras<HostBlock<double>> on_host;
  on_host.left_weight = left;
  on_host.right_weight = right;
  Extras<RealBlock> extras;
  extras.left_weight = OnDevice::make(left);
  extras.right_weight = OnDevice::make(right);
  expect_same_triplets(solve(OnDevice::make(a), wanting(3), extras), solve(a, wanting(3), on_host));
}

TEST_F(Device, CentresAndAddsARidge) {
  const auto b = gallery::random_sparse(2600, 2500, 3, 2);
  auto options = wanting(3);
  options.center = true;
  options.ridge = 2;
  expect_same_triplets(solve(OnDevice::make(a), OnDevice::make(b), options), solve(a, b, options));
}

TEST_F(Device, RepeatsBitForBit) {
  const auto b = gallery::dirichlet_gradient(50);
  const auto one = run<OnDevice>(a, b, wanting(3)), other = run<OnDevice>(a, b, wanting(3));
  EXPECT_EQ(one.sigma, other.sigma);
  EXPECT_EQ(plain::distance(one.w, other.w), 0);
}

TEST_F(Device, LabelsAllThatItDoes) {
  run<OnDevice>(a, gallery::b1(2500), wanting(3));
  EXPECT_THAT(ToolsWatch::labels(), testing::Each(testing::StartsWith("gsvds::")));
  EXPECT_THAT(ToolsWatch::labels(), testing::IsSupersetOf({"gsvds::setup", "gsvds::residuals",
                                                           "gsvds::block", "gsvds::add"}));
}

#ifdef KOKKOS_ENABLE_SERIAL
TEST_F(Device, WorksInTheSpaceOfItsOperands) {
  const auto b = gallery::b1(2500);
  EXPECT_TRUE(is_right(run<KokkosBackend<double, Kokkos::Serial>>(a, b, wanting(3)),
                       solve(a, b, wanting(3)).sigma));
}
#endif

struct Iterations {
  DeviceTraffic traffic;
  Index largest_copy = 0;
};

/// What happens between the first call of the monitor and the last.
Iterations watch_iterations(const Matrix& a, const Matrix& b, Options options) {
  Iterations seen;
  std::vector<DeviceTraffic> totals;
  options.monitor = [&](const Progress& /*progress*/) {
    const Index largest = ToolsWatch::take_largest_copy();
    if (!totals.empty()) seen.largest_copy = std::max(seen.largest_copy, largest);
    totals.push_back(ToolsWatch::traffic());
    return Action::Continue;
  };
  run<OnDevice>(a, b, options);
  EXPECT_GT(totals.size(), 1U);
  for (const auto count : {&DeviceTraffic::copies, &DeviceTraffic::bytes,
                           &DeviceTraffic::allocations, &DeviceTraffic::fences}) {
    seen.traffic.*count = totals.back().*count - totals.front().*count;
  }
  return seen;
}

TEST_F(Device, AnIterationCopiesAllocatesAndWaitsNoMoreWithSixteenTimesTheRows) {
  if (!can_factor()) GTEST_SKIP();
  auto options = wanting(3);
  options.max_iterations = 4;
  options.locking = false;
  options.preconditioner = Preconditioner::None;
  const auto few = watch_iterations(square(1600), gallery::gradient(40), options).traffic;
  const auto many = watch_iterations(square(25600), gallery::gradient(160), options).traffic;
  EXPECT_GT(few.copies, 0);
  EXPECT_GT(few.fences, 0);
  EXPECT_LE(many.copies, few.copies);
  EXPECT_LE(many.bytes, few.bytes);
  EXPECT_LE(many.allocations, few.allocations);
  EXPECT_LE(many.fences, few.fences);
}

TEST_F(Device, NoColumnCrossesInTheDefaultIteration) {
  if (!can_factor()) GTEST_SKIP();
  constexpr Index n = 8100;
  const auto pieces = block_diagonal(std::vector(n / 5, gallery::difference(5)));
  const std::vector<std::pair<Matrix, Matrix>> pairs{{square(n), gallery::gradient(90)},
                                                     {square(n), gallery::b1(n)},
                                                     {nearly_identity(n), pieces}};
  for (const auto& [top, b] : pairs) {
    EXPECT_LT(watch_iterations(top, b, wanting(3)).largest_copy, n * Index{sizeof(double)} / 2);
  }
}

TEST_F(Device, ASolveWithAFactorNeitherCopiesNorWaitsNorLaunchesForEachRow) {
  if (!can_factor()) GTEST_SKIP();
  const auto& tools = MultiVectorTraits<RealBlock>::toolbox();
  for (const auto& b : {gallery::dirichlet_gradient(100), gallery::b2(10000)}) {
    const auto factor = tools.solves(*tools.factor(b, HUGE_VAL));
    const auto y =
        detail::Binding<RealBlock>().wrap(kokkos::to_block(plain::random<double>(b.cols, 4, 1)));
    factor.inverse_gram(y, y);
    const auto before = ToolsWatch::traffic();
    factor.inverse_gram(y, y);
    const auto after = ToolsWatch::traffic();
    EXPECT_EQ(after.copies, before.copies);
    EXPECT_EQ(after.allocations, before.allocations);
    EXPECT_LT(after.kernels - before.kernels, b.cols / 40);
#ifndef GSVDS_USES_CUSPARSE  // KokkosKernels may wait for it
    EXPECT_EQ(after.fences, before.fences);
#endif
  }
}

}  // namespace
}  // namespace gsvds::test
