// Scaling, the check of a caller's adjoint, and orthonormal bases.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "gsvds/gallery.hpp"
#include "src/prepared.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Applies A, and in place of its adjoint that of `other`.
template <class Scalar>
auto with_adjoint_of(const CsrMatrix<Scalar>& a, const CsrMatrix<Scalar>& other) {
  auto op = VectorBackend<Scalar>::make(a);
  op.apply_adjoint = VectorBackend<Scalar>::make(other).apply_adjoint;
  return op;
}

TEST(ScaledOperator, BringsTheNormIntoRangeAndEstimatesItFromBelow) {
  for (const double size : {1e-200, 3.0, 1e200}) {
    const Prepared p(scaled(diagonal(spaced(1, 0.1, 50)), size), gallery::identity(50), {});
    EXPECT_TRUE(std::isnormal(std::pow(p.pair.a.norm, 4)));
    EXPECT_NEAR(p.pair.a.norm / p.pair.a.scale / size, 0.9, 0.1);
  }
}

TEST(AdjointCheck, NamesTheOperandWhoseAdjointIsWrong) {
  const auto a = gallery::random_sparse(90, 90, 5, 1), b = gallery::b1(90);
  const auto right_a = with_adjoint_of(a, a), right_b = with_adjoint_of(b, b);
  for (const double factor : {-1.0, 0.0, 1.01, 2.0}) {
    EXPECT_THAT([&] { solve(with_adjoint_of(a, scaled(a, factor)), right_b, wanting(2)); },
                ThrowsMessage<InvalidInput>(HasSubstr("adjoint of A")));
    EXPECT_THAT([&] { solve(right_a, with_adjoint_of(b, scaled(b, factor)), wanting(2)); },
                ThrowsMessage<InvalidInput>(HasSubstr("adjoint of B")));
  }
}

TEST(AdjointCheck, SeesATransposeWithoutItsConjugation) {
  const auto a = in_scalar<Complex>(gallery::random_sparse(90, 70, 5, 1));
  auto conjugated = a;
  for (auto& value : conjugated.values) value = std::conj(value);
  EXPECT_THAT([&] { solve(with_adjoint_of(a, conjugated), wanting(2)); },
              ThrowsMessage<InvalidInput>(HasSubstr("adjoint of A")));
}

TEST(AdjointCheck, ASmallMismatchIsNotRefusedAndConvergesOnlyIfTheToleranceAllows) {
  const auto a = gallery::random_sparse(90, 90, 5, 1), b = gallery::b1(90);
  const auto inexact_b = with_adjoint_of(b, scaled(b, 1 + 1e-5));
  auto options = wanting(2);
  EXPECT_FALSE(solve(with_adjoint_of(a, a), inexact_b, options).converged());
  options.tolerance = 1e-4;
  const auto result = solve(with_adjoint_of(a, a), inexact_b, options);
  EXPECT_TRUE(result.converged());
  EXPECT_NEAR(result.sigma[0] / dense_values(a, b)[0], 1, 1e-3);
}

TEST(InnerProductSpace, DropsDependentColumnsAndKeepsNearlyDependentOnes) {
  Prepared p(gallery::identity(80), gallery::b2(80), {});
  auto space = p.pair.right(p.context);
  const auto x = p.random(5);
  x.columns(1, 1).scale(0);
  x.columns(3, 1).add(x.first(1), 1, 1e-9);
  EXPECT_EQ(space.orthonormalize(x, 0), (std::vector<Index>{0, 2, 3, 4}));

  const auto image = p.pair.b.range.create(4);
  p.pair.b.apply(x.first(4), image);
  const auto gram = inner(image, image);
  for (Index i = 0; i < 16; ++i) EXPECT_NEAR(gram.data()[i], i % 5 == 0, 1e-11);
}

TEST(InnerProductSpace, FillsAllThatAnExclusionLeaves) {
  Prepared p(gallery::identity(12), gallery::identity(12), {});
  const auto excluded = p.block(detail::tabulate<double>(12, 2, std::equal_to<>()));
  detail::InnerProductSpace<double> space(excluded, nullptr, {excluded, excluded}, p.context);
  const auto basis = space.create(space.dimension());
  space.complete(basis, 0);
  const auto rows = inner(basis, p.block(detail::identity<double>(12)));
  for (Index i = 0; i < 12; ++i) EXPECT_NEAR(detail::column_norm(rows, i), i >= 2, 1e-13);
}

}  // namespace
}  // namespace gsvds::test
