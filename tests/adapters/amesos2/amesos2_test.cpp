// This program starts Kokkos, but never MPI.

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <Teuchos_ParameterList.hpp>

#include <cmath>
#include <complex>

#include "adapters/concurrent_solves.hpp"
#include "adapters/shifted_system.hpp"
#include "gsvds/amesos2/checked_solve.hpp"
#include "gsvds/amesos2/gram_pencil.hpp"
#include "gsvds/amesos2/tools.hpp"
#include "gsvds/gallery.hpp"

namespace {

using gsvds::detail::amesos2::Tools;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Fills in the last row.
template <class Scalar>
void add_long_row(gsvds::CsrMatrix<Scalar>& a) {
  a.columns.resize(a.offsets[a.rows - 1]);
  a.values.resize(a.columns.size());
  for (std::int32_t j = 0; j < a.cols; ++j) {
    a.columns.push_back(j);
    a.values.push_back(gsvds::random_entry<Scalar>(9, a.rows, j));
  }
  a.offsets.back() = static_cast<gsvds::Index>(a.values.size());
}

template <class Scalar>
class Amesos2 : public testing::Test {};
using Scalars = testing::Types<float, double, std::complex<float>, std::complex<double>>;
TYPED_TEST_SUITE(Amesos2, Scalars, );

TYPED_TEST(Amesos2, DirectSolvesTheShiftedSystemAndFactorsOnceAShift) {
  ShiftedSystem<TypeParam> system;
  add_long_row(system.a);
  add_long_row(system.b);
  gsvds::Counts counts;
  const auto solve = Tools<TypeParam>::direct(system.pencil(), {}, counts);
  for (const double shift : {5.0, 5.0, 3.0}) {
    EXPECT_LT(system.residual(solve, shift), 10 * plain::rounding<TypeParam>);
  }
  EXPECT_EQ(counts.factorizations, 2);
}

TYPED_TEST(Amesos2, GramSolveInvertsTheGramMatrixInPlace) {
  const ShiftedSystem<TypeParam> system;
  const auto solve = Tools<TypeParam>::gram_solve(system.b, {});
  system.pencil().b_gram(system.r_w, system.f_w);
  solve(system.f_w, system.f_w);
  EXPECT_LT(plain::distance(system.dense(system.f_w), system.dense(system.r_w)),
            plain::rounding<TypeParam>);
}

TEST(Amesos2Direct, SurvivesAShiftOnAValueAndAtZero) {
  ShiftedSystem<double> system;
  system.a = system.b = plain::sparse<double>(90, 70, 5, 2);  // every value is 1
  gsvds::Counts counts;
  const auto solve = Tools<double>::direct(system.pencil(), {}, counts);
  for (const double shift : {1.0, 0.0}) EXPECT_TRUE(std::isfinite(system.residual(solve, shift)));
}

TEST(Amesos2Direct, OneLongRowDoesNotFillTheMatrix) {
  auto a = gsvds::gallery::b1(1000);
  add_long_row(a);
  const gsvds::detail::amesos2::GramPencil gram(a, gsvds::gallery::b1(1000));
  EXPECT_LT(gram.pattern().values.size(), 8000);
}

TEST(Amesos2Direct, AnAbsentSolverIsRefusedWithTheUsableOnes) {
  gsvds::Options options;
  options.direct_solver = "Gauss";
  EXPECT_THAT(
      [&] { Tools<double>::gram_solve(gsvds::gallery::b1(9), options); },
      ThrowsMessage<gsvds::InvalidInput>(testing::AllOf(HasSubstr("Gauss"), HasSubstr("KLU2"))));
}

TEST(Amesos2Direct, ParametersThatDescribeTheSystemChangeNothing) {
  ShiftedSystem<double> system;
  add_long_row(system.b);  // makes the system unsymmetric
  Teuchos::ParameterList list;
  list.set("Transpose", true).sublist("KLU2").set("IsContiguous", false).set("Trans", "TRANS");
  gsvds::Options options;
  options.amesos2_parameters = list;
  gsvds::Counts counts;
  EXPECT_LT(system.residual(Tools<double>::direct(system.pencil(), options, counts), 5),
            10 * plain::rounding<double>);
}

/// Solves 2 I X = B, by a solver whose last column is `factor` times the right one.
gsvds::DenseMatrix<double> halve(const gsvds::DenseMatrix<double>& b, double factor) {
  const auto k = gsvds::test::scaled(gsvds::gallery::identity(b.rows()), 2);
  return gsvds::detail::amesos2::checked_solve(k, b, [&](gsvds::DenseMatrix<double> x) {
    for (gsvds::Index j = 0; j < x.cols(); ++j) {
      for (gsvds::Index i = 0; i < x.rows(); ++i) x(i, j) *= j + 1 < x.cols() ? 0.5 : factor / 2;
    }
    return x;
  });
}

TEST(Amesos2Check, RefinesAnInaccurateSolution) {
  const auto b = plain::random<double>(9, 3, 1);
  EXPECT_LT(plain::distance(halve(b, 1 + 1e-5), plain::plus(b, -0.5, b)), 1e-14);
}

TEST(Amesos2Check, RefusesAWrongSolution) {
  for (const double factor : {0.0, -1.0, 1.1}) {
    EXPECT_THAT([&] { halve(plain::random<double>(9, 3, 1), factor); },
                ThrowsMessage<gsvds::Error>(HasSubstr("wrong solution")));
  }
}

TEST(Amesos2Threads, SolvesRunAtOnce) {
  gsvds::Options options;
  options.gram_solver = gsvds::GramSolver::Amesos2;
  options.preconditioner = gsvds::Preconditioner::Direct;
  expect_right_at_once(options);
}

TEST(Amesos2Gram, IsEmptyForABWithoutFullColumnRank) {
  EXPECT_FALSE(Tools<double>::gram_solve(gsvds::gallery::difference(200), {}));
  EXPECT_FALSE(Tools<double>::gram_solve(gsvds::gallery::gradient(15), {}));
  EXPECT_TRUE(Tools<double>::gram_solve(gsvds::gallery::b2(200), {}));
}

}  // namespace
