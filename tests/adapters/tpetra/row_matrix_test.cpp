// Matrices that are no CrsMatrix.

#include <Tpetra_BlockCrsMatrix.hpp>
#ifdef GSVDS_HAS_IFPACK2
#include <Ifpack2_LocalFilter.hpp>
#endif

#include "adapters/tpetra/distributed.hpp"
#include "gsvds/teuchos.hpp"

namespace distributed {
namespace {

using Blocks = Tpetra::BlockCrsMatrix<double>;
using testing::DoubleNear;
using testing::Pointwise;

constexpr int block_size = 2;

/// Writes the entries into a matrix that has their pattern.
void fill(Blocks& blocks, const gsvds::CsrMatrix<double>& a) {
  blocks.setAllToScalar(0);
  for (Index i = 0; i < a.rows; ++i) {
    if (!blocks.getRowMap()->isNodeGlobalElement(i / block_size)) continue;
    const int row = blocks.getRowMap()->getLocalElement(i / block_size);
    for (Index k = a.offsets[i]; k < a.offsets[i + 1]; ++k) {
      const int column = blocks.getColMap()->getLocalElement(a.columns[k] / block_size);
      blocks.getLocalBlockHostNonConst(row, column)(i % block_size, a.columns[k] % block_size) +=
          a.values[k];
    }
  }
}

template <class Matrix = Blocks>
Teuchos::RCP<Matrix> in_blocks(const gsvds::CsrMatrix<double>& a, const maps::Comm& comm,
                               Deal range = Deal::Even, Deal domain = Deal::Even) {
  const auto rows = maps::make(range, a.rows / block_size, comm);
  Tpetra::CrsGraph<> graph(rows, a.cols);
  for (Index i = 0; i < a.rows; ++i) {
    if (!rows->isNodeGlobalElement(i / block_size)) continue;
    for (Index k = a.offsets[i]; k < a.offsets[i + 1]; ++k) {
      const maps::Id column = a.columns[k] / block_size;
      graph.insertGlobalIndices(i / block_size, 1, &column);
    }
  }
  graph.fillComplete(maps::make(domain, a.cols / block_size, comm), rows);
  auto blocks = Teuchos::rcp(new Matrix(graph, block_size));
  fill(*blocks, a);
  return blocks;
}

template <int factor>
struct Scaled : Blocks {
  Scaled(const Tpetra::CrsGraph<>& graph, int size)
      : Tpetra::DistObject<char>(graph.getMap()), Blocks(graph, size) {}
  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    Blocks::apply(x, y, mode, factor * alpha, beta);
  }
};

TEST_F(Distributed, ABlockMatrixHasAnAdjoint) {
  const auto u = plain::random<double>(a.rows, 3, 1);
  const auto expected = plain::times(plain::adjoint(plain::dense(a)), u);
  for (const Deal deal : maps::deals) {
    const auto blocks = in_blocks(a, comm, deal, deal);
    Vectors image(maps::make(Deal::CyclicBackwards, a.cols, comm), 3);
    const auto given = to_block(u, maps::make(Deal::Even, a.rows, comm));
    gsvds::OperatorTraits<Operator>::apply_adjoint(*blocks, given, image);
    EXPECT_LT(plain::distance(maps::everywhere(image), expected), 1e-13);
  }
}

TEST_F(Distributed, BlockMatricesAreFactored) {
  for (const Deal deal : maps::deals) {
    const auto result =
        gsvds::solve(*in_blocks(a, comm, deal), in_blocks(b, comm, deal, deal), options);
    expect_solved(result);
    EXPECT_EQ(result.counts.factorizations, 1);
  }
}

TEST_F(Distributed, BlockMatricesServeAProblemAndATarget) {
  const auto problem =
      Teuchos::rcp(new gsvds::Problem<Operator>(in_blocks(a, comm), in_blocks(b, comm)));
  options.target = 0.3;
  gsvds::SolverManager<Operator> manager(problem, Teuchos::null, options);
  ASSERT_EQ(manager.solve(), gsvds::Status::Converged);
  EXPECT_THAT(manager.getResult().sigma,
              Pointwise(DoubleNear(1e-12), gsvds::solve(a, b, options).sigma));
}

TEST_F(Distributed, AWideBlockMatrixHasSmallestValues) {
  a = gsvds::transpose(b);
  options.which = gsvds::Which::Smallest;
  const auto expected = gsvds::solve(a, options).sigma;
  for (const auto solver : {gsvds::GramSolver::Auto, gsvds::GramSolver::Iterative}) {
    options.gram_solver = solver;
    const auto result = gsvds::solve(in_blocks(a, comm), options);
    EXPECT_TRUE(result.converged()) << result.reason;
    EXPECT_THAT(result.sigma, Pointwise(DoubleNear(1e-11), expected));
  }
}

TEST_F(Distributed, BlockMatricesArePreconditionedByTheirRows) {
  options.gram_solver = gsvds::GramSolver::Iterative;
  std::vector kinds{gsvds::GramPreconditioner::Jacobi};
#ifdef GSVDS_HAS_MUELU
  kinds.push_back(gsvds::GramPreconditioner::MueLu);
#endif
  for (const auto kind : kinds) {
    options.gram_preconditioner = kind;
    const auto result = gsvds::solve(in_blocks(a, comm), in_blocks(b, comm), options);
    expect_solved(result);
    EXPECT_EQ(result.gram_solver,
              gsvds::solve(to_operator(a, comm), to_operator(b, comm), options).gram_solver);
  }
}

TEST_F(Distributed, AKeptSolverSeesNewValuesInABlockMatrix) {
  const auto blocks_a = in_blocks(a, comm), blocks_b = in_blocks(b, comm);
  gsvds::Solver solver(*blocks_a, *blocks_b);
  expect_solved(solver.solve(options));
  EXPECT_EQ(solver.solve(options).counts.factorizations, 0);
  b.values[b.values.size() / 2] += 1;
  fill(*blocks_b, b);
  expect_solved(solver.solve(options));
  a.values.back() += 1;
  fill(*blocks_a, a);
  expect_solved(solver.solve(options));
}

TEST_F(Distributed, ARowMatrixIsReadOnlyIfItAppliesItsRows) {
  const auto result = gsvds::solve(in_blocks(a, comm), in_blocks<Scaled<1>>(b, comm), options);
  expect_solved(result);
  EXPECT_EQ(result.counts.factorizations, 1);
  EXPECT_THAT([&] { gsvds::solve(in_blocks<Scaled<2>>(a, comm), options); },
              ThrowsMessage<gsvds::InvalidInput>(HasSubstr("adjoint of A is wrong")));
}

#ifdef GSVDS_HAS_IFPACK2
TEST_F(Distributed, AnIfpack2FilterIsFactored) {
  const maps::Comm alone = comm->split(comm->getRank(), 0);
  b = plain::sparse<double>(a.cols, a.cols, 5, 2);
  const Ifpack2::LocalFilter<Tpetra::RowMatrix<double>> filter(to_operator(b, alone));
  const auto result = gsvds::solve(to_operator(a, alone), filter, options);
  expect_solved(result);
  EXPECT_EQ(result.counts.factorizations, 1);
}
#endif

}  // namespace
}  // namespace distributed
