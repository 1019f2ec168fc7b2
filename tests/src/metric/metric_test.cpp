// Solves with M = B^H B, checked by their residuals.

#include "gsvds/detail/metric/metric.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "gsvds/gallery.hpp"
#include "src/prepared.hpp"

namespace gsvds::test {
namespace {

using Host = HostBlock<double>;

Options solving_by(GramSolver solver) {
  Options options;
  options.gram_solver = solver;
  return options;
}

/// Takes the share `dropped` of the mean out of each column.
Extras<Host> dropping_the_mean(double dropped) {
  Extras<Host> extras;
  extras.gram_inverse = [dropped](const Host& x, Host& y) {
    for (Index j = 0; j < x.cols; ++j) {
      const double mean = std::accumulate(&x(0, j), &x(0, j) + x.rows, 0.0) / x.rows;
      for (Index i = 0; i < x.rows; ++i) y(i, j) = x(i, j) - dropped * mean;
    }
  };
  return extras;
}

/// The constants are an eigenvector of its Gram matrix.
Matrix shifted_difference(Index n) {
  return stack(gallery::difference(n), scaled(gallery::identity(n), 0.5));
}

double relative_residual(const Prepared& p, const Prepared::Columns& x,
                         const Prepared::Columns& y) {
  const auto residual = x.create(x.cols());
  p.pair.b.apply_gram(y, residual);
  residual.add(x, -1);
  return norms(residual).back() / norms(x).back();
}

TEST(Metric, SolvesToTheAccuracyAsked) {
  for (const auto solver : {GramSolver::Auto, GramSolver::Iterative}) {
    Prepared p(gallery::identity(144), gallery::dirichlet_gradient(12), solving_by(solver));
    auto metric = p.metric();
    const auto x = p.random(3), y = x.create(3);
    for (const double accuracy : {1e-4, 1e-11}) {
      metric.solve(accuracy, x, y);
      EXPECT_LT(relative_residual(p, x, y), 2 * accuracy);
    }
    EXPECT_EQ(metric.shortfalls(), 0);
  }
}

TEST(Metric, ASolveForABoundErrsOnTheSafeSide) {
  Prepared p(gallery::identity(144), gallery::dirichlet_gradient(12),
             solving_by(GramSolver::Iterative));
  auto metric = p.metric();
  const auto w = p.random(11), x = w.create(11), y = w.create(11);
  p.pair.b.apply_gram(w, x);
  ASSERT_TRUE(metric.solve_for_bounds(x, y));
  const auto exact = real_dots(x, w), bounds = real_dots(x, y);
  for (Index j = 0; j < 11; ++j) EXPECT_NEAR(bounds[j] / exact[j], 1.025, 0.025);
}

TEST(Metric, ASolveThatFallsShortIsCounted) {
  Options options = solving_by(GramSolver::Iterative);
  options.gram_preconditioner = GramPreconditioner::None;
  Prepared p(gallery::identity(300), graded_rows(gallery::identity(300), 6), options);
  auto metric = p.metric();
  const auto x = p.random(1);
  metric.solve(1e-10, x, x);
  EXPECT_EQ(metric.shortfalls(), 1);
}

TEST(Metric, APreconditionerThatDropsADirectionCannotSolve) {
  for (const double dropped : {0.9, 1.0, 1.1}) {
    Prepared p(gallery::identity(300), shifted_difference(300), {}, dropping_the_mean(dropped));
    auto metric = p.metric();
    const auto x = p.random(1), y = x.create(1);
    const bool claims_to_solve = metric.solve_fully(x, y);
    EXPECT_EQ(claims_to_solve, relative_residual(p, x, y) < 1e-6) << dropped;
    EXPECT_EQ(metric.can_solve(), dropped < 1) << dropped;
  }
}

TEST(Metric, FindsANullVectorByIteration) {
  Prepared p(gallery::identity(60), gallery::difference(60), solving_by(GramSolver::Iterative));
  const auto metric = p.metric();
  ASSERT_EQ(metric.null_space().cols(), 1);
  const auto ones = p.block(detail::tabulate<double>(60, 1, [](Index, Index) { return 1; }));
  EXPECT_NEAR(std::abs(real_dots(ones, metric.null_space())[0]), std::sqrt(60), 1e-10);
}

TEST(Metric, AnInterruptEndsALongSolve) {
  auto options = solving_by(GramSolver::Iterative);
  options.interrupted = [] { return true; };
  const auto result = solve(gallery::identity(2000), gallery::b2(2000), options);
  EXPECT_EQ(result.status, Status::Stopped);
  EXPECT_LT(result.counts.b, 500);
}

}  // namespace
}  // namespace gsvds::test
