#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/run/accuracy.hpp"
#include "gsvds/options.hpp"

namespace gsvds::detail {

/// Which values are wanted: all in an interval, or else so many nearest to a target. The largest
/// are those nearest to infinity.
struct Selection {
  std::optional<Interval> interval;
  double target = HUGE_VAL;
  Index count = 0;

  static Selection of_largest(Index count) { return {std::nullopt, HUGE_VAL, count}; }

  /// The largest value of the pair, as far as these show it. Away from the top they may not.
  double largest(const std::vector<double>& values, const Accuracy& accuracy) const {
    double found = interval || std::isfinite(target) ? accuracy.scale() : 0;
    for (const double value : values) found = std::max(found, value);
    return found;
  }

  /// Rounding would take all values for equally far from a huge target.
  bool prefers(double one, double other) const {
    if (one <= target && other <= target) return one > other;
    if (one >= target && other >= target) return one < other;
    return std::abs(one - target) < std::abs(other - target);
  }

  /// The places of the wanted among these values, the most wanted first. One that is within its
  /// error of an interval counts as in it.
  std::vector<Index> choose(const std::vector<double>& values,
                            const std::vector<double>& errors = {}) const {
    std::vector<Index> chosen;
    for (const Index j : indices(values.size())) {
      const double error = errors.empty() ? 0 : errors[j];
      if (!interval ||
          (values[j] + error >= interval->low && values[j] - error <= interval->high)) {
        chosen.push_back(j);
      }
    }
    std::stable_sort(chosen.begin(), chosen.end(),
                     [&](Index i, Index j) { return prefers(values[i], values[j]); });
    if (!interval) chosen.resize(std::min<Index>(chosen.size(), count));
    return chosen;
  }

  /// Where any wanted value lies, given that these are values. It may begin below zero.
  Interval window(const std::vector<double>& values) const {
    if (interval) return *interval;
    if (static_cast<Index>(values.size()) < count) return {-1, HUGE_VAL};
    const double last = values[choose(values).back()], mirrored = target + (target - last);
    return {std::min(last, mirrored), std::max(last, mirrored)};
  }
};

}  // namespace gsvds::detail
