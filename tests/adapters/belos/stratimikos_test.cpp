// The inverse of a convection-diffusion matrix K, by solvers that have no transposed solve.

#include <gmock/gmock.h>
#include <BelosThyraAdapter.hpp>
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Thyra_DefaultAddedLinearOp.hpp>
#include <Thyra_DefaultMultipliedLinearOp.hpp>
#include <Thyra_DefaultScaledAdjointLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <algorithm>
#include <string>

#include "gsvds/belos.hpp"
#include "support/reference.hpp"

namespace {

using Vectors = Thyra::MultiVectorBase<double>;
using Op = Teuchos::RCP<const Thyra::LinearOpBase<double>>;
using Bridge = gsvds::belos::Operator<double, Vectors, Thyra::LinearOpBase<double>>;
using Matrix = gsvds::CsrMatrix<double>;

constexpr int n = 24;

Matrix tridiagonal(double below, double diagonal, double above) {
  Matrix k{n, n, {0}, {}, {}};
  for (int i = 0; i < n; ++i) {
    for (int j = std::max(i - 1, 0); j <= std::min(i + 1, n - 1); ++j) {
      k.columns.push_back(j);
      k.values.push_back(j == i ? diagonal : j < i ? below : above);
    }
    k.offsets.push_back(static_cast<gsvds::Index>(k.values.size()));
  }
  return k;
}

class Inverse : public testing::Test {
 protected:
  Op wrapped(const Matrix& k) const {
    const auto map = Teuchos::rcp(new Tpetra::Map<>(n, 0, comm));
    const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<double>(map, 3));
    for (auto row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
      for (auto entry = k.offsets[row]; entry < k.offsets[row + 1]; ++entry) {
        const decltype(row) column = k.columns[entry];
        matrix->insertGlobalValues(row, 1, &k.values[entry], &column);
      }
    }
    matrix->fillComplete();
    return Thyra::createConstLinearOp(Teuchos::RCP<const Tpetra::Operator<double>>(matrix));
  }

  static Op inverse(const std::string& solver, const Op& k) {
    const auto list = Teuchos::parameterList();
    list->set("Linear Solver Type", solver).set("Preconditioner Type", "None");
    auto& belos = list->sublist("Linear Solver Types").sublist("Belos");
    belos.sublist("VerboseObject").set("Verbosity Level", "none");
    belos.sublist("Solver Types").sublist("Pseudo Block GMRES").set("Convergence Tolerance", 1e-13);
    Stratimikos::DefaultLinearSolverBuilder builder;
    builder.setParameterList(list);
    const auto factory = builder.createLinearSolveStrategy("");
    factory->setVerbLevel(Teuchos::VERB_NONE);
    return Thyra::inverse<double>(*factory, k);
  }

  Bridge bridge(const Op& op) const {
    return {op,
            {Thyra::createMembers(op->domain(), 1), comm},
            {Thyra::createMembers(op->range(), 1), comm}};
  }

  /// `a` is C K^-1 or its adjoint, whose values dense LAPACK finds from the pair (C, K).
  static void expect_values(const Bridge& a, const Matrix& c, const Matrix& k) {
    gsvds::Options options;
    options.nsv = 2;
    options.tolerance = 1e-10;
    const auto result = gsvds::solve(a, options);
    ASSERT_TRUE(result.converged()) << result.reason;
    const auto expected = gsvds::test::dense_values(c, k);
    for (int j = 0; j < 2; ++j) EXPECT_NEAR(result.sigma[j] / expected[j], 1, 1e-10);
  }

  Teuchos::RCP<const Teuchos::Comm<int>> comm = Tpetra::getDefaultComm();
  Matrix identity = tridiagonal(0, 1, 0);
  Matrix diffusion = tridiagonal(-1, 2, -1);
  Matrix convection = tridiagonal(-1.2, 2, -0.8);
};

TEST_F(Inverse, ByBelosNeedsNoTransposedSolve) {
  for (const Matrix& k : {diffusion, convection}) {
    expect_values(bridge(inverse("Belos", wrapped(k))), identity, k);
  }
}

TEST_F(Inverse, ByAmesos2NeedsNoTransposedSolve) {
  comm = comm->split(comm->getRank(), 0);  // Debian's KLU2 is wrong on several ranks
  for (const Matrix& k : {diffusion, convection, tridiagonal(-1, 0.1, 1)}) {
    expect_values(bridge(inverse("Amesos2", wrapped(k))), identity, k);
  }
}

TEST_F(Inverse, TheAdjointOfAZeroColumnIsZero) {
  const Bridge a = bridge(inverse("Belos", wrapped(convection)));
  using Traits = gsvds::OperatorTraits<Bridge>;
  auto x = Traits::range_block(a, 2), y = Traits::domain_block(a, 2);
  Thyra::assign(x.vectors.ptr(), 0.0);
  Thyra::assign(x.vectors->col(1).ptr(), 1.0);
  Traits::apply_adjoint(a, x, y);
  EXPECT_EQ(Thyra::norm_2(*y.vectors->col(0)), 0);
  Thyra::apply(*wrapped(convection), Thyra::TRANS, *y.vectors, x.vectors.ptr(), -1.0, 1.0);
  EXPECT_LT(Thyra::norm_2(*x.vectors->col(1)), 1e-11);
}

TEST_F(Inverse, MayBePartOfAnExpression) {
  comm = comm->split(comm->getRank(), 0);
  const Op solve = inverse("Amesos2", wrapped(convection));
  const Op product = Thyra::multiply(wrapped(tridiagonal(1, 2, 0)), solve);
  const Op sum = Thyra::add(product, Thyra::scale(-3.0, solve));
  expect_values(bridge(sum), tridiagonal(1, -1, 0), convection);
  expect_values(bridge(Thyra::adjoint(sum)), tridiagonal(1, -1, 0), convection);
}

TEST_F(Inverse, AGivenAdjointIsApplied) {
  const Op k = wrapped(convection);
  Bridge a = bridge(inverse("Belos", k));
  a.adjoint = inverse("Belos", Thyra::adjoint(k));
  expect_values(a, identity, convection);
  a.adjoint = a.op;
  EXPECT_THAT([&] { gsvds::solve(a, gsvds::Options()); },
              testing::ThrowsMessage<gsvds::InvalidInput>(testing::HasSubstr("adjoint of A")));
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard guard(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
