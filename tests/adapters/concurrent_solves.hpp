#pragma once

#include <gmock/gmock.h>

#include <future>
#include <vector>

#include "gsvds/gallery.hpp"
#include "gsvds/host.hpp"
#include "support/reference.hpp"

/// Several threads solve one pair with one set of options, each over and over.
inline void expect_right_at_once(gsvds::Options options) {
  constexpr int threads = 3, rounds = 4;
  options.nsv = 2;
  const auto a = gsvds::gallery::random_sparse(90, 70, 5, 1), b = gsvds::gallery::b1(70);
  const auto expected = gsvds::test::first(gsvds::test::dense_values(a, b), options.nsv);
  std::vector<std::future<void>> solvers(threads);
  for (auto& solver : solvers) {
    solver = std::async(std::launch::async, [&] {
      for (int round = 0; round < rounds; ++round) {
        const auto result = gsvds::solve(a, b, options);
        EXPECT_TRUE(result.converged()) << result.reason;
        EXPECT_THAT(result.sigma, testing::Pointwise(testing::DoubleNear(1e-11), expected));
      }
    });
  }
  for (auto& solver : solvers) solver.get();
}
