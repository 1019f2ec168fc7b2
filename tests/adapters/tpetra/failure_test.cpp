// An error on one rank ends them all.

#include <stdexcept>
#include <string>

#include "adapters/tpetra/distributed.hpp"

namespace distributed {
namespace {

struct Tangled : std::runtime_error {
  Tangled() : std::runtime_error("the mesh is tangled") {}
};

class Failing : public Distributed {
 protected:
  /// Throws at that call, on the last rank.
  std::function<void()> failing_at(int call) {
    calls = 0;
    return [this, call] {
      if (++calls == call && is_last_rank()) throw Tangled();
    };
  }

  void solve() const { gsvds::solve(op, matrix_b, options, extras); }

  /// The rank that failed gets its own exception back, and the others its message.
  void expect_tangled() const {
    if (is_last_rank()) {
      EXPECT_THROW(solve(), Tangled);
    } else {
      EXPECT_THAT([&] { solve(); },
                  ThrowsMessage<gsvds::Error>("on rank " + std::to_string(comm->getSize() - 1) +
                                              ": the mesh is tangled"));
    }
  }

  Opaque op{to_operator(a, comm)};
  Teuchos::RCP<const Operator> matrix_b = to_operator(b, comm);
  gsvds::Extras<Vectors> extras;
  int calls = 0;
};

TEST_F(Failing, AnOperatorAtAnyCall) {
  op.after = failing_at(0);
  solve();
  const int last = calls;
  for (const int call : {1, 7, last / 3, last / 2, last}) {
    op.after = failing_at(call);
    expect_tangled();
    EXPECT_LE(calls, call + 16);
  }
  op.after = nullptr;
  expect_solved(gsvds::solve(op, matrix_b, options));  // no message is left over
}

TEST_F(Failing, AnOperatorOnARankWithoutRows) {
  const auto domain = maps::make(Deal::FirstRankEmpty, a.cols, comm);
  op.matrix = to_operator(a, maps::make(Deal::FirstRankEmpty, a.rows, comm), domain);
  op.after = [&] {
    if (++calls >= 30 && comm->getRank() == 0) throw Tangled();
  };
  EXPECT_THAT([&] { gsvds::solve(op, options); },
              ThrowsMessage<std::runtime_error>(HasSubstr("tangled")));
}

TEST_F(Failing, AnOperatorThatFailsEverywhereIsNotCalledAgain) {
  op.before = [&] {
    if (++calls >= 30) throw Tangled();
  };
  EXPECT_THROW(solve(), Tangled);
  EXPECT_EQ(calls, 30);
}

TEST_F(Failing, AnOperatorInsideMinres) {
  options.preconditioner = gsvds::Preconditioner::Minres;
  op.after = failing_at(200);
  expect_tangled();
}

TEST_F(Failing, APreconditioner) {
  extras.gram_inverse = [fail = failing_at(90)](const Vectors& x, Vectors& y) {
    fail();
    y.assign(x);
  };
  expect_tangled();

  extras = {};
  extras.preconditioner = [fail = failing_at(2)](double /*shift*/, const Vectors& r_u,
                                                 const Vectors& r_w, Vectors& f_u, Vectors& f_w) {
    fail();
    f_u.assign(r_u);
    f_w.assign(r_w);
  };
  expect_tangled();
}

TEST_F(Failing, AMonitor) {
  options.monitor = [fail = failing_at(2)](const gsvds::Progress& /*progress*/) {
    fail();
    return gsvds::Action::Continue;
  };
  expect_tangled();
}

TEST_F(Failing, AKernelForOneColumn) {
  const gsvds::detail::Binding<Vectors> binding;
  const auto x = binding.wrap(Vectors(maps::make(Deal::Even, 37, comm), 43));
  const auto map = [&] {
    x.map_columns(x, [](auto /*from*/, auto /*to*/, Index first) {
      if (first == 0) throw gsvds::InvalidInput("column 0");
    });
    return true;
  };
  EXPECT_THAT([&] { binding.together(op, options, map); },
              ThrowsMessage<gsvds::InvalidInput>(HasSubstr("column 0")));
}

/// Each of these ends the program. ctest runs them one by one, and looks for the one message.
class DISABLED_Aborting : public Failing {
 protected:
  DISABLED_Aborting() { options.failure_timeout = 0.5; }
};

TEST_F(DISABLED_Aborting, BeforeAnOperatorCommunicates) {
  op.before = [&] {
    if (++calls == 40 && comm->getRank() > 0) throw Tangled();
  };
  solve();
}

TEST_F(DISABLED_Aborting, BetweenReductions) {
  options.stopping_test = [&](const gsvds::TripletState& /*state*/) {
    if (is_last_rank()) throw Tangled();
    return false;
  };
  solve();
}

}  // namespace
}  // namespace distributed
