// Proper orthogonal decomposition of snapshots, with modes that are orthonormal in the mass matrix.
//
//     mpirun -n 2 example_pod pod.xml

#include "gsvds/teuchos.hpp"
#include "gsvds/tpetra.hpp"
#include "mesh.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const auto parameters = example::read_parameters(argc > 1 ? argv[1] : "pod.xml");
  const int cells = 40, steps = 60, waves = 12;
  const example::Mesh mesh(cells);

  // Standing waves over one period, each with half the amplitude of the one before.
  using example::pi;
  Tpetra::MultiVector<double> snapshots(mesh.map(), steps);
  for (int step = 0; step < steps; ++step) {
    const auto values = snapshots.getDataNonConst(step);
    for (int node = 0; node < values.size(); ++node) {
      const auto [x, y] = mesh.position(mesh.map()->getGlobalElement(node));
      for (int k = 1; k <= waves; ++k) {
        values[node] += std::pow(0.5, k) * std::cos(2 * pi * k * step / steps) *
                        std::sin(k * pi * x) * std::sin(pi * y);
      }
    }
  }

  // The left vectors are the modes, and the right ones their histories.
  using Operator = Tpetra::Operator<double>;
  const auto problem =
      Teuchos::rcp(new gsvds::Problem<Operator>(gsvds::tpetra::to_operator(snapshots)));
  problem->setLeftWeight(mesh.assemble(mesh.mass()));
  gsvds::SolverManager<Operator> solver(problem, parameters);
  solver.solve();

  std::vector<double> expected;
  for (int k = 1; k <= waves; ++k) {
    const double in_space = std::sqrt(mesh.symbol(mesh.mass(), k, 1)) * cells / 2;
    expected.push_back(std::pow(0.5, k) * in_space * std::sqrt(steps / 2.0));
  }
  return example::check(solver.getResult(), expected, mesh.map()->getComm()->getRank() == 0);
}
