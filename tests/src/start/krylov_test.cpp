// What the Krylov start spends, and what it must not lose. Diagonal operators have known values.

#include <gtest/gtest.h>

#include <cmath>

#include "gsvds/gallery.hpp"
#include "support/run.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {
namespace {

using Backend = VectorBackend<double>;

Result<Vectors<double>> solve_diagonal(const std::vector<double>& values, Index nsv,
                                       const Extras<Vectors<double>>& extras = {}) {
  auto result = solve(Backend::make(diagonal(values)), Identity{}, wanting(nsv), extras);
  EXPECT_TRUE(result.converged());
  for (Index j = 0; j < nsv; ++j) EXPECT_NEAR(result.sigma[j] / values[j], 1, 1e-10) << j;
  return result;
}

std::vector<double> decaying(Index count, double power) {
  std::vector<double> values(count);
  for (Index j = 0; j < count; ++j) values[j] = std::pow(j + 1, -power);
  return values;
}

TEST(KrylovStart, SpendsAFewProductsOnEachValueOfAnOperator) {
  for (const Index nsv : {10, 35}) {
    EXPECT_LE(solve_diagonal(decaying(2000, 1), nsv).counts.a / 2, 4 * nsv + 25);
  }
}

TEST(KrylovStart, FindsMoreCopiesThanItsBlockIsWide) {
  auto values = decaying(600, 0.5);
  std::fill_n(values.begin() + 2, 11, values[2]);
  solve_diagonal(values, 15);
}

TEST(KrylovStart, KeepsGradedValuesAccurate) {
  solve_diagonal(decaying(500, 10), 12);
}

TEST(KrylovStart, TakesAFilterOnceAnOperatorsTopProvesDense) {
  std::vector<double> values(3000);
  for (Index j = 0; j < 3000; ++j) values[j] = std::cos((j + 1) * 5e-4);
  EXPECT_LT(solve_diagonal(values, 3).iterations, 200);
}

TEST(KrylovStart, SavesWorkFromNearbyVectors) {
  auto values = spaced(1, 0, 1500);
  const auto cold = solve_diagonal(values, 10);
  Extras<Vectors<double>> extras;
  extras.start = cold.w;
  for (Index i = 0; i < cold.w.rows * cold.w.cols; ++i)
    (*extras.start)[0][i] += 1e-11 * std::sin(i * i);
  EXPECT_LT(solve_diagonal(values, 10, extras).counts.a, 0.75 * cold.counts.a);
}

TEST(KrylovStart, IsSkippedForAStartThatIsGoodEnough) {
  const auto values = decaying(1500, 0.5);
  Extras<Vectors<double>> extras;
  const auto cold = solve_diagonal(values, 30);
  extras.start = cold.w;
  const auto warm = solve_diagonal(values, 30, extras);
  EXPECT_TRUE(warm.none_missed && warm.iterations == 0);
  EXPECT_LT(warm.counts.a, cold.counts.a);
}

}  // namespace
}  // namespace gsvds::test
