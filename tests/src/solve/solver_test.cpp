// The solver on the minimal backend. This program links the core alone.

#include <gmock/gmock.h>

#include <cmath>
#include <stdexcept>

#include "support/solver_suite.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {

using Backends = testing::Types<VectorBackend<double>, VectorBackend<std::complex<float>>>;
INSTANTIATE_TYPED_TEST_SUITE_P(Vector, Solver, Backends, );

namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Backend = VectorBackend<double>;
using MV = Vectors<double>;

class Solve : public testing::Test {
 protected:
  const Matrix a = gallery::random_sparse(150, 100, 5, 1);
  const Matrix b = gallery::b1(100);
  const std::vector<double> values = first(dense_values(a, b), 4);
  Options options = wanting(4);
  Extras<MV> extras;

  Solution solution() const { return run<Backend>(a, b, options, extras); }
  Result<MV> result() const { return solve(Backend::make(a), Backend::make(b), options, extras); }
  void expect_refusal(const char* cause) const {
    EXPECT_THAT([&] { result(); }, ThrowsMessage<InvalidInput>(HasSubstr(cause)));
  }
};

TEST_F(Solve, RecoversTheGsvdComponents) {
  const auto r = result();
  const MV x = r.x(), v = r.v(Backend::make(b));
  MV a_x(a.rows, 4), b_x(b.rows, 4);
  Backend::product_with(a)(x, a_x);
  Backend::product_with(b)(x, b_x);
  for (Index j = 0; j < 4; ++j) {
    EXPECT_NEAR(std::hypot(r.alpha()[j], r.beta()[j]), 1, 1e-15);
    for (Index i = 0; i < a.rows; ++i) ASSERT_NEAR(a_x[j][i], r.alpha()[j] * r.u[j][i], 1e-12);
    for (Index i = 0; i < b.rows; ++i) ASSERT_NEAR(b_x[j][i], r.beta()[j] * v[j][i], 1e-12);
  }
}

TEST_F(Solve, SpendsNothingOnAnIdentityB) {
  const auto r = solve(Backend::make(a), options);
  EXPECT_THAT(r.sigma, testing::Pointwise(testing::DoubleNear(1e-10),
                                          first(dense_values(a, gallery::identity(100)), 4)));
  EXPECT_EQ(r.counts.b + r.counts.gram_solves, 0);
}

TEST_F(Solve, BoundsTheErrorsOfItsValues) {
  options.tolerance = 1e-3;
  const auto r = result();
  ASSERT_EQ(r.error_bounds.size(), 4U);
  for (Index j = 0; j < 4; ++j) EXPECT_LE(std::abs(r.sigma[j] - values[j]), r.error_bounds[j]);
}

TEST_F(Solve, SaysWhenItHasNoBound) {
  options.preconditioner = Preconditioner::None;
  options.locking = false;
  const auto r = result();
  EXPECT_TRUE(r.converged() && r.error_bounds.empty());
  EXPECT_THAT(r.reason, HasSubstr("no bound"));
}

TEST_F(Solve, RepeatsExactlyForOneSeed) {
  EXPECT_EQ(result().residuals, result().residuals);
  const auto before = result().residuals;
  options.seed = 1;
  EXPECT_NE(result().residuals, before);
}

TEST_F(Solve, SavesWorkWithAWarmStart) {
  const auto cold = result();
  extras.start = cold.w;
  const auto warm = solution();
  EXPECT_TRUE(is_right(warm, values));
  EXPECT_LT(warm.counts.a, cold.counts.a * 3 / 4);
}

TEST_F(Solve, LeavesAStartThatIsExactButNotTheLargest) {
  const auto spectrum = spaced(10, 0, 100);
  for (const auto preconditioner : {Preconditioner::Auto, Preconditioner::None}) {
    for (const Index skipped : {1, 96}) {
      extras.start = MV(100, 4);
      for (Index j = 0; j < 4; ++j) (*extras.start)[j][skipped + j] = 1;
      options.preconditioner = preconditioner;
      EXPECT_TRUE(
          is_right(run<Backend>(diagonal(spectrum), gallery::identity(100), options, extras),
                   first(spectrum, 4)));
    }
  }
}

TEST_F(Solve, ReturnsAnOrthonormalPartialResultWhenStopped) {
  options.monitor = [](const Progress& p) {
    return p.iteration == 1 ? Action::Stop : Action::Continue;
  };
  const auto stopped = solution();
  EXPECT_EQ(stopped.status, Status::Stopped);
  EXPECT_EQ(stopped.iterations, 1);
  EXPECT_EQ(stopped.history.size(), 2U);
  EXPECT_LT(orthogonality_loss(stopped), 1e-12);
}

TEST_F(Solve, StopsAtTheIterationLimit) {
  options.max_iterations = 1;
  EXPECT_EQ(result().status, Status::MaxIterations);
  EXPECT_EQ(result().iterations, 1);
}

TEST_F(Solve, ObeysTheCallersStoppingTest) {
  options.stopping_test = [](const TripletState& t) { return t.residual < 1e-3; };
  const auto loose = solution();
  EXPECT_TRUE(loose.converged());
  EXPECT_THAT(recomputed_residual(loose), testing::AllOf(testing::Lt(1e-3), testing::Gt(1e-11)));
}

TEST_F(Solve, PassesOnAnExceptionFromACallback) {
  options.monitor = [](const Progress&) -> Action { throw std::domain_error("mine"); };
  EXPECT_THROW(result(), std::domain_error);
}

/// Returns one NaN, after so many good calls.
std::function<void(const MV&, MV&)> failing_once(const std::function<void(const MV&, MV&)>& apply,
                                                 int good_calls) {
  return [apply, left = std::make_shared<int>(good_calls)](const MV& x, MV& y) {
    apply(x, y);
    if ((*left)-- == 0) y[0][0] = std::nan("");
  };
}

