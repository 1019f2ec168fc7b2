// Targets, intervals and certificates. A dense solver stands in for MUMPS, so that these run in
// every build, also under the sanitizers.

#include <gtest/gtest.h>

#include <set>

#include "gsvds/detail/backend/hermitian_solver.hpp"
#include "gsvds/gallery.hpp"
#include "src/prepared.hpp"
#include "support/host_backend.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {
namespace {

using Values = std::vector<double>;

/// By the eigenvectors of the matrix, which is first scaled as a sparse solver would.
class DenseSolver final : public detail::HermitianSolver<double> {
 public:
  explicit DenseSolver(Matrix upper) : upper_(std::move(upper)) {}

  Ending factor(const Values& values, double /*bytes*/) override {
    upper_.values = values;
    DenseMatrix<double> a(upper_.rows, upper_.rows);
    Values sizes(upper_.rows);
    for (Index i = 0; i < upper_.rows; ++i) {
      for (Index k = upper_.offsets[i]; k < upper_.offsets[i + 1]; ++k) {
        const Index j = upper_.columns[k];
        a(i, j) = a(j, i) = values[k];
        for (const Index row : {i, j}) sizes[row] = std::max(sizes[row], std::abs(values[k]));
      }
    }
    if (std::count(sizes.begin(), sizes.end(), 0) > 0) return Ending::Singular;
    const Index n = a.rows();
    eigen_ = detail::Lapack<double>::eigensystem(detail::tabulate<double>(
        n, n, [&](Index i, Index j) { return a(i, j) / std::sqrt(sizes[i] * sizes[j]); }));
    eigen_.vectors = detail::tabulate<double>(
        n, n, [&](Index i, Index j) { return eigen_.vectors(i, j) / std::sqrt(sizes[i]); });
    const auto& pivots = eigen_.values;
    return std::count(pivots.begin(), pivots.end(), 0) > 0 ? Ending::Singular : Ending::Factored;
  }

  Index negatives() const override {
    return std::count_if(eigen_.values.begin(), eigen_.values.end(),
                         [](double value) { return value < 0; });
  }
  bool is_thin() const override { return false; }

  void solve(HostView<double> x) override {
    const auto parts = detail::inner(eigen_.vectors, detail::tabulate<double>(x.rows, x.cols, x));
    const auto divided = [&](Index i, Index j) { return parts(i, j) / eigen_.values[i]; };
    using detail::operator*;
    const auto solution = eigen_.vectors * detail::tabulate<double>(x.rows, x.cols, divided);
    std::copy_n(solution.data(), x.rows * x.cols, x.data);
  }

