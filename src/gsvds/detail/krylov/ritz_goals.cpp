#include "gsvds/detail/krylov/ritz_goals.hpp"

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {

double RitzGoals::scaled_residual(double sigma, double residual) const {
  if (residual == 0 || sigma == 0) return std::sqrt(residual);
  const double least_length = std::max(1 / accuracy_.norm_b, sigma / accuracy_.norm_a);
  return accuracy_.norm_b * residual / sigma / accuracy_.right_scale(sigma, least_length);
}

/// The residual at which a pair passes the stopping test, or rounding errors take over.
double RitzGoals::target(Index place, double sigma, double residual, double largest) const {
  const auto& custom = options_.stopping_test;
  if (custom && custom({place, scaled_residual(sigma, residual), sigma})) return residual;
  const double zero = accuracy_.zero_level(largest) / 4;
  if (sigma <= zero) return zero * zero;
  const double passing = std::min(accuracy_.tolerance / scaled_residual(sigma, 1),
                                  sigma * accuracy_.allowed_bound(sigma, largest));
  return std::max(error_analysis::krylov_safety * passing, accuracy_.epsilon * sigma * largest);
}

double RitzGoals::ceiling(double last, double largest) const {
  return std::pow(accuracy_.ceiling(real_root(last), real_root(largest)), 2);
}

RitzStatus RitzGoals::assess(const RationalFilter& p, const std::vector<double>& images,
                             const std::vector<double>& residuals,
                             const std::vector<double>& locked) const {
  RitzStatus now;
  const Index size = images.size();
  for (Index j = 0; j < size; ++j) {
    const double value = std::max(p.inverse(images[j]), 0.0);
    now.values.push_back(value);
    // p is convex above the cut, and at most 1 below it.
    const double slope = p.is_trivial() ? 1 : std::max(images[j] - 1, 0.0) / value;
    now.residuals.push_back(slope > 0 ? std::min(residuals[j] / slope, value) : value);
  }

  const auto place = [&](Index j) {
    const double value = j < size ? now.values[j] : 0;
    return j + std::count_if(locked.begin(), locked.end(), [&](double v) { return v >= value; });
  };
  now.wanted = 1;
  while (place(now.wanted) < count_) ++now.wanted;

  const double largest = real_root(std::max(now.values[0], locked.empty() ? 0 : locked[0]));
  const double rounding = error_analysis::krylov_resolution * accuracy_.epsilon;
  now.resolved = now.wanted;
  now.residual = now.wanted > size ? 1 : 0;
  for (Index j = 0; j < std::min(now.wanted, size); ++j) {
    const double sigma = real_root(now.values[j]), residual = now.residuals[j];
    // A polynomial's gain is limited beforehand, but a pole may lie next to the largest value.
    const double floor = rounding * now.values[0] * (p.has_pole() ? images[0] / images[j] : 1);
    const double goal = target(std::min(place(j), count_ - 1), sigma, residual, largest);
    now.residual = std::max(now.residual, scaled_residual(sigma, residual));
    // A Ritz value may still rise by about its residual.
    const double best_goal =
        target(count_ - 1, real_root(now.values[j] + residual), residual, largest);
    if (j > 0 && std::max(goal, best_goal) < floor) now.resolved = std::min(now.resolved, j);
    if (j >= now.resolved) continue;
    if (residual <= std::max(goal, floor)) {
      if (now.converged == j) ++now.converged;
    } else {
      now.excess = std::max(now.excess, std::log(residual / std::max(goal, floor)));
    }
  }
  return now;
}

}  // namespace gsvds::detail
