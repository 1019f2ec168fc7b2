// The threads of a solve, among those of its program.

#include <gmock/gmock.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <vector>

#include "../../../adapters/simd/team_size.hpp"
#include "adapters/concurrent_solves.hpp"
#include "gsvds/host/threads.hpp"

namespace gsvds::test {
namespace {

TEST(Threads, SolvesRunAtOnce) {
  expect_right_at_once({});
}

/// The time of many regions of 50 microseconds on one thread, as a share of their serial time. A
/// team of more than `free_cores` waits for a time slice in each.
double simulated_time(detail::host::TeamSize& size, int threads, int free_cores, double& now) {
  constexpr int regions = 200000;
  constexpr double work = 5e-5, time_slice = 3e-3;
  const double begun = now;
  for (int region = 0; region < regions; ++region) {
    const int team = size.of(threads, now);
    const double start = now;
    now += work / team + (team > free_cores ? time_slice : 0);
    if (team > 1) size.observe(team, start, now, work, work / threads);
  }
  return (now - begun) / (regions * work);
}

TEST(Threads, ATeamShrinksBesideABusyCoreAndGrowsAgain) {
  for (const int threads : {2, 8}) {
    detail::host::TeamSize size;
    double now = 0;
    EXPECT_NEAR(simulated_time(size, threads, threads, now) * threads, 1, 1e-6);
    EXPECT_LT(simulated_time(size, threads, threads - 1, now) * threads, 2.2);
    EXPECT_LT(simulated_time(size, threads, threads, now) * threads, 1.25);
  }
}

/// Large enough for the threads of the kernels, and with `dense_values` for those of BLAS.
bool solves_rightly() {
  const auto a = gallery::random_sparse(400, 300, 6, 1), b = gallery::b1(300);
  Options options;
  options.nsv = 20;
  std::vector<int> done(detail::host::thread_count());
  detail::host::in_parallel(static_cast<int>(done.size()), [&](int task) { done[task] = 1; });
  return testing::Value(done, testing::Each(1)) &&
         testing::Value(
             solve(a, b, options).sigma,
             testing::Pointwise(testing::DoubleNear(1e-11), first(dense_values(a, b), 20)));
}

TEST(Threads, ParentAndChildSolveOnAllOfThemAfterAFork) {
  constexpr unsigned seconds_of_a_hang = 120;
  const int threads = detail::host::thread_count();
  ASSERT_TRUE(solves_rightly());
  const pid_t child = fork();
  if (child == 0) {
    alarm(seconds_of_a_hang);
    std::_Exit(solves_rightly() && detail::host::thread_count() == threads ? 0 : 1);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
  EXPECT_TRUE(solves_rightly());
  EXPECT_EQ(detail::host::thread_count(), threads);
}

}  // namespace
}  // namespace gsvds::test
