// A solver that is kept gives what a new one would, whatever has changed in between.

#include <gtest/gtest.h>

#include "gsvds/gallery.hpp"
#include "gsvds/host.hpp"
#include "support/run.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {
namespace {

class KeptSolver : public testing::Test {
 protected:
  template <class Result>
  void expect_values(const Result& result, Which which = Which::Largest) const {
    auto values = dense_values(a, b);
    if (which == Which::Smallest) std::reverse(values.begin(), values.end());
    ASSERT_TRUE(result.converged()) << result.reason;
    for (std::size_t j = 0; j < result.sigma.size(); ++j) {
      EXPECT_NEAR(result.sigma[j] / values[j], 1, 1e-9);
    }
  }

  Matrix a = gallery::random_sparse(170, 144, 5, 1);
  Matrix b = gallery::dirichlet_gradient(12);
  const Options options = wanting(4);
};

TEST_F(KeptSolver, RepeatsASingleSolveBitForBitWithoutItsSetUp) {
  const auto once = solve(a, b, options);
  Solver solver(a, b);
  EXPECT_EQ(solver.solve(options).sigma, once.sigma);
  const auto again = solver.solve(options);
  EXPECT_EQ(again.sigma, once.sigma);
  EXPECT_EQ(again.counts.factorizations, 0);
  EXPECT_LT(again.counts.a, once.counts.a);
  expect_values(solver.solve(wanting(9)));
}

TEST_F(KeptSolver, ReplacingAKeepsTheFactorOfB) {
  b = gallery::gradient(12);
  Solver solver(a, b);
  solver.solve(options);
  a = gallery::random_sparse(200, 144, 4, 2);
  solver.update_a(Matrix(a));
  const auto result = solver.solve(options);
  expect_values(result);
  EXPECT_EQ(result.counts.factorizations, 0);
  EXPECT_EQ(result.infinite_values, 1);
}

TEST_F(KeptSolver, NoticesAChangeInPlaceOfValuesPatternOrSize) {
  for (const auto& first_b : {b, gallery::laplacian(12)}) {  // Cholesky's factor, and LU
    a = gallery::random_sparse(170, 144, 5, 1);
    b = first_b;
    Solver solver(a, b);
    solver.solve(options);
    b = graded_rows(b, 1);
    expect_values(solver.solve(options));
    a.values[7] += 30;
    expect_values(solver.solve(options));
    b = gallery::b1(144);
    expect_values(solver.solve(options));
    a = gallery::random_sparse(90, 80, 5, 3);
    EXPECT_THROW(solver.solve(options), InvalidInput);
    b = gallery::b1(80);
    expect_values(solver.solve(options));
  }
}

TEST_F(KeptSolver, NoticesThatAnOperatorHasChanged) {
  using Backend = VectorBackend<double>;
  b = gallery::b1(144);
  auto applied_b = Backend::make(b);
  Solver solver(Backend::make(a), applied_b);
  const auto first = solver.solve(options);
  EXPECT_LT(solver.solve(options).counts.b, first.counts.b);
  b = scaled(graded_rows(b, 1), 1e5);
  applied_b = Backend::make(b);
  expect_values(solver.solve(options));
}

TEST_F(KeptSolver, FollowsTheOptionsAndTheExtras) {
  Solver solver(a, b);
  expect_values(solver.solve(options));
  expect_values(solver.solve(wanting(3, Which::Smallest)), Which::Smallest);
  const auto inverse = gallery::identity(144), other = graded_rows(inverse, 1);
  Extras<HostBlock<double>> extras;
  for (const Matrix* given : {&inverse, &inverse, &other}) {
    extras.gram_inverse = as_function(*given);
    const auto result = solver.solve(options, extras);
    expect_values(result);
    EXPECT_EQ(result.sigma, solve(a, b, options, extras).sigma);
  }
  solver.update_b(Identity{});
  b = inverse;
  expect_values(solver.solve(options));
}

TEST_F(KeptSolver, RecoversFromAnInterruptAndFromAnException) {
  Solver solver(a, b);
  auto iterating = options;
  iterating.gram_solver = GramSolver::Iterative;
  auto interrupted = iterating, throwing = iterating;
  interrupted.interrupted = [] { return true; };
  throwing.monitor = [](const Progress& /*step*/) -> Action { throw std::domain_error("enough"); };
  EXPECT_EQ(solver.solve(interrupted).status, Status::Stopped);
  expect_values(solver.solve(iterating));
  EXPECT_THROW(solver.solve(throwing), std::domain_error);
  expect_values(solver.solve(iterating));
}

TEST_F(KeptSolver, ThePublishedPresetIsTheTwoFlags) {
  b = gallery::b1(144);
  auto preset = options, flags = options;
  preset.published = true;
  flags.preconditioner = Preconditioner::None;
  flags.locking = false;
  const auto result = solve(a, b, preset);
  EXPECT_FALSE(result.none_missed);
  EXPECT_EQ(result.sigma, solve(a, b, flags).sigma);
}

}  // namespace
}  // namespace gsvds::test
