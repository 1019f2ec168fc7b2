// Built twice, like kokkos_test.cpp.

#include "adapters/elements.hpp"
#include "gsvds/gallery.hpp"
#include "gsvds/kokkos.hpp"
#include "support/run.hpp"

namespace {

using gsvds::kokkos::to_dense;
using gsvds::kokkos::to_operator;

TEST(KokkosWeights, GiveVibrationModesByAFactorAndByIteration) {
  for (const bool is_free : {false, true}) {
    const elements::Mesh mesh{20, is_free};
    gsvds::Extras<gsvds::kokkos::Block<double>> extras;
    extras.left_weight = to_operator(mesh.mass());
    extras.right_weight = to_operator(mesh.stiffness());
    for (const auto solver : {gsvds::GramSolver::Auto, gsvds::GramSolver::Iterative}) {
      auto options = gsvds::test::wanting(5);
      options.gram_solver = solver;
      const auto result = gsvds::solve(gsvds::Identity{}, options, extras);
      elements::expect_values(result, result.sigma, mesh.values(), 5);
      EXPECT_EQ(result.infinite_values, is_free ? 1 : 0);
      elements::expect_triplets(gsvds::gallery::identity(400), mesh.mass(), mesh.stiffness(),
                                result.sigma, to_dense(result.u), to_dense(result.w));
    }
  }
}

}  // namespace
