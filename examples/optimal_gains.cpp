// The forcings f that a steady flow in a periodic channel magnifies most. The response solves
// L w = M f for a convection-diffusion matrix L, and the gain is its energy norm over the L2 norm
// of f.
//
//     mpirun -n 2 example_optimal_gains optimal_gains.xml

#include "gsvds/teuchos.hpp"
#include "gsvds/tpetra.hpp"
#include "mesh.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  const auto parameters = example::read_parameters(argc > 1 ? argv[1] : "optimal_gains.xml");
  const example::Mesh mesh(48, true);
  const double diffusivity = 0.2, speed = 1;
  auto transport = mesh.stiffness(diffusivity);
  transport.push_back(mesh.convection(speed));

  // The squared norm of f is that of L w in M^-1, so the smallest values of L are 1 / gain.
  using Operator = Tpetra::Operator<double>;
  const auto problem = Teuchos::rcp(new gsvds::Problem<Operator>(mesh.assemble(transport)));
  problem->setLeftWeight(mesh.assemble(mesh.inverse_lumped_mass()));
  problem->setRightWeight(mesh.assemble(mesh.stiffness()));
  gsvds::SolverManager<Operator> solver(problem, parameters);
  solver.solve();

  const auto expected = mesh.over_modes([&](int p, int q) {
    return mesh.symbol(transport, p, q) * std::sqrt(mesh.symbol(mesh.inverse_lumped_mass(), p, q) /
                                                    mesh.symbol(mesh.stiffness(), p, q));
  });
  return example::check(solver.getResult(), expected, mesh.map()->getComm()->getRank() == 0);
}
