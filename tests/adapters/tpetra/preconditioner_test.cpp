// The preconditioners for B^H B, and the null spaces found without a factor.

#include <Teuchos_ParameterList.hpp>

#include <cstdlib>

#include "adapters/tpetra/distributed.hpp"
#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/gallery.hpp"
#include "support/reference.hpp"

namespace distributed {
namespace {

namespace gallery = gsvds::gallery;
namespace test = gsvds::test;
using gsvds::GramPreconditioner;
using testing::EndsWith;

class Iterating : public Distributed {
 protected:
  Iterating() {
    options.gram_solver = gsvds::GramSolver::Iterative;
    use(gallery::dirichlet_gradient(18));
  }

  /// A costs more than a cycle, so that each step solves with M.
  void use(test::Matrix matrix) {
    b = std::move(matrix);
    a = gallery::random_sparse(b.cols + 40, b.cols, 30, 1);
  }

  gsvds::Result<Vectors> solve(Deal deal = Deal::Even) const {
    const auto domain = maps::make(deal, a.cols, comm);
    return gsvds::solve(to_operator(a, maps::make(Deal::Even, a.rows, comm), domain),
                        to_operator(b, maps::make(deal, b.rows, comm), domain), options, extras);
  }

  /// Against dense LAPACK and recomputed residuals.
  gsvds::Result<Vectors> solved(Deal deal = Deal::Even) const {
    auto result = solve(deal);
    const test::Solution solution{result,
                                  gsvds::convert<test::Complex>(a),
                                  gsvds::convert<test::Complex>(b),
                                  result.sigma,
                                  test::widen(maps::everywhere(result.u)),
                                  test::widen(maps::everywhere(result.w)),
                                  std::numeric_limits<double>::epsilon()};
    EXPECT_TRUE(test::is_right(solution, test::first(test::dense_values(a, b), options.nsv)));
    return result;
  }

  static double steps_a_solve(const gsvds::Summary& result) {
    return 1.0 * result.counts.gram_preconditioner / result.counts.gram_solves;
  }