 private:
  Matrix upper_;
  detail::Eigensystem<double> eigen_;
};

Solution counted(const Matrix& a, const Matrix& b, const Options& options) {
  Prepared p(a, b, options);
  Toolbox<double> tools = *p.request.toolbox;
  tools.hermitian_solver = [](const Matrix& upper) {
    return std::unique_ptr<detail::HermitianSolver<double>>(std::make_unique<DenseSolver>(upper));
  };
  p.request.toolbox = &tools;
  const auto answer = detail::SolverCore<double>::create()->solve(p.request, false);
  const auto dense = [](const Prepared::Columns& x) {
    if (x.empty()) return DenseMatrix<Complex>(x.rows(), 0);
    return widen(HostBackend<double>::gather(detail::Binding<HostBlock<double>>::unwrap(x)));
  };
  return {answer.summary,  convert<Complex>(a), convert<Complex>(b),    answer.sigma,
          dense(answer.u), dense(answer.w),     detail::epsilon<double>};
}

Options within(double low, double high, double tolerance = 0) {
  Options options;
  options.interval = {low, high};
  options.tolerance = tolerance;
  return options;
}

Options near(double target, Index count) {
  Options options = wanting(count);
  options.target = target;
  options.certify = true;
  return options;
}

void expect_certified(const Solution& solution, const Values& values, double error) {
  EXPECT_TRUE(solution.certified) << solution.reason;
  ASSERT_EQ(solution.sigma.size(), values.size());
  for (const Index j : detail::indices(values.size())) {
    EXPECT_NEAR(solution.sigma[j], values[j], error);
  }
}

class Interior : public testing::Test {
 protected:
  const Values values = spaced(100, 1, 100);
  const Matrix b = gallery::b1(100);
  const Matrix a = gallery::prescribed(values, 110, b, 1);
};

TEST_F(Interior, AnIntervalHoldsTheValuesAtItsEnds) {
  for (const double tolerance : {0.0, 1e-4, 1e-2}) {
    expect_certified(counted(a, b, within(50, 60, tolerance)), spaced(60, 50, 11), 1e-2);
    expect_certified(counted(a, b, within(94.999, 101, tolerance)), first(values, 6), 1e-2);
  }
  EXPECT_TRUE(is_right(counted(a, b, within(20, 90)), spaced(90, 20, 71)));
  expect_certified(counted(a, b, within(50.2, 50.8)), {}, 0);
}

TEST_F(Interior, ATargetGivesTheNearestFirst) {
  const auto solution = counted(a, b, near(40.3, 4));
  EXPECT_TRUE(is_right(solution, {40, 41, 39, 42}));
  EXPECT_TRUE(solution.certified);
}

TEST_F(Interior, BothEndsCanBeCertified) {
  for (const Which which : {Which::Largest, Which::Smallest}) {
    auto options = wanting(3, which);
    options.certify = true;
    expect_certified(counted(a, b, options),
                     which == Which::Largest ? first(values, 3) : Values{1, 2, 3}, 1e-9);
  }
}

TEST_F(Interior, ARunCutShortIsRightOrSaysSo) {
  for (const double target : {40.3, 102.0}) {
    for (Index limit = 0; limit < 5; ++limit) {
      auto options = near(target, 2);
      options.max_iterations = limit;
      const auto solution = counted(a, b, options);
      if (!solution.converged() && !solution.certified && !solution.none_missed) continue;
      EXPECT_TRUE(is_right(solution, target < 100 ? Values{40, 41} : first(values, 2)));
    }
  }
}

TEST_F(Interior, AnInterruptIsAnsweredBeforeTheNextFactorization) {
  auto options = within(20, 90);
  options.interrupted = [] { return true; };
  const auto solution = counted(a, gallery::identity(100), options);
  EXPECT_EQ(solution.status, Status::Stopped);
  EXPECT_LE(solution.counts.factorizations, 1);  // that of B
}

TEST_F(Interior, ACallersStoppingTestGetsEachTripletsPlace) {
  for (const double target : {40.3, 97.3}) {
    std::set<Index> places;
    auto options = near(target, 3);
    options.stopping_test = [&](const TripletState& state) {
      places.insert(state.index);
      return state.residual <= (state.index == 2 ? 1e-12 : 1e-2);
    };
    for (const bool has_entries : {true, false}) {
      const auto solution =
          has_entries ? counted(a, b, options) : run<VectorBackend<double>>(a, b, options);
      ASSERT_TRUE(solution.converged()) << solution.reason;
      EXPECT_LE(solution.residuals[2], 1e-12);
      EXPECT_EQ(std::exchange(places, {}), (std::set<Index>{0, 1, 2}));
    }
  }
}

TEST(FarBelowTheLargest, ValuesAreNotTakenForZeros) {
  Values entries = spaced(1, 100, 100);
  entries.back() = 1e13;
  const auto a = diagonal(entries), b = gallery::identity(100);
  expect_certified(counted(a, b, within(9.5, 20.5)), spaced(20, 10, 11), 0.1);
  expect_certified(counted(a, b, within(0, 3.5)), {3, 2, 1}, 0.1);
  expect_certified(counted(a, b, near(10.2, 3)), {10, 11, 9}, 0.1);
  expect_certified(counted(a, b, near(0, 2)), {1, 2}, 0.1);
}

TEST(FarBelowTheLargest, OneTinyValueIsToldFromManyZeros) {
  Values entries = spaced(1, 0.5, 70);
  entries.push_back(1e-12);
  entries.resize(180);
  const auto a = diagonal(entries), b = gallery::identity(180);
  expect_certified(counted(a, b, within(2e-13, 0.1)), {1e-12}, 1e-14);
  expect_certified(counted(a, b, near(0.1, 2)), {1e-12, 0}, 1e-14);
}

TEST(ByProductsAlone, APolynomialFindsEveryCopyDeepInside) {
  Values values = spaced(1100, 1, 1100);
  std::fill_n(values.begin() + 799, 3, 300);
  const auto solution =
      run<VectorBackend<double>>(diagonal(values), gallery::identity(1100), within(298, 302, 1e-6));
  EXPECT_TRUE(solution.none_missed && !solution.certified) << solution.reason;
  const Values wanted = {302, 300, 300, 300, 298};
  ASSERT_EQ(solution.sigma.size(), wanted.size());
  for (Index j = 0; j < 5; ++j) EXPECT_NEAR(solution.sigma[j], wanted[j], 1e-3);
}

}  // namespace
}  // namespace gsvds::test
