// Operators that do not take every number of columns.

#include <stdexcept>
#include <utility>

#include "adapters/tpetra/distributed.hpp"
#include "gsvds/detail/support/failure.hpp"
#include "gsvds/gallery.hpp"
#include "gsvds/teuchos.hpp"
#ifdef GSVDS_HAS_IFPACK2
#include "gsvds/ifpack2/preconditioners.hpp"
#endif
#ifdef GSVDS_HAS_MUELU
#include "gsvds/muelu/hierarchy.hpp"
#endif

namespace distributed {
namespace {

/// Shows `check` the width of each block.
struct Checking : Opaque {
  using Opaque::Opaque;
  void apply(const Vectors& x, Vectors& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    check(x.getNumVectors());
    Opaque::apply(x, y, mode, alpha, beta);
  }
  std::function<void(Index)> check;
};

/// Applies the matrix through the traits to blocks of these widths, and checks the products.
void expect_products(const Operator& op, const gsvds::CsrMatrix<double>& a,
                     const std::vector<Index>& widths) {
  const auto domain = gsvds::OperatorTraits<Operator>::domain_block(op, 1).getMap();
  for (const Index width : widths) {
    const auto x = plain::random<double>(a.cols, width, width);
    Vectors y(op.getRangeMap(), width);
    gsvds::OperatorTraits<Operator>::apply(op, to_block(x, domain), y);
    EXPECT_LT(plain::distance(maps::everywhere(y), plain::times(plain::dense(a), x)), 1e-13);
  }
}

TEST_F(Distributed, AnOperatorThatTakesBlocksGetsEachOnceAndWhole) {
  Checking op(to_operator(a, comm));
  std::vector<Index> seen;
  op.check = [&](Index width) { seen.push_back(width); };
  expect_products(op, a, {1, 4, 2, 7, 3, 1});
  EXPECT_THAT(seen, testing::ElementsAre(1, 4, 2, 7, 3, 1));
}

TEST_F(Distributed, AnOperatorMayKeepItsFirstWidthOrHaveALargest) {
  Checking fixed(to_operator(a, comm)), bounded(fixed.matrix);
  fixed.check = [first = Index{0}](Index width) mutable {
    if (first == 0) first = width;
    if (width != first) throw std::invalid_argument("the workspace has another width");
  };
  bounded.check = [](Index width) {
    if (width > 4) throw std::runtime_error("too wide");
  };
  expect_products(fixed, a, {5, 4, 1, 7});
  expect_products(bounded, a, {1, 2, 3, 4, 7, 2});
  expect_solved(gsvds::solve(bounded, to_operator(b, comm), options));
}

TEST_F(Distributed, AnAccidentAtANewWidthIsNotTakenForARefusal) {
  Checking op(to_operator(a, comm));
  op.check = [has_thrown = false](Index width) mutable {
    if (width > 1 && !std::exchange(has_thrown, true)) throw std::runtime_error("the disk is full");
  };
  options.operator_width = 4;
  EXPECT_THAT([&] { gsvds::solve(op, to_operator(b, comm), options); },
              ThrowsMessage<std::runtime_error>(HasSubstr("the disk is full")));
}

TEST_F(Distributed, AFailureOfOneRankAtANewWidthStaysWithThatRank) {
  for (const int failing : {1, 2}) {  // the first column of the first block, and the rest of it
    Opaque op(to_operator(a, comm));
    op.after = [&, calls = 0]() mutable {
      if (++calls == failing && is_last_rank()) throw std::runtime_error("the disk is full");
    };
    const auto x = to_block(plain::random<double>(a.cols, 4, 1), op.getDomainMap());
    Vectors y(op.getRangeMap(), 4);
    const auto failure =
        gsvds::detail::thrown_by([&] { gsvds::OperatorTraits<Operator>::apply(op, x, y); });
    EXPECT_EQ(failure != nullptr, is_last_rank());
  }
}

#if defined(GSVDS_HAS_IFPACK2) && defined(GSVDS_HAS_MUELU)
TEST_F(Distributed, ChebyshevSmoothersPreconditionOneAfterAnother) {
  b = gsvds::gallery::dirichlet_gradient(14);
  a = gsvds::gallery::random_sparse(b.cols + 40, b.cols, 5, 1);
  const auto product = plain::times(plain::adjoint(plain::dense(b)), plain::dense(b));
  const auto gram = to_operator(
      *gsvds::detail::to_sparse<double>({{product.data(), b.cols, b.cols, b.cols}, false, {}}),
      comm);
  const auto problem =
      Teuchos::rcp(new gsvds::Problem<Operator>(to_operator(a, comm), to_operator(b, comm)));
  gsvds::SolverManager<Operator> manager(problem, Teuchos::null, options);

  Teuchos::ParameterList smoother, multigrid;
  smoother.set("Prec Type", "CHEBYSHEV").set("chebyshev: degree", 3);
  multigrid.set("smoother: type", "CHEBYSHEV");
  // The usual ten power steps can fall short of the largest eigenvalue, and spoil definiteness.
  for (auto* list : {&smoother, &multigrid.sublist("smoother: params")}) {
    list->set("chebyshev: eigenvalue max iterations", 100);
  }
  for (const bool is_multigrid : {true, false, true}) {
    const auto inverse = is_multigrid ? gsvds::detail::muelu::cycle({gram, 1, {}}, multigrid)
                                      : gsvds::detail::ifpack2::from_list(gram, smoother);
    problem->setGramPreconditioner(inverse);
    testing::internal::CaptureStderr();
    EXPECT_NO_THROW(manager.solve());
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
    expect_solved(manager.getResult());
    EXPECT_GT(manager.getResult().counts.gram_preconditioner, 0);

    gsvds::Extras<Vectors> extras;  // and once more, now that its workspace has a width
    extras.gram_inverse = gsvds::as_function(*inverse);
    gsvds::Options fewer;
    fewer.nsv = 2;
    const auto again = gsvds::solve(problem->getA(), problem->getB(), fewer, extras);
    ASSERT_TRUE(again.converged());
    EXPECT_NEAR(again.sigma[1], manager.getResult().sigma[1], 1e-11);
  }
}
#endif

}  // namespace
}  // namespace distributed
