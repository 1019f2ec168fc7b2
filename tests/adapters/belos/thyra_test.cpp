// Thyra's vectors with Tpetra's behind them. valgrind runs this, since freed memory often still
// holds the right numbers.

#include <gtest/gtest.h>
#include <BelosThyraAdapter.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include "gsvds/belos.hpp"

namespace {

TEST(ThyraOverTpetra, FindsTheLargestValuesOfADiagonalMatrix) {
  using Map = Tpetra::Map<>;
  using Vectors = Thyra::MultiVectorBase<double>;
  const auto comm = Tpetra::getDefaultComm();
  const auto map = Teuchos::rcp(new Map(100, 0, comm));
  const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 1));
  for (auto row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    matrix->insertGlobalValues(row, Teuchos::tuple(row), Teuchos::tuple(1 / (1.0 + row)));
  }
  matrix->fillComplete();
  const Teuchos::RCP<const Thyra::LinearOpBase<double>> op =
      Thyra::createConstLinearOp(Teuchos::RCP<const Tpetra::Operator<double>>(matrix));
  const gsvds::belos::Block<double, Vectors> domain{Thyra::createMembers(op->domain(), 1), comm};
  const gsvds::belos::Block<double, Vectors> range{Thyra::createMembers(op->range(), 1), comm};
  const gsvds::belos::Operator<double, Vectors, Thyra::LinearOpBase<double>> a{op, domain, range};

  gsvds::Options options;
  options.nsv = 4;
  const auto result = gsvds::solve(a, options);
  ASSERT_TRUE(result.converged()) << result.reason;
  for (int j = 0; j < 4; ++j) EXPECT_NEAR(result.sigma[j], 1 / (1.0 + j), 1e-12);
}

TEST(ThyraOverTpetra, AProductOfWideBlocksLeavesThoseOfNarrowOnesRight) {
  using Block = gsvds::belos::Block<double, Thyra::MultiVectorBase<double>>;
  using Traits = gsvds::MultiVectorTraits<Block>;
  const auto comm = Tpetra::getDefaultComm();
  const auto space =
      Thyra::createVectorSpace<double>(Teuchos::rcp(new const Tpetra::Map<>(100, 0, comm)));
  const auto ones = [&](int cols) {
    Block block{Thyra::createMembers(space, cols), comm};
    Thyra::assign(block.vectors.ptr(), 1.0);
    return block;
  };
  const Block narrow = ones(2);
  Block sum = ones(2);
  for (const int cols : {50, 200}) {
    const auto gram = Traits::inner(narrow, narrow);
    Traits::multiply(narrow, gram, 0, sum);
    EXPECT_EQ(Traits::inner(ones(cols), ones(cols))(1, 0), 100);
    EXPECT_EQ(Traits::inner(narrow, sum)(1, 0), 2e4);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard guard(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