  gsvds::Extras<Vectors> extras;
};

TEST_F(Iterating, LocalProductsAreThoseOfTheMatrix) {
  const auto x = plain::random<double>(a.cols, 11, 1), u = plain::random<double>(a.rows, 11, 2);
  for (const Deal deal : maps::deals) {
    const auto matrix = maps::assemble(a, Deal::Even, deal, comm, 0, 1);
    const auto operand = gsvds::detail::Binding<Vectors>().operand(*matrix);
    const auto rows = operand.local_rows();
    const auto kernels = rows->tools->products(rows);
    const auto through = [&](const auto& kernel, const auto& given, auto from, auto to) {
      Vectors image(to, given.cols());
      Traits::map_rows(to_block(given, from), image, kernel);
      return maps::everywhere(image);
    };
    const auto domain = matrix->getDomainMap(), range = matrix->getRangeMap();
    const auto dense = plain::dense(a), image = plain::times(dense, x);
    EXPECT_LT(plain::distance(through(kernels.apply, x, domain, range), image), 1e-13);
    EXPECT_LT(plain::distance(through(kernels.apply_adjoint, u, range, domain),
                              plain::times(plain::adjoint(dense), u)),
              1e-13);
    EXPECT_LT(plain::distance(through(kernels.apply_gram, x, domain, domain),
                              plain::times(plain::adjoint(dense), image)),
              1e-12);
  }
}

TEST_F(Iterating, AWellConditionedBNeedsNoPackage) {
  use(test::stack(gallery::dirichlet_gradient(14), test::scaled(gallery::identity(196), 1.5)));
  EXPECT_THAT(solved().gram_solver, testing::AnyOf("Chebyshev iteration", "conjugate gradients"));
}

TEST_F(Iterating, NoneAndJacobiAreTakenAsAsked) {
  options.gram_preconditioner = GramPreconditioner::None;
  EXPECT_EQ(solved().counts.gram_preconditioner, 0);
  options.gram_preconditioner = GramPreconditioner::Jacobi;
  options.gram_solver = gsvds::GramSolver::Auto;
  EXPECT_GT(steps_a_solve(solved()), 30);
}

TEST_F(Iterating, FindsTheConstantsOfEachPartAndEmptyColumns) {
  use(test::block_diagonal({gallery::gradient(9), gallery::b2(30), test::zero(1, 2),
                            test::graded_rows(gallery::difference(40), 1)}));
  for (const Deal deal : maps::deals) EXPECT_EQ(solved(deal).infinite_values, 4);
}

TEST_F(Iterating, FindsOtherNullVectorsByIteration) {
  use(gallery::difference(120, 2));
  EXPECT_EQ(solved().infinite_values, 2);
  use(gallery::gradient(12));  // which has more rows than columns
  for (std::size_t k = 0; k < b.values.size(); ++k) b.values[k] *= 1 + b.columns[k] / 100.0;
  EXPECT_EQ(solved().infinite_values, 1);
}

TEST_F(Iterating, SaysThatALargeNullSpaceTakesAFactor) {
  options.gram_preconditioner = GramPreconditioner::Jacobi;  // which closes the dense route
  use(gallery::random_sparse(100, 200, 12, 4));
  EXPECT_THAT([&] { solve(); }, ThrowsMessage<gsvds::InvalidInput>(HasSubstr("takes a factor")));
}

TEST_F(Iterating, ErrorBoundsFromARoughSolveStillHold) {
  options.tolerance = 1e-5;
  const auto result = solve();
  const auto w = maps::everywhere(result.w), u = maps::everywhere(result.u);
  const auto dense_a = plain::dense(a), dense_b = plain::dense(b);
  const auto gram = plain::times(plain::adjoint(dense_b), dense_b);
  const auto pulled = plain::times(plain::adjoint(dense_a), u), weighed = plain::times(gram, w);
  const auto root = *gsvds::detail::Lapack<double>::inverse_cholesky(gram);
  ASSERT_EQ(result.error_bounds.size(), 4U);
  const Index j = 3;  // the last converges last, and so stands clear of rounding
  gsvds::DenseMatrix<double> residual(a.cols, 1);
  for (Index i = 0; i < a.cols; ++i)
    residual(i, 0) = pulled(i, j) - result.sigma[j] * weighed(i, j);
  const auto whitened = plain::times(plain::adjoint(root), residual);
  const double exact = std::sqrt(plain::times(plain::adjoint(whitened), whitened)(0, 0) / 2);
  EXPECT_GE(result.error_bounds[j], exact);
  EXPECT_LE(result.error_bounds[j], 1.03 * exact);
}

TEST_F(Iterating, ThePackagesNeedAMatrix) {
  options.gram_preconditioner = GramPreconditioner::MueLu;
  const Opaque hidden(to_operator(b, comm));
  EXPECT_THAT([&] { gsvds::solve(to_operator(a, comm), hidden, options); },
              ThrowsMessage<gsvds::InvalidInput>(HasSubstr("Tpetra::CrsMatrix")));
  EXPECT_THAT([&] { gsvds::tpetra::gram_inverse(hidden); },
              ThrowsMessage<gsvds::InvalidInput>(HasSubstr("Tpetra::CrsMatrix")));
}

TEST_F(Iterating, AnEntryThatIsNotFiniteIsRefusedOnEveryRank) {
  b.values.back() = NAN;
  EXPECT_THAT([&] { solve(); }, ThrowsMessage<gsvds::InvalidInput>(HasSubstr("not finite")));
}

#ifdef GSVDS_HAS_IFPACK2
TEST_F(Iterating, ABandedBGetsALocalFactor) {
  use(gallery::b2(300));
  const auto result = solved();
  EXPECT_THAT(result.gram_solver, EndsWith("with Ifpack2"));
  EXPECT_LT(steps_a_solve(result), 4 + 4 * comm->getSize());
  solved(Deal::FirstRankEmpty);
}

TEST_F(Iterating, TheIfpack2SublistChoosesAndConfigures) {
  options.gram_preconditioner = GramPreconditioner::Ifpack2;
  const auto steps_with = [&](int degree) {
    options.ifpack2_parameters =
        Teuchos::ParameterList().set("Prec Type", "CHEBYSHEV").set("chebyshev: degree", degree);
    return steps_a_solve(solved());
  };
  const double weak = steps_with(1);
  EXPECT_LT(steps_with(5), weak / 2);
  options.ifpack2_parameters = Teuchos::ParameterList().set("Prec Type", "wishful");
  EXPECT_THAT([&] { solve(); }, ThrowsMessage<gsvds::InvalidInput>(HasSubstr("Ifpack2 rejects")));
}
#else
TEST_F(Iterating, ABuildWithoutIfpack2SaysSo) {
  options.gram_preconditioner = GramPreconditioner::Ifpack2;
  EXPECT_THAT([&] { solve(); }, ThrowsMessage<gsvds::InvalidInput>(HasSubstr("build lacks")));
}
#endif

#ifdef GSVDS_HAS_MUELU
TEST_F(Iterating, MultigridWorksOnEveryKindOfMap) {
  options.gram_preconditioner = GramPreconditioner::MueLu;
  for (const Deal deal : maps::deals) EXPECT_THAT(solved(deal).gram_solver, EndsWith("with MueLu"));
}

TEST_F(Iterating, MultigridStopsWhereEachPartHasShrunkToANode) {
  options.gram_preconditioner = GramPreconditioner::MueLu;
  b = test::block_diagonal(std::vector(100, gallery::b2(9)));
  a = test::diagonal(test::spaced(2, 1, b.cols));
  EXPECT_THAT(solved().gram_solver, EndsWith("with MueLu"));
}

TEST_F(Iterating, AGradientGetsMultigridWhoseStepsDoNotGrowWithTheMesh) {
  const auto steps_on = [&](Index side) {
    use(gallery::gradient(side));
    const auto result = solve();
    EXPECT_TRUE(result.converged()) << result.reason;
    EXPECT_THAT(result.gram_solver, EndsWith("with MueLu"));
    return steps_a_solve(result);
  };
  const double coarse = steps_on(32);
  EXPECT_LT(coarse, 25);
  EXPECT_LT(steps_on(128), 1.5 * coarse);
}

TEST_F(Iterating, SolvesAreRelaxedAsTheResidualsFall) {
  options.nsv = 1;  // each value adds a rough solve to both runs, for its error bound
  options.gram_preconditioner = GramPreconditioner::MueLu;
  const double relaxed = steps_a_solve(solved());
  options.max_products = 100000;  // bidiagonalization solves in full
  EXPECT_LT(relaxed, 0.8 * steps_a_solve(solved()));
}

TEST_F(Iterating, MultigridIsToldOfAGivenNullSpace) {
  use(gallery::gradient(20));
  gsvds::DenseMatrix<double> null(b.cols, 1);
  for (Index j = 0; j < b.cols; ++j) null(j, 0) = gsvds::random_real(1, j, 0) < 0 ? -1 : 1;
  for (std::size_t k = 0; k < b.values.size(); ++k) b.values[k] *= null(b.columns[k], 0);
  extras.null_space = to_block(null, maps::make(Deal::CyclicBackwards, b.cols, comm));
  options.gram_preconditioner = GramPreconditioner::MueLu;
  EXPECT_LT(steps_a_solve(solved()), 25);
}

TEST_F(Iterating, ALongRowIsKeptOutOfTheHierarchy) {
  use(test::stack(gallery::gradient(20), gallery::random_sparse(1, 400, 300, 2)));
  options.gram_preconditioner = GramPreconditioner::MueLu;
  EXPECT_EQ(solved().infinite_values, 0);
}

TEST_F(Iterating, TheMueLuSublistConfiguresItsOwnCycle) {
  options.gram_preconditioner = GramPreconditioner::MueLu;
  const auto steps_with = [&](int degree) {
    auto list = Teuchos::ParameterList().set("smoother: type", "CHEBYSHEV");
    list.sublist("smoother: params").set("chebyshev: degree", degree);
    options.muelu_parameters = list;
    return steps_a_solve(solved());
  };
  const double weak = steps_with(1);
  EXPECT_LT(steps_with(4), std::min(weak / 1.5, 12.0));
  options.muelu_parameters = Teuchos::ParameterList().set("smoother: kind", "any");
  EXPECT_THAT([&] { solve(); }, ThrowsMessage<gsvds::InvalidInput>(HasSubstr("smoother: kind")));
}

TEST_F(Iterating, AKeptHierarchyServesOtherPairsOnOtherMaps) {
  use(test::scaled(gallery::gradient(18), 1e-9));
  extras.gram_inverse = gsvds::tpetra::gram_inverse(*to_operator(b, comm));
  for (const Deal deal : {Deal::Even, Deal::CyclicBackwards}) {
    b = test::graded_rows(b, 0.05);
    const auto result = solved(deal);
    EXPECT_THAT(result.gram_solver, EndsWith("with MueLu"));
    EXPECT_LT(steps_a_solve(result), 30);
  }
}

TEST_F(Iterating, MueLuLeavesTheProgramsRandomNumbersAlone) {
  const auto matrix = to_operator(b, comm);
  std::srand(7);
  const int expected = std::rand();
  std::srand(7);
  gsvds::tpetra::gram_inverse(*matrix);
  EXPECT_EQ(std::rand(), expected);
}
#else
TEST_F(Iterating, ABuildWithoutMueLuSaysSo) {
  options.gram_preconditioner = GramPreconditioner::MueLu;
  EXPECT_THAT([&] { solve(); }, ThrowsMessage<gsvds::InvalidInput>(HasSubstr("build lacks")));
}
#endif

}  // namespace
}  // namespace distributed
