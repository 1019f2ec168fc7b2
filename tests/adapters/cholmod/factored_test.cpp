// What takes a factor of B: ill-conditioned and singular pairs, and seeded random ones.

#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <random>

#include "gsvds/gallery.hpp"
#include "support/host_backend.hpp"
#include "support/run.hpp"

namespace gsvds::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Backend = HostBackend<double>;

std::vector<double> smallest(const Matrix& a, const Matrix& b, Index count) {
  auto values = dense_values(a, b);
  while (values.back() < 1e-12 * values.front()) values.pop_back();
  return {values.rbegin(), values.rbegin() + count};
}

class Factored : public testing::Test {
 protected:
  const Matrix a = gallery::random_sparse(220, 144, 6, 1);

  Solution expect_largest(const Matrix& b, const Options& options = wanting(5)) const {
    auto solution = run<Backend>(a, b, options);
    EXPECT_TRUE(is_right(solution, first(dense_values(a, b), options.nsv)));
    return solution;
  }
};

TEST_F(Factored, AnIllConditionedBGivesAccurateValues) {
  expect_largest(graded_rows(gallery::b1(144), 6));
  auto options = wanting(5);
  options.preconditioner = Preconditioner::None;
  options.max_iterations = 200;
  const auto b = graded_rows(gallery::b1(144), 6);
  const auto unaided = run<Backend>(a, b, options);
  EXPECT_TRUE(!unaided.converged() || is_right(unaided, first(dense_values(a, b), 5)));
}

TEST_F(Factored, AHugeValueDoesNotExcuseErrorsInTheRest) {
  auto values = spaced(1, 0.1, 1000);
  values[0] = 1e12;
  const auto solution = run<Backend>(diagonal(values), gallery::identity(1000), wanting(5));
  EXPECT_TRUE(solution.converged());
  for (Index j = 0; j < 5; ++j) EXPECT_NEAR(solution.sigma[j] / values[j], 1, 1e-10);

  // In a dense A the rounding errors of the large value reach the rest, and bound their accuracy.
  values = spaced(1, 0.1, 144);
  values[0] = 1e10;
  const auto b = gallery::b1(144);
  const auto dense = run<Backend>(gallery::prescribed(values, 200, b, 1), b, wanting(8));
  EXPECT_TRUE(is_right(dense, first(values, 8)));
  EXPECT_LT(dense.iterations, 100);
}

TEST_F(Factored, AValueThatRepeatsBeyondTheBlockCostsLittle) {
  const auto repeated = block_diagonal(
      {diagonal({3, 2.5}), diagonal(spaced(2, 2, 500)), diagonal(spaced(1.9, 0.1, 1000))});
  const auto solution = run<Backend>(repeated, gallery::identity(1502), wanting(5));
  EXPECT_TRUE(is_right(solution, {3, 2.5, 2, 2, 2}));
  EXPECT_LT(solution.counts.a, 10000);
}

TEST_F(Factored, DirectionsOfZeroValuesDoNotErodeOrthogonality) {
  auto options = wanting(3);
  options.preconditioner = Preconditioner::None;
  const auto b = gallery::b1(144);
  for (options.seed = 0; options.seed < 6; ++options.seed) {
    EXPECT_TRUE(
        is_right(run<Backend>(gallery::prescribed({22}, 200, b, 1), b, options), {22, 0, 0}));
  }
}

TEST_F(Factored, QrTakesOverWhereCholeskyLosesB) {
  auto spectrum = spaced(1, 0.5, 144);
  spectrum.back() = 1e-7;
  const auto b = gallery::prescribed(spectrum, 150, gallery::identity(144), 2);
  auto options = wanting(5);
  options.block_size = 7;  // which closes the dense route
  EXPECT_EQ(expect_largest(b, options).gram_solver, "LAPACK QR");
  options.gram_solver = GramSolver::Cholmod;
  EXPECT_EQ(expect_largest(b, options).gram_solver, "SuiteSparseQR");
}

TEST_F(Factored, EachKindOfBGetsItsOwnFactor) {
  const auto dense = gallery::prescribed(spaced(1, 0.1, 144), 150, gallery::identity(144), 2);
  EXPECT_EQ(expect_largest(dense).gram_solver, "LAPACK Cholesky");
  EXPECT_EQ(expect_largest(gallery::laplacian(12)).gram_solver, "UMFPACK");
  EXPECT_EQ(expect_largest(gallery::gradient(12)).gram_solver, "CHOLMOD");
  const auto wide = gallery::prescribed(spaced(1, 0.1, 140), 140, gallery::identity(144), 2);
  EXPECT_EQ(expect_largest(wide).infinite_values, 4);
}

TEST_F(Factored, ADenseRowOfBIsNotMultipliedOut) {
  const Index n = 3000;
  Matrix ones{1, n, {0, n}, {}, std::vector<double>(n, 1)};
  for (std::int32_t j = 0; j < n; ++j) ones.columns.push_back(j);
  const auto b = stack(gallery::difference(n), scaled(ones, 1 / std::sqrt(n)));
  // This B^H B is diagonal in the cosine basis: 1 for the constants, and 4 sin^2 for the rest.
  const auto value = [&](int j) { return 0.5 / std::sin(j * std::acos(0.0) / n); };
  const auto solution = run<Backend>(gallery::identity(n), b, wanting(3));
  EXPECT_TRUE(is_right(solution, {value(1), value(2), value(3)}));
  EXPECT_EQ(solution.gram_solver, "conjugate gradients");
}

