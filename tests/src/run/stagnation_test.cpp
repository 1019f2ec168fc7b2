#include <gtest/gtest.h>

#include "gsvds/detail/run/accuracy.hpp"

namespace gsvds::detail {
namespace {

/// The first value has passed and the second has not. Their errors do not change.
bool stalls_with_rises(double of_first, double of_second) {
  constexpr Index iterations = 30;
  StagnationWatch watch(epsilon<double>);
  for (Index i = 0; i < iterations; ++i)
    watch.observe({2 + i * of_first, 1 + i * of_second}, {0.5, 10});
  return watch.has_stalled(iterations);
}

TEST(Stagnation, OnlyTheRiseOfAValueThatHasNotPassedIsProgress) {
  EXPECT_TRUE(stalls_with_rises(0, 0));
  EXPECT_TRUE(stalls_with_rises(1e-9, 0));
  EXPECT_FALSE(stalls_with_rises(0, 1e-9));
}

}  // namespace
}  // namespace gsvds::detail