TEST_F(Solve, NamesTheOperatorThatGaveNaN) {
  options.tolerance = 1e-30;
  for (const auto preconditioner : {Preconditioner::Auto, Preconditioner::None}) {
    for (const int good_calls : {0, 3, 40, 45}) {
      options.preconditioner = preconditioner;
      auto faulty_a = Backend::make(a), faulty_b = Backend::make(b);
      faulty_a.apply = failing_once(faulty_a.apply, good_calls);
      faulty_b.apply_adjoint = failing_once(faulty_b.apply_adjoint, good_calls);
      const auto first = solve(faulty_a, Backend::make(b), options);
      EXPECT_EQ(first.status, Status::NonFinite) << good_calls;
      EXPECT_EQ(first.reason, "the operator A returned NaN or infinity");
      EXPECT_THAT(solve(Backend::make(a), faulty_b, options).reason,
                  HasSubstr("adjoint of the operator B"));
    }
  }
  extras.gram_inverse = failing_once(Backend::make(gallery::identity(100)).apply, 2);
  EXPECT_THAT(result().reason, HasSubstr("preconditioner for B^H B"));
}

TEST_F(Solve, UsesTheCallersGramInverse) {
  const auto graded = graded_rows(gallery::identity(100), 6);
  const auto inverse = Backend::make(graded_rows(gallery::identity(100), -12));
  extras.gram_inverse = as_function(inverse);
  const auto found = run<Backend>(a, graded, options, extras);
  EXPECT_TRUE(is_right(found, first(dense_values(a, graded), 4)));
  EXPECT_LT(found.counts.b, 10 * found.counts.gram_solves);
}

TEST_F(Solve, TakesNoReductionsWithinASolveWithAnEvenSpectrum) {
  const auto found = solution();
  EXPECT_TRUE(is_right(found, values));
  EXPECT_EQ(found.gram_solver, "Chebyshev iteration");
  EXPECT_LT(found.counts.reductions, 6 * found.counts.gram_solves);  // of 40 steps each
}

TEST_F(Solve, KeepsConjugateGradientsForASpectrumWithAnOutlier) {
  auto entries = spaced(1, 0.9, 100);
  entries[0] = 100;
  const auto found = run<Backend>(a, diagonal(entries), options);
  EXPECT_TRUE(is_right(found, first(dense_values(a, diagonal(entries)), 4)));
  EXPECT_EQ(found.gram_solver, "conjugate gradients");
}

TEST_F(Solve, GivesTheCallersPreconditionerThePublishedShifts) {
  std::vector<double> shifts;
  extras.preconditioner = [&](double shift, const MV& r_u, const MV& r_w, MV& f_u, MV& f_w) {
    shifts.push_back(shift);
    std::copy_n(r_u[0], r_u.rows * r_u.cols, f_u[0]);
    for (Index i = 0; i < r_w.rows * r_w.cols; ++i) f_w[0][i] = r_w[0][i] / 27;
  };
  EXPECT_TRUE(is_right(solution(), values));
  EXPECT_NEAR(*std::max_element(shifts.begin(), shifts.end()), 2 * values[0], 1e-6);
  EXPECT_THAT(shifts, testing::Contains(testing::DoubleNear(values[0], 1e-6)));
}

TEST_F(Solve, DoesNotAcceptWrongValuesOfAnIllConditionedB) {
  const auto graded = graded_rows(b, 6);
  options.max_iterations = 100;
  const auto found = run<Backend>(a, graded, options);
  EXPECT_TRUE(!found.converged() || is_right(found, first(dense_values(a, graded), 4)));
}

TEST_F(Solve, DeflatesTheNullSpaceItIsGiven) {
  const auto singular = gallery::difference(100);
  EXPECT_EQ(run<Backend>(a, singular, options).infinite_values, 1);  // by iteration
  EXPECT_THAT([&] { run<Backend>(a, gallery::difference(100, 40), options); },
              ThrowsMessage<InvalidInput>(HasSubstr("null space")));
  extras.null_space = MV(100, 1);
  std::fill_n((*extras.null_space)[0], 100, 3.0);
  const auto found = run<Backend>(a, singular, options, extras);
  EXPECT_TRUE(is_right(found, first(dense_values(a, singular), 4)));
  EXPECT_EQ(found.infinite_values, 1);
  expect_refusal("is not one");
}

TEST_F(Solve, RefusesImpossibleRequests) {
  EXPECT_THAT([&] { run<Backend>(a, gallery::b1(99), options); },
              ThrowsMessage<InvalidInput>(HasSubstr("A has 100 and B has 99")));
  options.nsv = 101;
  expect_refusal("at most 100");
  options.nsv = 0;
  expect_refusal("nsv must be an integer of at least 1");
  options = wanting(4);
  options.block_size = 3;
  expect_refusal("block size 3");
  options = wanting(4);
  options.preconditioner = Preconditioner::Direct;
  expect_refusal("Amesos2");
  options = wanting(4);
  extras.start = MV(99, 1);
  expect_refusal("99 rows");
  extras.start = MV(100, 1);
  (*extras.start)[0][7] = std::nan("");
  expect_refusal("not finite");
}

TEST_F(Solve, RefusesWhatCannotFitBeforeAllocating) {
  const MV long_vector(2000000, 1);
  const FunctionOperator<MV> never_applied{long_vector, long_vector, {}, {}};
  EXPECT_THAT([&] { solve(never_applied, wanting(500000)); },
              ThrowsMessage<InvalidInput>(HasSubstr("memory")));
}

}  // namespace
}  // namespace gsvds::test
