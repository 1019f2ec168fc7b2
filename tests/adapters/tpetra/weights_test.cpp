// Weights in place of B, and the preconditioners of a square A.

#include "adapters/elements.hpp"
#include "adapters/tpetra/distributed.hpp"
#include "gsvds/gallery.hpp"
#include "gsvds/teuchos.hpp"
#include "support/reference.hpp"

namespace distributed {
namespace {

namespace gallery = gsvds::gallery;
namespace test = gsvds::test;
using Problem = gsvds::Problem<Operator>;
using Result = gsvds::Result<Vectors>;

const std::vector<std::string> packages = {
#ifdef GSVDS_HAS_IFPACK2
    "ifpack2",
#endif
#ifdef GSVDS_HAS_MUELU
    "muelu",
#endif
};

class Weights : public testing::Test {
 protected:
  Weights() { list->set("Number of Triplets", count); }

  Teuchos::RCP<Tpetra::CrsMatrix<double>> spread(const test::Matrix& a) const {
    const auto map = maps::make(deal, a.rows, comm);
    return to_operator(a, map, map);
  }

  Teuchos::RCP<Problem> modes() const {
    auto problem = Teuchos::rcp(new Problem(gsvds::Identity{}));
    problem->setLeftWeight(spread(mesh.mass()));
    problem->setRightWeight(spread(mesh.stiffness()));
    return problem;
  }

  Result solved(const Teuchos::RCP<Problem>& problem, const std::vector<double>& values) const {
    gsvds::SolverManager<Operator> manager(problem, list);
    manager.solve();
    elements::expect_values(manager.getResult(), manager.getResult().sigma, values, count);
    return manager.getResult();
  }

  static void expect_triplets(const Result& result, const test::Matrix& a, const test::Matrix& n,
                              const test::Matrix& m) {
    elements::expect_triplets(a, n, m, result.sigma, maps::everywhere(result.u),
                              maps::everywhere(result.w));
  }

  Result solved_modes() const {
    auto result = solved(modes(), mesh.values());
    expect_triplets(result, unit, mesh.mass(), mesh.stiffness());
    return result;
  }

  /// By dense LAPACK.
  std::vector<double> ascending_values(const test::Matrix& a) const {
    const auto values = test::dense_values(a, unit);
    return {values.rbegin(), values.rend()};
  }

