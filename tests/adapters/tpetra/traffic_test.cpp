// Counts what goes over MPI, and prints the figures of docs/communication.md.

#include <mpi.h>

#include <iostream>
#include <sstream>

#include "adapters/tpetra/distributed.hpp"
#include "gsvds/gallery.hpp"

namespace {
gsvds::Index all_reduces = 0;
}

// By MPI's profiling interface, so that nothing rests on the library's own count.
extern "C" int MPI_Allreduce(const void* source, void* target, int count, MPI_Datatype type,
                             MPI_Op op, MPI_Comm comm) {
  ++all_reduces;
  return PMPI_Allreduce(source, target, count, type, op, comm);
}

namespace distributed {
namespace {

TEST_F(Distributed, ATranspositionSendsWhatTheCostModelSays) {
  const Index ranks = comm->getSize(), n = 24 * ranks, m = 36 * ranks, k = 20 * ranks;
  const Vectors x(maps::make(Deal::Even, n, comm), k);
  Vectors y(maps::make(Deal::Even, m, comm), k);
  auto& traffic = gsvds::detail::tpetra::traffic() = {};
  Traits::map_columns(x, y, [](auto /*from*/, auto /*to*/, Index /*first*/) {});
  EXPECT_EQ(traffic.all_to_alls, ranks == 1 ? 0 : 2 * k / ranks);
  EXPECT_EQ(traffic.bytes, 8 * k * (m + n) * (ranks - 1) / (ranks * ranks));
}

/// For each solve: bidiagonalization takes one column at a time, and keeps two bases orthonormal.
constexpr Index two_sided = 4;

/// The ranks poll for an interrupt by the clock: a late poll every 0.1 s, and an early one after
/// it.
constexpr double most_polls_a_second = 20;

class Handful : public Distributed {
 protected:
  Handful() {
    a = gsvds::gallery::random_sparse(1500, 1000, 6, 3);
    b = gsvds::gallery::b1(1000);
    options.nsv = 35;
  }

  void SetUp() override {
    if (comm->getSize() == 1) GTEST_SKIP() << "one rank sends nothing";
  }

  template <class OpA, class OpB>
  void expect_a_handful_a_step(const OpA& op_a, const OpB& op_b, Index a_solve = 2) {
    auto& traffic = gsvds::detail::tpetra::traffic() = {};
    std::ostringstream counts;
    std::vector<Index> reductions;
    Index seen = all_reduces = 0;
    options.monitor = [&](const gsvds::Progress& progress) {
      reductions.push_back(all_reduces - std::exchange(seen, all_reduces));
      counts << "iteration " << progress.iteration << ": " << reductions.back() << " reductions, "
             << traffic.all_to_alls << " all-to-alls, " << traffic.bytes << " bytes\n";
      traffic = {};
      return gsvds::Action::Continue;
    };
    const auto result = gsvds::solve(op_a, op_b, options, extras);
    if (comm->getRank() == 0) {
      std::cout << counts.str() << all_reduces << " in all, " << result.counts.reductions
                << " reported, for " << result.counts.gram_solves << " solves\n";
    }

    // A step takes at least one product, and an inner solve of 40 steps adds nothing. The first
    // count has the set-up in it.
    ASSERT_GE(reductions.size(), 2U);
    const auto polls = static_cast<Index>(most_polls_a_second * result.seconds.total);
    EXPECT_LE(all_reduces - reductions.front(), a_solve * result.counts.gram_solves + polls);
    EXPECT_LE(result.counts.reductions, all_reduces);
    EXPECT_GE(result.counts.reductions, all_reduces - reductions.front() / 2);
    expect_solved(result);
  }

  gsvds::Extras<Vectors> extras;
};

TEST_F(Handful, WithReplicatedMatrices) {
  expect_a_handful_a_step(to_operator(a, comm), to_operator(b, comm));
}

TEST_F(Handful, WithDistributedMatrices) {
  options.gram_solver = gsvds::GramSolver::Iterative;
  expect_a_handful_a_step(to_operator(a, comm), to_operator(b, comm));
}

TEST_F(Handful, WithOperatorsOfTheCaller) {
  expect_a_handful_a_step(Opaque(to_operator(a, comm)), Opaque(to_operator(b, comm)), two_sided);
}

TEST_F(Handful, WithAnOperatorBesideAFactor) {
  expect_a_handful_a_step(Opaque(to_operator(a, comm)), to_operator(b, comm), two_sided);
}

TEST_F(Handful, WithAPreconditionerOfTheCaller) {
  extras.gram_inverse = [](const Vectors& x, Vectors& y) { y.update(1 / 27.0, x, 0); };
  expect_a_handful_a_step(to_operator(a, comm), to_operator(b, comm));
}

}  // namespace
}  // namespace distributed
