// A distributed type without a failure watch of its own. The other process is played by a number.

#include <gmock/gmock.h>

#include <algorithm>
#include <stdexcept>

#include "gsvds/gallery.hpp"
#include "support/run.hpp"
#include "support/vector_backend.hpp"

namespace gsvds::test {

struct Shared : Vectors<double> {
  using Vectors::Vectors;
  static inline bool other_has_failed = false;
};

}  // namespace gsvds::test

template <>
struct gsvds::MultiVectorTraits<gsvds::test::Shared> : test::VectorTraits<double, test::Shared> {
  static int processes(const test::Shared& /*x*/) { return 2; }
  static double maximum(const test::Shared& /*x*/, double value) {
    return test::Shared::other_has_failed ? std::max(value, 1.0) : value;
  }
};

namespace gsvds::test {
namespace {

class Voting : public testing::Test {
 protected:
  ~Voting() override { Shared::other_has_failed = false; }

  void solve_and_at_call_nine(const std::function<void()>& happen) {
    auto a = VectorBackend<double, Shared>::make(gallery::random_sparse(150, 100, 5, 1));
    a.apply = [&, apply = a.apply](const Shared& x, Shared& y) {
      apply(x, y);
      if (++calls == 9) happen();
    };
    solve(a, wanting(4));
  }

  int calls = 0;
};

TEST_F(Voting, EndsAtTheCallThatFailsOnAnotherProcess) {
  EXPECT_THAT([&] { solve_and_at_call_nine([] { Shared::other_has_failed = true; }); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("another process")));
  EXPECT_EQ(calls, 9);
}

TEST_F(Voting, PassesOnThisProcessesOwnException) {
  EXPECT_THROW(solve_and_at_call_nine([] { throw std::domain_error("mine"); }), std::domain_error);
  EXPECT_EQ(calls, 9);
}

}  // namespace
}  // namespace gsvds::test
