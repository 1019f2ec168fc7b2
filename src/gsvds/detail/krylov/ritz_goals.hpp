#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "gsvds/detail/krylov/rational_filter.hpp"
#include "gsvds/detail/run/accuracy.hpp"
#include "gsvds/options.hpp"

namespace gsvds::detail {

/// How far the Ritz pairs of one Lanczos run are from what the stopping test will ask.
struct RitzStatus {
  std::vector<double> values;     ///< of C, descending
  std::vector<double> residuals;  ///< bounds, on C
  Index wanted = 0;               ///< so many belong among the largest, with the locked ones
  Index resolved = 0;   ///< so many of those stand clear of the rounding errors of the first
  Index converged = 0;  ///< so many of those are accurate enough
  double excess = 0;    ///< the logarithm of the factor that the worst of them still lacks
  double residual = 0;  ///< an upper estimate of the largest scaled one among the wanted

  bool is_done() const { return converged == resolved; }
};

/// Translates the stopping test into residuals of the Gram operator.
class RitzGoals {
 public:
  RitzGoals(Index count, const Accuracy& accuracy, const Options& options)
      : count_(count), accuracy_(accuracy), options_(options) {}

  /// From the Ritz values and residual norms of p(C), and the `locked` values, descending.
  RitzStatus assess(const RationalFilter& p, const std::vector<double>& images,
                    const std::vector<double>& residuals, const std::vector<double>& locked) const;

  /// Accuracy::ceiling, in squares.
  double ceiling(double last, double largest) const;
  double search_error() const { return accuracy_.search_error(); }

 private:
  double scaled_residual(double sigma, double residual) const;
  double target(Index place, double sigma, double residual, double largest) const;

  Index count_;  ///< of the wanted values
  Accuracy accuracy_;
  const Options& options_;
};

}  // namespace gsvds::detail
