// Runs the C++ snippets of the manual as they stand there. Their own includes are repeated here, so
// that they do nothing inside a function.

#include <gtest/gtest.h>

#include <BelosThyraAdapter.hpp>
#include <Teuchos_DefaultComm.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_DefaultDiagonalLinearOp.hpp>
#include <Thyra_DefaultSpmdVectorSpace.hpp>
#include <Thyra_VectorStdOps.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_Vector.hpp>

#include <cmath>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <variant>

#include "check.hpp"
#include "gsvds/belos.hpp"
#include "gsvds/conformance.hpp"
#include "gsvds/gallery.hpp"
#include "gsvds/host.hpp"
#include "gsvds/io.hpp"
#include "gsvds/teuchos.hpp"
#include "gsvds/tpetra.hpp"

namespace {

class OnTpetra : public testing::Test {
 protected:
  static constexpr int n = 200;
  using Matrix = Teuchos::RCP<const Tpetra::CrsMatrix<double>>;
  const Matrix a = gsvds::tpetra::to_operator(gsvds::gallery::b2(n), Tpetra::getDefaultComm());
  const Matrix b = gsvds::tpetra::to_operator(gsvds::gallery::b1(n), Tpetra::getDefaultComm());

  template <class Result>
  static bool is_right(const Result& result) {
    return example::check(result, example::difference_values(n), false) == EXIT_SUCCESS;
  }
};

TEST_F(OnTpetra, TheReadmeSolves) {
#include "README_1.inc"
  EXPECT_TRUE(is_right(result));
}

TEST_F(OnTpetra, AKeptSolverFactorsOnce) {
  gsvds::Options options;
  const Matrix next_a = gsvds::tpetra::to_operator(gsvds::gallery::b2(n), Tpetra::getDefaultComm());
#include "sequences_1.inc"
  EXPECT_TRUE(is_right(first) && is_right(more) && is_right(next));
  EXPECT_EQ(first.counts.factorizations, 1);
  EXPECT_EQ(more.counts.factorizations + next.counts.factorizations, 0);
}

TEST_F(OnTpetra, TheFirstPageSolvesAndRecomputesAResidual) {
#include "getting-started_1.inc"
  ASSERT_TRUE(is_right(result));
  EXPECT_TRUE(result.none_missed);
  EXPECT_EQ(result.error_bounds.size(), result.sigma.size());

#include "getting-started_3.inc"
  // The denominators of the scaled residuals are below 2 and 13 for this pair.
  EXPECT_LE(left_norm, 2 * options.tolerance);
  EXPECT_LE(right_norm, 13 * options.tolerance);
  EXPECT_NEAR(bw.norm2(), 1, 1e-8);
}

TEST_F(OnTpetra, TheFirstPageReadsAnXmlList) {
  const bool has_file = a->getComm()->getRank() == 0;
  if (has_file) {
    std::ofstream file("solver.xml");
    file << "<ParameterList name=\"gsvds\">\n"
            "  <Parameter name=\"Number of Triplets\" type=\"int\" value=\"3\"/>\n"
            "</ParameterList>\n";
  }
#include "getting-started_2.inc"
  if (has_file) std::remove("solver.xml");
  EXPECT_TRUE(is_right(result));
  EXPECT_EQ(result.sigma.size(), 3U);
}

TEST_F(OnTpetra, TheManagerSolvesAndTakesAPreconditioner) {
  const auto parameters = Teuchos::parameterList();
#include "trilinos_1.inc"
  EXPECT_TRUE(is_right(result));

  const gsvds::Options options;
#include "distributed_1.inc"
  solver.solve();
  EXPECT_TRUE(is_right(solver.getResult()));
  EXPECT_GT(solver.getResult().counts.gram_preconditioner, 0);
}

TEST_F(OnTpetra, SnapshotsAreAMatrix) {
  Tpetra::MultiVector<double> snapshots(a->getDomainMap(), 3);
  snapshots.putScalar(1);
  gsvds::Options options;
  options.nsv = 1;
#include "trilinos_2.inc"
  ASSERT_TRUE(modes.converged());
  EXPECT_NEAR(modes.sigma[0], std::sqrt(3.0 * n), 1e-12);
  EXPECT_EQ(problem.getA()->getDomainMap()->getGlobalNumElements(), 3U);
}

TEST_F(OnTpetra, TheConformanceCheckIsSilent) {
  const auto& op = *a;
  testing::internal::CaptureStderr();
#include "adapters_1.inc"
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(OnTheHost, TheLibraryPageSolvesAndStartsWarm) {
#include "library_1.inc"
  ASSERT_TRUE(result.converged());
  const auto& previous = result;
#include "library_2.inc"
#include "library_3.inc"
  ASSERT_TRUE(next.converged());
  EXPECT_NEAR(next.sigma[0], result.sigma[0], 1e-10 * result.sigma[0]);
}

TEST(OnTheHost, FilesAreRead) {
#include "files_1.inc"
  const auto columns = [](const auto& matrix) { return matrix.cols; };
  EXPECT_GT(std::visit(columns, a), 0);
  EXPECT_GT(std::visit(columns, b), 0);
}

TEST(OnThyra, TheBridgeSolves) {
  const auto comm = Tpetra::getDefaultComm();
  const Teuchos::RCP<const Thyra::VectorSpaceBase<double>> space =
      Thyra::defaultSpmdVectorSpace<double>(Teuchos::DefaultComm<Thyra::Ordinal>::getComm(), 50,
                                            -1);
  const auto entries = Thyra::createMember(space);
  for (int i = 0; i < space->dim(); ++i) Thyra::set_ele(i, 1 / (1.0 + i), entries.ptr());
  const auto op = Thyra::diagonal(entries);
#include "trilinos_3.inc"
  gsvds::Options options;
  options.nsv = 2;
  EXPECT_EQ(example::check(gsvds::solve(a, options), {1, 0.5}, false), EXIT_SUCCESS);
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
