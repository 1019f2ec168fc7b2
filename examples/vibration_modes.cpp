// The lowest modes of a clamped membrane, K w = omega^2 M w, with multigrid for K.
//
//     mpirun -n 2 example_vibration_modes vibration_modes.xml

#include "gsvds/teuchos.hpp"
#include "gsvds/tpetra.hpp"
#include "mesh.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const auto parameters = example::read_parameters(argc > 1 ? argv[1] : "vibration_modes.xml");
  const example::Mesh mesh(64);

  // With A = I, the largest values are 1 / omega.
  using Operator = Tpetra::Operator<double>;
  const auto problem = Teuchos::rcp(new gsvds::Problem<Operator>(gsvds::Identity{}));
  problem->setLeftWeight(mesh.assemble(mesh.mass()));
  problem->setRightWeight(mesh.assemble(mesh.stiffness()));
  gsvds::SolverManager<Operator> solver(problem, parameters);
  solver.solve();

  auto expected = mesh.over_modes([&](int p, int q) {
    return std::sqrt(mesh.symbol(mesh.mass(), p, q) / mesh.symbol(mesh.stiffness(), p, q));
  });
  std::reverse(expected.begin(), expected.end());
  return example::check(solver.getResult(), expected, mesh.map()->getComm()->getRank() == 0);
}
