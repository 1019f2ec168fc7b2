// What must not be assumed of the caller's maps, classes and communicators.

#include <BelosTpetraAdapter.hpp>

#include <cstdlib>
#include <sstream>
#include <stdexcept>

#include "adapters/tpetra/distributed.hpp"
#include "gsvds/belos.hpp"
#include "support/reference.hpp"

namespace distributed {
namespace {

using Matrix = Tpetra::CrsMatrix<double>;

/// Applies `factor` times what it stores.
struct Scaling : Matrix {
  Scaling(const Matrix& stored, double by) : Matrix(stored), factor(by) {}
  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    Matrix::apply(x, y, mode, factor * alpha, beta);
    if (throws) throw std::domain_error("the mesh is tangled");
  }

  double factor;
  bool throws = false;
};

/// Applies the transpose of what it stores.
struct Transposing : Matrix {
  explicit Transposing(const Matrix& stored) : Matrix(stored), original(stored) {}
  Teuchos::RCP<const maps::Map> getDomainMap() const override { return original.getRangeMap(); }
  Teuchos::RCP<const maps::Map> getRangeMap() const override { return original.getDomainMap(); }
  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    original.apply(x, y, mode == Teuchos::NO_TRANS ? Teuchos::TRANS : Teuchos::NO_TRANS, alpha,
                   beta);
  }

  Matrix original;
};

TEST_F(Distributed, TheVectorsAreOnTheMapsOfA) {
  a = plain::sparse<double>(260, 200, 3, 1);
  const auto matrix_a = maps::assemble(a, Deal::FirstRankEmpty, Deal::Even, comm, 0, 1);
  const auto matrix_b = maps::assemble(b, Deal::Even, Deal::CyclicBackwards, comm, 0, 1);
  const auto values = gsvds::test::dense_values(a, b);
  for (const auto which : {gsvds::Which::Largest, gsvds::Which::Smallest}) {
    options.which = which;
    const auto result = gsvds::solve(matrix_a, matrix_b, options);
    EXPECT_NEAR(result.sigma[0], which == gsvds::Which::Largest ? values[0] : values.back(), 1e-11);
    EXPECT_TRUE(result.w.getMap()->isSameAs(*matrix_a->getDomainMap()));
    EXPECT_TRUE(result.u.getMap()->isSameAs(*matrix_a->getRangeMap()));
    Vectors residual(result.u, Teuchos::Copy);
    matrix_a->apply(result.w, residual, Teuchos::NO_TRANS, 1, -result.sigma[0]);
    EXPECT_LT(residual.getVector(0)->norm2(), 1e-10);
  }
}

TEST_F(Distributed, ADerivedMatrixIsSolvedByItsOwnApply) {
  using gsvds::test::scaled;
  for (const double factor : {2.0, 1 + 1e-9}) {
    const Scaling scaling_a(*to_operator(scaled(a, 1 / factor), comm), factor);
    const Scaling scaling_b(*to_operator(scaled(b, 1 / factor), comm), factor);
    expect_solved(gsvds::solve(scaling_a, to_operator(b, comm), options));
    expect_solved(gsvds::solve(to_operator(a, comm), scaling_b, options));
  }
  const Transposing transposing(*to_operator(gsvds::transpose(a), comm));
  expect_solved(gsvds::solve(transposing, to_operator(b, comm), options));
}

TEST_F(Distributed, ADerivedMatrixThatAppliesItsEntriesIsFactored) {
  const auto matrix_a = to_operator(a, comm), matrix_b = to_operator(b, comm);
  const auto result = gsvds::solve(matrix_a, Scaling(*matrix_b, 1), options);
  expect_solved(result);
  EXPECT_EQ(result.counts.factorizations, 1);
  EXPECT_EQ(result.gram_solver, gsvds::solve(matrix_a, matrix_b, options).gram_solver);
}

TEST_F(Distributed, ADerivedMatrixMayThrowOnOneRank) {
  Scaling failing(*to_operator(a, comm), 1);
  failing.throws = is_last_rank();
  EXPECT_THAT([&] { gsvds::solve(failing, options); },
              ThrowsMessage<std::exception>(HasSubstr("the mesh is tangled")));
}

TEST_F(Distributed, VerboseBelosStaysWithinItsCommunicator) {
  const bool solves = comm->getRank() % 2 == 0;
  const auto part = comm->split(solves ? 0 : 1, comm->getRank());
  std::ostringstream printed;
  options.preconditioner = gsvds::Preconditioner::Minres;
  options.belos_parameters = Teuchos::ParameterList()
                                 .set("Verbosity", int{Belos::TimingDetails})
                                 .set("Output Stream", Teuchos::rcpFromRef<std::ostream>(printed));
  if (solves) expect_solved(gsvds::solve(to_operator(a, part), to_operator(b, part), options));
  comm->barrier();
}

TEST_F(Distributed, NeitherTpetraNorTheBelosBridgeDisturbsRand) {
  const auto matrix_a = to_operator(a, comm), matrix_b = to_operator(b, comm);
  const auto bridged = [](const Teuchos::RCP<const Operator>& op) {
    return gsvds::belos::Operator<double, Vectors, Operator>{
        op,
        {Teuchos::rcp(new Vectors(op->getDomainMap(), 1)), op->getDomainMap()->getComm(),
         std::srand},
        {Teuchos::rcp(new Vectors(op->getRangeMap(), 1)), op->getRangeMap()->getComm()}};
  };
  std::srand(7);
  const int expected = std::rand();
  std::srand(7);
  const auto values = gsvds::solve(bridged(matrix_a), bridged(matrix_b), options).sigma;
  EXPECT_NEAR(values[0], gsvds::test::dense_values(a, b)[0], 1e-11);
  for (const auto preconditioner : {gsvds::Preconditioner::Auto, gsvds::Preconditioner::Direct,
                                    gsvds::Preconditioner::Minres}) {
    options.preconditioner = preconditioner;
    expect_solved(gsvds::solve(matrix_a, matrix_b, options));
  }
  EXPECT_EQ(std::rand(), expected);
}

}  // namespace
}  // namespace distributed
