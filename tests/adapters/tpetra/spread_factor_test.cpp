// Factors that are spread over the ranks, against dense LAPACK and closed forms.

#include <stdexcept>

#include "adapters/elements.hpp"
#include "adapters/tpetra/distributed.hpp"
#include "gsvds/gallery.hpp"
#include "gsvds/solver.hpp"
#include "support/reference.hpp"

namespace distributed {
namespace {

class SpreadFactor : public testing::Test {
 protected:
  using Matrix = gsvds::test::Matrix;
  using Values = std::vector<double>;

  SpreadFactor() {
    options.nsv = 4;
    options.gram_solver = gsvds::GramSolver::Mumps;
  }

  Teuchos::RCP<const Operator> spread(const Matrix& m, Deal rows, Deal columns) const {
    return to_operator(m, maps::make(rows, m.rows, comm), maps::make(columns, m.cols, comm));
  }
  Teuchos::RCP<const Operator> spread(const Matrix& m) const { return spread(m, deal, deal); }

  /// Asks for the values from `first` to `end` of these, by an interval.
  Values ask_between(const Values& all, int first, int end) {
    options.interval = {(all[end - 1] + all[end]) / 2, (all[first - 1] + all[first]) / 2};
    return {all.begin() + first, all.begin() + end};
  }

  static void expect_certified(const gsvds::Result<Vectors>& result, const Values& values) {
    elements::expect_values(result, result.sigma, values, values.size());
    EXPECT_TRUE(result.certified) << result.reason;
  }

  void expect_interval_certified() {
    const auto wanted = ask_between(gsvds::test::dense_values(a, b), 60, 66);
    expect_certified(gsvds::solve(spread(a), spread(b), options), wanted);
  }

