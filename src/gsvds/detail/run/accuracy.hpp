#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds::detail {

/// The sizes that the stopping test is made of.
struct Accuracy {
  double tolerance;
  double epsilon;
  double norm_a;
  double norm_b;
  bool b_has_weight = false;

  /// The denominators of the scaled residuals, for a right vector of Euclidean norm `length`. That
  /// of the left vector, times the root of the norm of N, is `left_length`.
  double left_scale(double sigma, double length, double left_length = 1) const {
    return norm_a * length + sigma * left_length;
  }
  double right_scale(double sigma, double length, double left_length = 1) const {
    return norm_a * left_length + sigma * norm_b * norm_b * length;
  }

  /// What rounding adds to w^H M w, in multiples of epsilon. A factor B keeps it to the root.
  double magnification(double length) const {
    return std::pow(norm_b * length, b_has_weight ? 2 : 1);
  }

  /// With the norm of A raised to what these values and the lengths of their right vectors show.
  Accuracy seeing(const std::vector<double>& sigma, const std::vector<double>& lengths) const {
    Accuracy raised = *this;
    for (std::size_t j = 0; j < lengths.size(); ++j) {
      if (lengths[j] > 0) raised.norm_a = std::max(raised.norm_a, sigma[j] / lengths[j]);
    }
    return raised;
  }

  /// The size of a typical value.
  double scale() const { return norm_a / norm_b; }

  /// What rounding the entries of A may have moved a value by, which no residual shows.
  double input_error(double sigma) const { return zero_level(std::max(sigma, scale())) / 10; }

  /// Values up to here are zero to working precision.
  double zero_level(double largest) const { return 50 * epsilon * largest; }

  /// How large the bound on a value's error may be. The error itself is nearer the square of the
  /// bound, hence the root.
  double allowed_bound(double sigma, double largest) const {
    return sigma <= zero_level(largest) ? zero_level(largest) : 0.1 * std::sqrt(tolerance) * sigma;
  }

  /// The highest value that may go unreported beside the `last` one, being within its error.
  double ceiling(double last, double largest) const {
    return last + allowed_bound(last, largest) + zero_level(largest);
  }

  /// The relative error that the products of a search for missed values may have: a twentieth of
  /// the way from the square of the last value to that of its ceiling.
  double search_error() const { return std::min(allowed_bound(1, 1) / 10, 1e-5); }

  /// The bound that rounding w and u alone may leave. Whether they do depends on the pair, so it is
  /// accepted only of a run that has stopped improving.
  double rounding_bound(double sigma, double length, double largest) const {
    return sigma * std::min(10 * epsilon * magnification(length), std::pow(epsilon, 0.25)) +
           zero_level(largest);
  }
};

/// Tells when an iteration has stopped getting anywhere: its values no longer rise, and its
/// distance from the goal sets no new record.
class StagnationWatch {
 public:
  explicit StagnationWatch(double epsilon) : epsilon_(epsilon) {}

  /// `values` are singular values, the largest first; `excess` is each one's error over what is
  /// allowed; a rise within a value's `noise` is none. True for a new record.
  bool observe(const std::vector<double>& values, const std::vector<double>& excess,
               std::vector<double> noise = {}) {
    highest_.resize(std::max(highest_.size(), values.size()));
    noise.resize(excess.size());
    bool rose = false;
    double distance = 0;
    for (std::size_t j = 0; j < excess.size(); ++j) {
      distance += std::log(std::clamp(excess[j], 1.0, std::numeric_limits<double>::max()));
      // A value that has passed may wander by rounding for ever, and that helps no other.
      if (excess[j] > 1 && values[j] > highest_[j] + 30 * epsilon_ * values[0] + noise[j])
        rose = true;
      highest_[j] = std::max(highest_[j], values[j]);
    }
    const bool record = rose || distance < least_distance_ - 0.1;
    if (record) least_distance_ = distance;
    idle_ = record ? 0 : idle_ + 1;
    return record;
  }

  /// Observations since the last record.
  Index idle() const { return idle_; }

  /// The slower a run has been, the longer its residuals may rest before they fall again.
  bool has_stalled(Index iteration) const { return idle_ >= 12 + iteration / 3; }

 private:
  double epsilon_;
  std::vector<double> highest_;
  double least_distance_ = std::numeric_limits<double>::infinity();
  Index idle_ = 0;
};

}  // namespace gsvds::detail
