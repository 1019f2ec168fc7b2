// Runs on 1 to 4 ranks. No test returns early on one rank, which would leave the others waiting.

#include "gsvds/tpetra.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

#include "adapters/tpetra/distributed.hpp"
#include "gsvds/teuchos.hpp"
#include "support/solver_suite.hpp"

namespace gsvds::test {

INSTANTIATE_TYPED_TEST_SUITE_P(Tpetra, Solver, TpetraBackend<double>, );
#ifdef HAVE_TPETRA_INST_FLOAT
INSTANTIATE_TYPED_TEST_SUITE_P(TpetraFloat, Solver, TpetraBackend<float>, );
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
INSTANTIATE_TYPED_TEST_SUITE_P(TpetraComplex, Solver, TpetraBackend<std::complex<double>>, );
#endif

}  // namespace gsvds::test

namespace distributed {
namespace {

TEST_F(Distributed, RandomEntriesDoNotDependOnTheMap) {
  for (const Deal deal : maps::deals) {
    Vectors x(maps::make(deal, 37, comm, 1), 3);
    Traits::fill_random(x, 5);
    EXPECT_EQ(plain::distance(maps::everywhere(x), plain::random<double>(37, 3, 5)), 0);
  }
}

TEST_F(Distributed, InnerProductsHaveTheSameBitsOnEveryRank) {
  const auto x = plain::random<double>(37, 4, 1);
  for (const Deal deal : maps::deals) {
    const auto product = Traits::inner(to_block(x, maps::make(Deal::Even, 37, comm)),
                                       to_block(x, maps::make(deal, 37, comm)));
    EXPECT_LT(plain::distance(product, plain::times(plain::adjoint(x), x)), 1e-13);
    auto first = product;
    Teuchos::broadcast(*comm, 0, 16, first.data());
    EXPECT_EQ(plain::distance(product, first), 0);
  }
}

TEST_F(Distributed, EntriesAndWholeColumnsNumberRowsAlike) {
  using Products = gsvds::OperatorTraits<Operator>;
  for (const Deal deal : maps::deals) {
    const auto matrix = maps::assemble(a, deal, Deal::CyclicBackwards, comm, 10, 3);
    const auto entries = Products::entries(*matrix);
    EXPECT_EQ(plain::distance(plain::dense(*entries), plain::dense(a)), 0);
    auto x = Products::domain_block(*matrix, 43);
    auto y = Products::range_block(*matrix, 43);
    auto expected = Products::range_block(*matrix, 43);
    Traits::fill_random(x, 1);
    matrix->apply(x, expected);
    Traits::map_columns(x, y, [&](auto from, auto to, Index /*first*/) {
      EXPECT_TRUE(comm->getSize() == 1 || from.cols < 43);
      gsvds::detail::host::SparseKernels<double>::apply(*entries, from, to);
    });
    EXPECT_LT(plain::distance(maps::everywhere(y), maps::everywhere(expected)), 1e-13);
  }
}

TEST_F(Distributed, Amesos2SolvesOnEveryRank) {
  options.gram_solver = gsvds::GramSolver::Amesos2;
  expect_solved(gsvds::solve(to_operator(a, comm), to_operator(b, comm), options));
  options.preconditioner = gsvds::Preconditioner::Direct;
  expect_solved(gsvds::solve(to_operator(a, comm), to_operator(b, comm), options));
}

TEST_F(Distributed, EveryKindOfMapGivesTheSameAnswer) {
  for (std::size_t k = 0; k < maps::deals.size(); ++k) {
    const auto deal = [&](std::size_t ahead, Index rows) {
      return maps::make(maps::deals[(k + ahead) % maps::deals.size()], rows, comm);
    };
    const auto domain = deal(0, a.cols);
    expect_solved(gsvds::solve(to_operator(a, deal(1, a.rows), domain),
                               to_operator(b, deal(2, b.rows), domain), options));
  }
}

TEST_F(Distributed, DomainMapsMayDifferAndHaveGaps) {
  const auto matrix_a = maps::assemble(a, Deal::FirstRankEmpty, Deal::Even, comm, 10, 3);
  const auto matrix_b = maps::assemble(b, Deal::Even, Deal::CyclicBackwards, comm, 10, 3);
  expect_solved(gsvds::solve(matrix_a, matrix_b, options));
  expect_solved(gsvds::solve(Opaque(matrix_a), Opaque(matrix_b), options));
}

TEST_F(Distributed, SubCommunicatorsSolveIndependently) {
  const int half = comm->getRank() % 2;
  options.nsv = 3 + half;
  const auto part = comm->split(half, comm->getRank());
  expect_solved(gsvds::solve(to_operator(a, part), to_operator(b, part), options));
}

TEST_F(Distributed, TheIterativeGramSolverMovesNoWholeColumns) {
  options.gram_solver = gsvds::GramSolver::Iterative;
  const Index before = gsvds::detail::tpetra::traffic().all_to_alls;
  const auto result = gsvds::solve(to_operator(a, comm), to_operator(b, comm), options);
  EXPECT_EQ(gsvds::detail::tpetra::traffic().all_to_alls, before);
  expect_solved(result);
}

TEST_F(Distributed, AMatrixThatStaysDistributedIsPreconditionedByItsColumnNorms) {
  options.gram_solver = gsvds::GramSolver::Iterative;
  for (std::size_t k = 0; k < b.values.size(); ++k) b.values[k] *= std::pow(1.05, b.columns[k]);
  const auto result = gsvds::solve(
      maps::assemble(a, Deal::Even, Deal::Even, comm, 0, 1),
      maps::assemble(b, Deal::FirstRankEmpty, Deal::CyclicBackwards, comm, 0, 1), options);
  expect_solved(result);
  EXPECT_LT(result.iterations, 10);
}

TEST_F(Distributed, AnIllConditionedOperatorStillGetsItsErrorBounds) {
  options.gram_solver = gsvds::GramSolver::Iterative;
  b = gsvds::gallery::b2(a.cols);
  a = gsvds::test::scaled(a, 1e-2);
  const auto result = gsvds::solve(to_operator(a, comm), Opaque(to_operator(b, comm)), options);
  expect_solved(result);
  EXPECT_EQ(result.error_bounds.size(), 4U);
  EXPECT_EQ(result.gram_solver, "conjugate gradients");
}

TEST_F(Distributed, AnOutlierAboveAnIllConditionedOperatorIsLeftToConjugateGradients) {
  options.gram_solver = gsvds::GramSolver::Iterative;
  const auto heavy_row = gsvds::gallery::random_sparse(1, a.cols, 50, 1);
  b = gsvds::test::stack(gsvds::gallery::b2(a.cols), gsvds::test::scaled(heavy_row, 10));
  a = gsvds::test::scaled(a, 1e-2);
  const auto result = gsvds::solve(to_operator(a, comm), Opaque(to_operator(b, comm)), options);
  expect_solved(result);
  EXPECT_EQ(result.gram_solver, "conjugate gradients");
}

TEST_F(Distributed, AStartMayBeScatteredColumnsOnAnotherMap) {
  const auto matrix_a = to_operator(a, comm);
  const auto matrix_b = to_operator(b, comm);
  const auto cold = gsvds::solve(matrix_a, matrix_b, options);
  const auto moved =
      to_block(maps::everywhere(cold.w), maps::make(Deal::CyclicBackwards, 200, comm));
  gsvds::Extras<Vectors> extras;
  extras.start = *moved.subView(Teuchos::tuple<std::size_t>(3, 0, 2, 1)());
  const auto warm = gsvds::solve(matrix_a, matrix_b, options, extras);
  expect_solved(warm);
  EXPECT_LT(warm.counts.a, cold.counts.a);
}

TEST_F(Distributed, RefusesOperatorsThatItCannotUse) {
  const auto refuses = [&](const auto& op, const char* words) {
    EXPECT_THAT([&] { gsvds::solve(op, options); },
                ThrowsMessage<gsvds::InvalidInput>(HasSubstr(words)));
  };
  Opaque one_way(to_operator(a, comm));
  one_way.has_transpose = false;
  refuses(one_way, "hasTransposeApply");
  refuses(Teuchos::RCP<const Operator>(), "null RCP");
  refuses(Tpetra::CrsMatrix<double>(maps::make(Deal::Even, 9, comm), 1), "fillComplete");
  if (comm->getSize() > 1) {
    const auto copies = Teuchos::rcp(new maps::Map(9, 0, comm, Tpetra::LocallyReplicated));
    Tpetra::CrsMatrix<double> replicated(copies, 1);
    replicated.fillComplete();
    refuses(replicated, "replicated");
  }
}

TEST_F(Distributed, RefusesDomainMapsWithDifferentIndices) {
  const Opaque shifted(maps::assemble(b, Deal::Even, Deal::Even, comm, 1, 1));
  EXPECT_THAT([&] { gsvds::solve(to_operator(a, comm), shifted, options); },
              ThrowsMessage<gsvds::InvalidInput>(HasSubstr("same global indices")));
}

TEST_F(Distributed, ASolverManagerPrintsOnOneRank) {
  std::ostringstream printed;
  const auto list = Teuchos::parameterList();
  list->set("Number of Triplets", 4).set("Verbosity", 8);
  list->set("Output Stream", Teuchos::rcpFromRef<std::ostream>(printed));
  gsvds::SolverManager<Operator> manager(
      Teuchos::rcp(new gsvds::Problem<Operator>(to_operator(a, comm), to_operator(b, comm))), list);
  manager.solve();
  expect_solved(manager.getResult());
  EXPECT_EQ(printed.str().empty(), comm->getRank() != 0);
}

TEST_F(Distributed, ASolverManagerKeepsItsSetUpUntilAMatrixChanges) {
  for (const char* gram_solver : {"auto", "iterative"}) {
    const auto list = Teuchos::parameterList();
    list->set("Number of Triplets", 4).set("Gram Solver", gram_solver);
    const auto own_b = to_operator(b, comm);
    const auto problem = Teuchos::rcp(new gsvds::Problem<Operator>(to_operator(a, comm), own_b));
    gsvds::SolverManager<Operator> manager(problem, list);
    manager.solve();
    const auto first = manager.getResult();
    problem->setOperators(to_operator(a, comm), own_b);
    manager.solve();
    expect_solved(manager.getResult());
    EXPECT_EQ(manager.getResult().counts.factorizations, 0);
    EXPECT_LT(manager.getResult().counts.b, first.counts.b);

    own_b->resumeFill();
    own_b->scale(2);
    own_b->fillComplete(own_b->getDomainMap(), own_b->getRangeMap());
    ASSERT_EQ(manager.solve(), gsvds::Status::Converged);
    EXPECT_NEAR(manager.getResult().sigma[3] / first.sigma[3], 0.5, 1e-10);
  }
}

TEST_F(Distributed, OnlyAMatrixOffersEntries) {
  const auto matrix = to_operator(a, comm);
  EXPECT_NE(gsvds::OperatorTraits<Operator>::entries(*matrix), nullptr);
  EXPECT_EQ(gsvds::OperatorTraits<Operator>::entries(Opaque(matrix)), nullptr);
}

}  // namespace
}  // namespace distributed

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  GTEST_FLAG_SET(brief, Tpetra::getDefaultComm()->getRank() != 0);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