  static constexpr int count = 4;
  maps::Comm comm = Tpetra::getDefaultComm();
  Deal deal = Deal::Even;
  elements::Mesh mesh{18};
  test::Matrix unit = gallery::identity(mesh.side * mesh.side);
  test::Matrix transport = mesh.matrix(1, 0, 0.4);
  Teuchos::RCP<Teuchos::ParameterList> list = Teuchos::parameterList();
};

TEST_F(Weights, ReplicatedOnesGiveVibrationModes) {
  for (const Deal each : maps::deals) {
    deal = each;
    EXPECT_EQ(solved_modes().counts.gram_preconditioner, 0);
  }
}

TEST_F(Weights, DistributedOnesGiveVibrationModes) {
  list->set("Gram Solver", "iterative");
  for (const Deal each : maps::deals) {
    deal = each;
    EXPECT_EQ(solved_modes().counts.factorizations, 0);
  }
}

TEST_F(Weights, ThePackagesPreconditionTheRightOne) {
  for (const auto& package : packages) {
    list->set("Gram Preconditioner", package);
    EXPECT_GT(solved_modes().counts.gram_preconditioner, 0) << package;
  }
}

TEST_F(Weights, ARigidMotionIsAnInfiniteValue) {
  mesh.is_free = true;
  EXPECT_EQ(solved_modes().infinite_values, 1);
  list->set("Gram Solver", "iterative");
  EXPECT_EQ(solved_modes().infinite_values, 1);
  for (const auto& package : packages) {
    list->set("Gram Preconditioner", package);
    EXPECT_EQ(solved_modes().infinite_values, 1) << package;
  }
}

TEST_F(Weights, TheValuesAtATargetAreCertified) {
  const double target = 1.3;
  auto values = mesh.values();
  std::sort(values.begin(), values.end(),
            [&](double x, double y) { return std::abs(x - target) < std::abs(y - target); });
  list->set("Target", target).set("Certify", true);
  const auto result = solved(modes(), values);
  EXPECT_TRUE(result.certified) << result.reason;
  expect_triplets(result, unit, mesh.mass(), mesh.stiffness());
}

TEST_F(Weights, ThePackagesPreconditionASquareAItself) {
  list->set("Which", "smallest");
  for (const double decades : {0.0, 0.5}) {
    const auto problem = Teuchos::rcp(new Problem(spread(transport)));
    const auto n = test::graded_rows(unit, 2 * decades);
    if (decades > 0) problem->setLeftWeight(spread(n));
    const auto values = ascending_values(test::graded_rows(transport, decades));
    for (const auto& package : packages) {
      SCOPED_TRACE(package + (decades > 0 ? " with a left weight" : ""));
      list->set("Gram Preconditioner", package);
      const auto result = solved(problem, values);
      EXPECT_THAT(result.gram_solver, HasSubstr("GMRES with"));
      expect_triplets(result, transport, n, unit);
    }
  }
}

TEST_F(Weights, TheCallersInverseOfAIsApplied) {
  // A few steps of Richardson's iteration, as a matrix-free operator with a transpose.
  struct Smoother : Opaque {
    using Opaque::Opaque;
    void apply(const Vectors& x, Vectors& y, Teuchos::ETransp mode, double alpha,
               double beta) const override {
      Vectors sum(x.getMap(), x.getNumVectors()), product(sum, Teuchos::Copy);
      for (int step = 0; step < 6; ++step) {
        matrix->apply(sum, product, mode);
        sum.update(0.3, x, -0.3, product, 1);
      }
      y.update(alpha, sum, beta);
      columns += x.getNumVectors();
    }
    mutable Index columns = 0;
  };
  const auto a = spread(transport);
  const auto inverse = Teuchos::rcp(new Smoother(a));
  const auto problem = Teuchos::rcp(new Problem(Teuchos::rcp(new Opaque(a))));
  problem->setAInverse(inverse);
  list->set("Which", "smallest");
  const auto result = solved(problem, ascending_values(transport));
  expect_triplets(result, transport, unit, unit);
  EXPECT_THAT(result.gram_solver, HasSubstr("GMRES"));
  EXPECT_GT(inverse->columns, 0);
}

TEST_F(Weights, AKeptManagerSeesThemChangeInPlace) {
  for (const char* solver : {"auto", "iterative"}) {
    SCOPED_TRACE(solver);
    const auto mass = spread(mesh.mass()), stiffness = spread(mesh.stiffness());
    const auto problem = Teuchos::rcp(new Problem(gsvds::Identity{}));
    problem->setLeftWeight(mass);
    problem->setRightWeight(stiffness);
    list->set("Gram Solver", solver);
    gsvds::SolverManager<Operator> manager(problem, list);
    auto values = mesh.values();
    const auto solve = [&] {
      manager.solve();
      elements::expect_values(manager.getResult(), manager.getResult().sigma, values, count);
      return manager.getResult().counts.factorizations;
    };
    const auto scale = [&](Tpetra::CrsMatrix<double>& weight, double factor, double of_values) {
      weight.resumeFill();
      weight.scale(factor);
      weight.fillComplete();
      for (double& value : values) value *= of_values;
    };
    const Index first = solve();
    EXPECT_EQ(solve(), 0);
    scale(*mass, 9, 3);
    solve();
    scale(*stiffness, 25, 0.2);
    EXPECT_EQ(solve() > 0, first > 0);
  }
}

}  // namespace
}  // namespace distributed
