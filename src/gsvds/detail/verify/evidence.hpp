#pragma once

// What a route has found out about the values that it does not return. The verifier compares that
// with the triplets, and decides what it is worth.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "gsvds/detail/run/accuracy.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/run/selection.hpp"

namespace gsvds::detail {

/// Stands for the lower end of a range that holds the zero values too.
inline constexpr double below_zero = -1;

/// A search from random vectors has seen these values in this range, and no others.
struct SearchEvidence {
  Interval range;
  std::vector<double> values;
  /// Where the search is only a block Lanczos run: its width, which is the most copies of a value
  /// that it can see. Otherwise 0.
  Index width = 0;
  /// The options waive the search, and none was made.
  bool is_assumed = false;
};

/// What the inertia of the pencil at one shift says.
struct InertiaCount {
  double shift = 0;
  Index above = 0;   ///< finite values above the shift
  double doubt = 0;  ///< a value within this share of the shift may be counted on the wrong side

  double uncertainty() const { return doubt > 0 ? doubt * shift : 0; }

  /// A count that is not sharp proves nothing. Near zero, no count can be sharper than rounding A.
  bool is_sharp(const Accuracy& accuracy) const {
    return doubt <= error_analysis::sharp_count ||
           uncertainty() <= accuracy.zero_level(accuracy.scale());
  }
};

/// The counts at both ends of a range.
struct InertiaEvidence {
  InertiaCount low;
  InertiaCount high;

  /// Where every value is sure to be among those counted.
  Interval range() const {
    return {low.shift + low.uncertainty(), high.shift - high.uncertainty()};
  }
};

struct Evidence {
  std::optional<SearchEvidence> search;
  std::optional<InertiaEvidence> inertia;
  const char* no_counts = nullptr;  ///< why there are none, if they were called for
};

/// How far from a value another computation of it may come out. One below its error is rounding
/// noise, of which another sample may well be larger.
inline double spread_of(double sigma, double error, const Accuracy& accuracy) {
  return error > sigma
             ? error_analysis::spread_of_noise * (error + accuracy.zero_level(accuracy.scale()))
             : error;
}

/// The range in which no value may be missing, given those found. Where a number of values is
/// wanted, one that ties with the last of them is as good: it is within `ties` times the error that
/// the last may have. `errors` may be empty.
inline Interval required_range(const Selection& selection, const std::vector<double>& values,
                               const std::vector<double>& errors, const Accuracy& accuracy,
                               double ties = 1) {
  auto [low, high] = selection.window(values);
  if (selection.interval) return {low > 0 ? low : below_zero, high};
  if (static_cast<Index>(values.size()) < selection.count) return {below_zero, HUGE_VAL};

  const Index last = selection.choose(values).back();
  const double largest = selection.largest(values, accuracy), sigma = values[last];
  const double error = errors.empty() ? 0 : errors[last];
  const auto margin = [&](double end) {
    return ties * std::max(accuracy.ceiling(end, largest) - end, spread_of(sigma, error, accuracy));
  };
  low += margin(std::abs(low));
  return {low < 0 ? below_zero : low, std::isinf(high) ? high : high - margin(high)};
}

/// No value is negative, so all ranges that begin below zero begin alike.
inline bool covers(const Interval& range, const Interval& required) {
  if (required.low > required.high) return true;
  return (range.low < 0 || range.low <= required.low) && range.high >= required.high;
}

/// Whether `width` of these descending values agree to within their errors.
inline bool has_copies(const std::vector<double>& values, const std::vector<double>& errors,
                       Index width) {
  for (std::size_t first = 0, last = width - 1; last < values.size(); ++first, ++last) {
    if (values[first] - values[last] <= errors[first] + errors[last]) return true;
  }
  return false;
}

}  // namespace gsvds::detail