  static constexpr Index n = 200;
  maps::Comm comm = Tpetra::getDefaultComm();
  Deal deal = Deal::Even;
  Matrix a = plain::sparse<double>(260, n, 1, 1);
  Matrix b = gsvds::gallery::b2(n);
  gsvds::Options options;
};

TEST_F(SpreadFactor, SolvesWithTheGramMatrixOnEveryDeal) {
  options.certify = true;
  const auto values = gsvds::test::first(gsvds::test::dense_values(a, b), options.nsv);
  for (const Deal each : maps::deals) {
    const auto result = gsvds::solve(spread(a, Deal::CyclicBackwards, each),
                                     spread(b, each, Deal::FirstRankEmpty), options);
    expect_certified(result, values);
    EXPECT_EQ(result.gram_solver, "MUMPS");
  }
}

TEST_F(SpreadFactor, CountsAnIntervalOnEveryDeal) {
  for (const Deal each : maps::deals) {
    deal = each;
    expect_interval_certified();
  }
}

TEST_F(SpreadFactor, FactorsALongBand) {
  constexpr Index length = 100000;
  options.nsv = 1;
  const auto result = gsvds::solve(spread(gsvds::gallery::identity(length)),
                                   spread(gsvds::gallery::b2(length)), options);
  ASSERT_TRUE(result.converged()) << result.reason;
  EXPECT_NEAR(result.sigma[0] * 2 * std::sin(std::acos(0.0) / (length + 1)), 1, 1e-10);
}

TEST_F(SpreadFactor, KeepsLongRowsOutOfTheSquares) {
  Matrix full = gsvds::gallery::random_sparse(2, n, n, 3);
  a = gsvds::test::stack(a, full);
  b = gsvds::test::stack(gsvds::gallery::random_sparse(1, n, n, 4), b);
  deal = Deal::CyclicBackwards;
  expect_interval_certified();
}

TEST_F(SpreadFactor, LeavesRowsUnsquaredForTinyValues) {
  a = gsvds::test::graded_rows(gsvds::gallery::b1(n), 8);
  const auto wanted =
      ask_between(gsvds::test::dense_values(a, gsvds::gallery::identity(n)), 170, 174);
  const auto result =
      gsvds::solve(spread(a, Deal::CyclicBackwards, Deal::Even), gsvds::Identity{}, options);
  EXPECT_TRUE(result.certified) << result.reason;
  EXPECT_THAT(result.sigma, testing::Pointwise(testing::DoubleNear(1e-14), wanted));
}

TEST_F(SpreadFactor, TakesOutNullSpaces) {
  b = gsvds::gallery::difference(n, 2);
  expect_interval_certified();

  // The pair of the differences of x has the values of the pair itself.
  const auto values =
      gsvds::test::dense_values(gsvds::gallery::identity(n - 1), gsvds::gallery::difference(n - 1));
  const auto wanted = ask_between(values, 60, 66);
  deal = Deal::CyclicBackwards;
  const auto result = gsvds::solve(spread(gsvds::gallery::difference(n)), spread(b), options);
  expect_certified(result, wanted);
  EXPECT_EQ(result.common_null_dimension, 1);
}

TEST_F(SpreadFactor, GivesWayWhereTheNullSpaceIsLarge) {
  b = plain::sparse<double>(n / 2, n, 5, 2);
  const auto result = gsvds::solve(spread(a), spread(b), options);
  elements::expect_values(result, result.sigma, gsvds::test::dense_values(a, b), options.nsv);
  EXPECT_EQ(result.infinite_values, n / 2);
}

TEST_F(SpreadFactor, CountsWithWeights) {
  for (const bool is_free : {false, true}) {
    const elements::Mesh mesh{14, is_free};
    const auto unit = gsvds::gallery::identity(mesh.side * mesh.side);
    auto values = mesh.values();
    for (double& value : values) value *= 2;
    const auto wanted = ask_between(values, 3, is_free ? 7 : 6);
    const Matrix twice = gsvds::test::scaled(unit, 2);
    gsvds::Extras<Vectors> extras;
    extras.left_weight = spread(mesh.mass(), Deal::CyclicBackwards, Deal::CyclicBackwards);
    extras.right_weight = spread(mesh.stiffness());
    const auto result = gsvds::solve(spread(twice), gsvds::Identity{}, options, extras);
    expect_certified(result, wanted);
    elements::expect_triplets(twice, mesh.mass(), mesh.stiffness(), result.sigma,
                              maps::everywhere(result.u), maps::everywhere(result.w));
  }
}

TEST_F(SpreadFactor, RefusesAWeightWithOneNegativeEigenvalue) {
  const elements::Mesh mesh{30, true};
  gsvds::Extras<Vectors> extras;
  extras.right_weight = spread(mesh.matrix(1, -1e-5));
  EXPECT_THAT([&] { gsvds::solve(spread(mesh.mass()), gsvds::Identity{}, options, extras); },
              ThrowsMessage<gsvds::InvalidInput>(HasSubstr("not positive semidefinite")));
}

TEST_F(SpreadFactor, RefusesAnOperator) {
  const Teuchos::RCP<const Operator> hidden = Teuchos::rcp(new Opaque(spread(b)));
  EXPECT_THAT([&] { gsvds::solve(spread(a), hidden, options); },
              ThrowsMessage<gsvds::InvalidInput>(HasSubstr("mumps needs the entries of B")));
}

TEST_F(SpreadFactor, IsChosenForMatricesThatAreNotReplicated) {
  options.gram_solver = gsvds::GramSolver::Auto;
  options.gram_preconditioner = gsvds::GramPreconditioner::Jacobi;
  b = gsvds::gallery::b1(n);
  expect_interval_certified();
}

TEST_F(SpreadFactor, WorksOnSubCommunicatorsAtOnce) {
  const int colour = comm->getRank() == 1 ? 1 : 0;
  comm = comm->split(colour, -comm->getRank());
  a = plain::sparse<double>(260, n, 1, 5 + colour);
  expect_interval_certified();
}

TEST_F(SpreadFactor, IsKeptAndThenFreedByEachRankAlone) {
  const auto values = gsvds::test::dense_values(a, b);
  auto solver = std::make_unique<gsvds::Solver<Vectors>>(spread(a), spread(b));
  EXPECT_EQ(solver->solve(options).counts.factorizations, 1);
  const auto again = solver->solve(options);
  elements::expect_values(again, again.sigma, values, options.nsv);
  EXPECT_EQ(again.counts.factorizations, 0);
  const auto wanted = ask_between(values, 60, 66);
  expect_certified(solver->solve(options), wanted);
  if (comm->getRank() == 0) solver.reset();
  comm->barrier();
}

TEST_F(SpreadFactor, AFailureOnOneRankReachesAll) {
  options.target = 1;
  options.monitor = [&](const gsvds::Progress& /*step*/) {
    if (comm->getRank() == comm->getSize() - 1) throw std::runtime_error("the disk is full");
    return gsvds::Action::Continue;
  };
  EXPECT_THAT([&] { gsvds::solve(spread(a), spread(b), options); },
              ThrowsMessage<std::exception>(HasSubstr("the disk is full")));
  options.target.reset();
  options.monitor = nullptr;
  expect_interval_certified();
}

}  // namespace
}  // namespace distributed
