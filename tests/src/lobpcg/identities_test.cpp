// The identities that the method rests on, and the paper's findings on accuracy.

#include <gtest/gtest.h>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/lobpcg/projection.hpp"
#include "gsvds/gallery.hpp"
#include "support/run.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {
namespace {

using namespace detail;
using Small = DenseMatrix<Complex>;
using Project = Projection<Complex>;

Small random_matrix(Index rows, Index cols, std::uint64_t seed) {
  return tabulate<Complex>(rows, cols,
                           [&](Index i, Index j) { return random_entry<Complex>(seed, i, j); });
}

double distance(const Small& a, const Small& b) {
  double sum = 0;
  for (Index i = 0; i < a.rows() * a.cols(); ++i) sum += std::norm(a.data()[i] - b.data()[i]);
  return std::sqrt(sum);
}

void expect_svd_of(const Small& h, const Svd<Complex>& svd) {
  const auto middle = tabulate<Complex>(
      h.rows(), h.cols(), [&](Index i, Index j) { return i == j ? svd.values.at(i) : 0.0; });
  EXPECT_LT(distance(inner(svd.left, svd.left), identity<Complex>(h.rows())), 1e-13);
  EXPECT_LT(distance(inner(svd.right, svd.right), identity<Complex>(h.cols())), 1e-13);
  EXPECT_LT(distance(svd.left * middle * adjoint(svd.right), h), 1e-12);
}

Options published(Index nsv, Index block_size, Method method) {
  auto options = wanting(nsv);
  options.block_size = block_size;
  options.method = method;
  options.preconditioner = Preconditioner::None;
  options.locking = false;
  return options;
}

TEST(Identities, HalvesOfTheAugmentedEigenvectorsGiveTheSvd) {
  const auto h = random_matrix(9, 9, 1);
  const auto eigen = Lapack<Complex>::eigensystem(Project::augmented(h));
  const auto combine = [&](double sign) {
    return tabulate<Complex>(9, 9, [&](Index i, Index j) {
      return eigen.vectors(i, j) + sign * eigen.vectors(9 + i, j);
    });
  };
  expect_svd_of(h, {combine(1), eigen.values, combine(-1)});
  for (Index j = 0; j < 9; ++j) EXPECT_NEAR(eigen.values[j], -eigen.values[17 - j], 1e-13);
}

TEST(Identities, BothProjectionsHandleSingularAndRectangularMatrices) {
  for (const auto& h : {random_matrix(9, 9, 2), random_matrix(9, 3, 3) * random_matrix(3, 9, 4),
                        random_matrix(5, 8, 5), random_matrix(8, 5, 6), Small(4, 4)}) {
    expect_svd_of(h, Project::by_eigenproblem(h));
    expect_svd_of(h, detail::graded_svd(h, std::min(h.rows(), h.cols())));
    expect_svd_of(h, Lapack<Complex>::jacobi_svd(h));
  }
}

TEST(Identities, TheHistoryKeepsTheOldApproximationsInTheSpace) {
  const Index k = 4;
  const auto ritz = Lapack<Complex>::qr(random_matrix(3 * k, 3 * k, 7)).q;
  const auto basis =
      side_by_side(columns_of(ritz, 0, k), Project::history(ritz, k, indices(k)).coefficients);
  const auto old = columns_of(identity<Complex>(3 * k), 0, k);
  EXPECT_LT(distance(inner(basis, basis), identity<Complex>(2 * k)), 1e-14);
  EXPECT_LT(distance(basis * inner(basis, old), old), 1e-14);
}

TEST(Identities, TheBasesStayOrthonormalOverManyIterations) {
  for (const auto method : {Method::Lobpcg, Method::LobpcgEig}) {
    auto options = published(3, 4, method);
    options.max_iterations = 400;
    const auto slow = run<VectorBackend<double>>(gallery::b2(600), gallery::b1(600), options);
    EXPECT_EQ(slow.iterations, 400);
    EXPECT_LT(orthogonality_loss(slow), 1e-12);
  }
}

TEST(Identities, TheAugmentedBaselineSearchesAsWellAsTheStructuredMethod) {
  const auto a = gallery::random_sparse(150, 100, 5, 1), b = gallery::b1(100);
  const auto iterations = [&](Method method) {
    return run<VectorBackend<double>>(a, b, published(4, 6, method)).iterations;
  };
  EXPECT_LT(iterations(Method::Augmented), 1.3 * iterations(Method::Lobpcg));
}

TEST(Identities, GradedValuesSurviveWhereTheGramPencilLosesThem) {
  auto values = std::vector<double>{1e2, 1, 1e-2, 1e-5};
  values.resize(120, 1e-8);
  const auto b = gallery::b1(120), a = gallery::prescribed(values, 120, b, 1);
  const auto error = [&](Method method) {
    auto options = published(4, 8, method);
    options.max_iterations = 50;
    double worst = 0;  // one start alone can be lucky
    for (options.seed = 0; options.seed < 3; ++options.seed) {
      const double found = run<VectorBackend<double>>(a, b, options).sigma[3];
      worst = std::max(worst, std::abs(found / values[3] - 1));
    }
    return worst;
  };
  EXPECT_LT(error(Method::Lobpcg), 1e-9);
  EXPECT_LT(error(Method::LobpcgEig), 1e-9);
  EXPECT_GT(error(Method::Gram), 100 * error(Method::Lobpcg));
}

}  // namespace
}  // namespace gsvds::test