TEST_F(Factored, InfiniteValuesAreCountedAndLeftOut) {
  EXPECT_EQ(expect_largest(gallery::difference(144)).infinite_values, 1);
  EXPECT_EQ(expect_largest(gallery::difference(144, 2)).infinite_values, 2);
  EXPECT_EQ(expect_largest(gallery::gradient(12)).infinite_values, 1);
  EXPECT_EQ(expect_largest(block_diagonal({gallery::b1(100), zero(0, 44)})).infinite_values, 44);
}

TEST_F(Factored, EveryMethodHandlesASingularB) {
  auto options = wanting(3);
  for (const auto method : {Method::LobpcgEig, Method::Augmented, Method::Gram}) {
    options.method = method;
    expect_largest(gallery::gradient(12), options);
  }
}

TEST_F(Factored, SmallestValuesSkipTheZeros) {
  const auto wide = gallery::random_sparse(120, 144, 12, 3), b = gallery::difference(144);
  const auto solution = run<Backend>(wide, b, wanting(4, Which::Smallest));
  EXPECT_TRUE(is_right(solution, smallest(wide, b, 4)));
  EXPECT_EQ(solution.zero_values, 24);
  EXPECT_EQ(solution.infinite_values, 1);
}

TEST_F(Factored, SmallestTripletsOfAnIllConditionedAKeepTheirResiduals) {
  const auto steep = gallery::difference(146, 2), tall = transpose(steep);
  const auto eye = gallery::identity(144);
  EXPECT_TRUE(
      is_right(run<Backend>(tall, eye, wanting(4, Which::Smallest)), smallest(tall, eye, 4)));
}

TEST_F(Factored, PairsWithoutAnAnswerAreRefused) {
  const auto refusal = [](const Matrix& first, const Matrix& second, const char* cause) {
    EXPECT_THAT([&] { run<Backend>(first, second, wanting(1)); },
                ThrowsMessage<InvalidInput>(HasSubstr(cause)));
  };
  refusal(block_diagonal({gallery::identity(3), zero(0, 3)}),
          block_diagonal({zero(0, 3), gallery::identity(3)}), "infinite");
  refusal(a, zero(4, 144), "infinite");
  refusal(scaled(a, 1e200), scaled(gallery::b1(144), 1e-200), "range");
}

/// Random shapes, ranks, multiplicities and scalings. GSVDS_TRIALS runs more than the default.
TEST(Property, RandomPairsMatchLapack) {
  const char* asked = std::getenv("GSVDS_TRIALS");
  const int trials = asked != nullptr ? std::atoi(asked) : 150;
  for (int seed = 0; seed < trials; ++seed) {
    std::mt19937 engine(seed);
    const auto upto = [&](Index most) { return 1 + static_cast<Index>(engine() % most); };
    const Index n = 2 + upto(upto(150)), m = 2 + upto(upto(200));
    const Index kind_of_b = upto(5), kind_of_a = upto(kind_of_b == 5 ? 1 : 4);
    const Matrix b = kind_of_b == 1   ? gallery::identity(n)
                     : kind_of_b == 2 ? gallery::b1(n)
                     : kind_of_b == 3 ? gallery::b2(n)
                     : kind_of_b == 4 ? graded_rows(gallery::b1(n), upto(4))
                                      : gallery::difference(n);
    std::vector<double> spectrum(upto(std::min(m, n)), 1);
    for (std::size_t j = 1; j < spectrum.size(); ++j) {
      const double drop = kind_of_a == 2   ? 0.01 * upto(10)
                          : kind_of_a == 3 ? (upto(8) == 1 ? 0.3 : 0)
                                           : std::pow(10, 1 - upto(9)) * 0.9;
      spectrum[j] = spectrum[j - 1] * (1 - drop);
    }
    const Matrix a = kind_of_a == 1
                         ? gallery::random_sparse(m, n, upto(std::min<Index>(n, 6)), seed)
                         : gallery::prescribed(spectrum, m, b, seed);
    const double of_a = std::pow(10, 50 * (upto(5) - 3)), of_b = std::pow(10, 50 * (upto(5) - 3));
    auto options = wanting(upto(upto(std::min(m, n) - (kind_of_b == 5 ? 1 : 0))));
    options.seed = seed;

    auto values = first(kind_of_a == 1 ? dense_values(a, b) : spectrum, options.nsv);
    for (auto& value : values) value *= of_a / of_b;
    const auto solution = (seed % 3 == 0 ? run<HostBackend<Complex>>
                                         : run<Backend>)(scaled(a, of_a), scaled(b, of_b), options);
    EXPECT_TRUE(is_right(solution, values))
        << "seed " << seed << ": " << m << " by " << n << ", kinds " << kind_of_a << " and "
        << kind_of_b << ", rank " << spectrum.size() << ", nsv " << options.nsv;
  }
}

}  // namespace
}  // namespace gsvds::test
