// A MultiVector as a matrix.

#include "adapters/tpetra/distributed.hpp"
#include "gsvds/teuchos.hpp"
#include "support/reference.hpp"

namespace distributed {
namespace {

namespace test = gsvds::test;
using Dense = gsvds::DenseMatrix<double>;

gsvds::CsrMatrix<double> compressed(const Dense& x) {
  return *gsvds::detail::to_sparse<double>({{x.data(), x.rows(), x.cols(), x.rows()}, false, {}});
}

/// Against dense LAPACK, and A w = sigma u.
void expect_svd(const gsvds::Result<Vectors>& result, const Dense& x, bool smallest = false) {
  ASSERT_TRUE(result.converged()) << result.reason;
  auto values = test::dense_values(compressed(x), gsvds::detail::identity_matrix<double>(x.cols()));
  if (smallest) std::reverse(values.begin(), values.end());
  const Index count = result.sigma.size();
  Dense sigma(count, count);
  for (Index j = 0; j < count; ++j) {
    EXPECT_NEAR(result.sigma[j], values[j], 1e-11);
    sigma(j, j) = values[j];
  }
  EXPECT_LT(plain::distance(plain::times(x, maps::everywhere(result.w)),
                            plain::times(maps::everywhere(result.u), sigma)),
            1e-10);
}

TEST_F(Distributed, SnapshotsOfAnyShapeAreAMatrix) {
  for (const auto& [rows, cols] : {std::pair{90, 1}, {90, 3}, {120, 40}, {3, 50}}) {
    const auto x = plain::random<double>(rows, cols, 1);
    options.nsv = std::min({3, rows, cols});
    for (const Deal deal : maps::deals) {
      expect_svd(gsvds::solve(to_block(x, maps::make(deal, rows, comm)), options), x);
    }
  }
}

TEST_F(Distributed, SnapshotsMayBeDependentOrOneVector) {
  const auto x = plain::times(plain::random<double>(90, 5, 1), plain::random<double>(5, 30, 2));
  const auto snapshots = to_block(x, maps::make(Deal::Even, 90, comm));
  expect_svd(gsvds::solve(snapshots, options), x);
  options.nsv = 1;
  const auto one = snapshots.getVector(7);
  EXPECT_NEAR(gsvds::solve(one, options).sigma.at(0), one->norm2(), 1e-13);
}

TEST_F(Distributed, SnapshotsHaveSmallestValues) {
  const auto x = plain::random<double>(90, 12, 2);
  options.which = gsvds::Which::Smallest;
  const auto snapshots = to_block(x, maps::make(Deal::Even, 90, comm));
  expect_svd(gsvds::solve(Teuchos::rcpFromRef(snapshots), options), x, true);
}

TEST_F(Distributed, SnapshotsPairWithASparseMatrix) {
  const auto snapshots = to_block(plain::dense(a), maps::make(Deal::FirstRankEmpty, a.rows, comm));
  const auto matrix = to_operator(b, maps::make(Deal::Even, b.rows, comm),
                                  maps::make(Deal::CyclicBackwards, b.cols, comm));
  expect_solved(gsvds::solve(snapshots, matrix, options));

  expect_solved(gsvds::solve(
      to_operator(a, comm),
      Teuchos::rcp(new Vectors(to_block(plain::dense(b), matrix->getRangeMap()))), options));

  const auto problem = Teuchos::rcp(new gsvds::Problem<Operator>(to_operator(snapshots), matrix));
  EXPECT_TRUE(gsvds::OperatorTraits<Operator>::is_matrix(*problem->getA()));
  gsvds::SolverManager<Operator> manager(problem, Teuchos::null, options);
  manager.solve();
  expect_solved(manager.getResult());
}

TEST_F(Distributed, SomeSnapshotsMayBeChosenAndChanged) {
  const auto x = plain::random<double>(60, 9, 3);
  auto all = to_block(x, maps::make(Deal::Even, 60, comm));
  for (const auto& chosen : {std::vector<std::size_t>{2, 3, 4, 5, 6}, {8, 0, 5, 2, 3}}) {
    gsvds::Solver solver(all.subView(Teuchos::arrayViewFromVector(chosen)));
    for (int round = 0; round < 2; ++round) {
      all.getVectorNonConst(5)->scale(1.5);
      const auto now = maps::everywhere(all);
      Dense part(60, 5);
      for (Index j = 0; j < 5; ++j) std::copy_n(&now(0, chosen[j]), 60, &part(0, j));
      expect_svd(solver.solve(options), part);
    }
  }
}

TEST_F(Distributed, SnapshotsAreAnOrdinaryOperator) {
  const auto x = plain::random<double>(30, 5, 4);
  const auto u = plain::random<double>(30, 2, 5), w = plain::random<double>(5, 2, 6);
  const auto snapshots = to_block(x, maps::make(Deal::Even, 30, comm));
  const auto op = to_operator(snapshots, maps::make(Deal::CyclicBackwards, 5, comm));
  auto image = to_block(w, op->getDomainMap());
  op->apply(to_block(u, op->getRangeMap()), image, Teuchos::TRANS, 3, 1);
  const auto expected = plain::plus(w, 3, plain::times(plain::adjoint(x), u));
  EXPECT_LT(plain::distance(maps::everywhere(image), expected), 1e-13);

  const auto refused = [](const char* words) {
    return ThrowsMessage<gsvds::InvalidInput>(HasSubstr(words));
  };
  EXPECT_THAT([&] { op->apply(image, image); }, refused("sizes"));
  EXPECT_THAT([&] { to_operator(snapshots, maps::make(Deal::Even, 6, comm)); }, refused("0 to 4"));
  EXPECT_THAT([&] { gsvds::solve(Vectors(), options); }, refused("no columns"));
  EXPECT_THAT([&] { gsvds::solve(Teuchos::RCP<Vectors>(), options); }, refused("null RCP"));
}

}  // namespace
}  // namespace distributed
