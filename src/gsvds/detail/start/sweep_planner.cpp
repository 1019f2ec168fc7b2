#include "gsvds/detail/start/sweep_planner.hpp"

#include <algorithm>
#include <cmath>

namespace gsvds::detail {
namespace {

/// Keeps the monitor, and so an interrupt, from waiting long.
constexpr double highest_degree = 400;
/// What a step costs in single precision.
constexpr double single_cost = 0.6;
/// What a step costs outside the fused kernel, in steps inside it.
constexpr double unfused_cost = 4;
/// Aims this far below the target: falling just short would cost a whole sweep.
constexpr double overshoot = 3;
/// How far one eigenvector may come to outweigh the rest of a column.
constexpr double drowning = 1e6;
/// Rounding errors spread over all eigenvectors, so they do this much less harm than they could.
constexpr double slack = 30;
/// The top of the spectrum may gain this power of 1 / epsilon, whose square is still in range.
constexpr double unseen_gain_exponent = 2;

double log_gain(double degree, double rate) {
  return std::log(std::cosh(std::min(degree * rate, 500.0)));
}

/// A column's neighbours hold about as much of its eigenvector as its own error, and the filter
/// magnifies that. Past this degree it would drown them beyond what orthogonalization can mend.
double safe_degree(double value, double residual, double cut, double noise) {
  const double error = std::clamp(residual / std::max(value - cut, residual), noise, 1.0);
  return degree_for(std::min(drowning, slack * 1e-3 / noise) / (residual > 0 ? error : noise) + 1,
                    chebyshev_rate(cut, value));
}

}  // namespace

double SweepPlanner::choose_cut(const RitzState& state, double last_wanted, double last) {
  const double residual = state.residuals[state.wanted() - 1];
  // Within a value that repeats beyond the block the gap collapses, and a cut at the last Ritz
  // value would damp nothing. So the cut stays while it works, and otherwise closes in by steps.
  constexpr double step = 8;
  if (const double gap = last_wanted - last; gap >= distance_ / step) {
    distance_ = std::max(gap, 0.01 * residual);
  } else if (residual > 0.9 * last_residual_) {
    distance_ = std::min(distance_ / step, std::sqrt(distance_ * std::max(gap, residual)));
  } else if (residual > promised_) {
    distance_ /= step;
  }
  last_residual_ = residual;
  return std::max(last_wanted - distance_, traits_.epsilon * last_wanted);
}

Sweep SweepPlanner::plan(const RitzState& state) {
  const Index locked = state.locked, wanted = state.wanted();
  // Ritz values far below the largest active one are rounding errors.
  const double least =
      10 * traits_.epsilon * std::max(state.values[locked], traits_.epsilon * state.values[0]);
  const auto value = [&](Index j) { return std::max(state.values[j], least); };
  const double cut = choose_cut(state, value(wanted - 1), value(state.size() - 1));
  const double rate = chebyshev_rate(cut, value(wanted - 1));

  const auto needed = [&](Index j) {
    if (state.residuals[j] <= state.targets[j]) return 0.0;
    return degree_for(overshoot * state.residuals[j] / state.targets[j],
                      chebyshev_rate(cut, value(j)));
  };
  const auto safe = [&](Index first, Index end, double noise) {
    double degree = highest_degree;
    for (Index j = first; j < end; ++j) {
      degree = std::min(degree, safe_degree(value(j), state.residuals[j], cut, noise));
    }
    // Guard columns that are still rough, as after a warm start, hide values up to the wanted ones.
    if (end > wanted) {
      degree =
          std::min(degree, safe_degree(value(wanted - 1), state.residuals[wanted], cut, noise));
    }
    if (first == 0) {
      const double range = std::pow(noise, -unseen_gain_exponent);
      degree = std::min(degree, degree_for(range, chebyshev_rate(cut, state.ceiling)));
    }
    return std::max(std::floor(degree), 1.0);
  };
  // The filter cannot gain more than its own rounding errors, over the gap, let it.
  const auto useful = [&](double noise, Index top) {
    return degree_for(slack * (value(wanted - 1) - cut) / (noise * value(top)), rate);
  };
  // The step that follows a sweep takes one product, and for each row about as long as k entries.
  const double overhead = 1 + static_cast<double>(state.size() - locked) / traits_.entries_a_row;
  const auto efficiency = [&](double degree, double step_cost) {
    return log_gain(degree, rate) / ((degree - 1) * step_cost + overhead);
  };

  Sweep sweep;
  for (Index j = locked; j < wanted; ++j) {
    sweep.degree_to_go = std::max(sweep.degree_to_go, needed(j));
  }
  const double goal = std::max(std::ceil(sweep.degree_to_go), 1.0);
  double degree = std::min(goal, safe(0, state.size(), traits_.epsilon));
  if (traits_.noise > traits_.epsilon) {
    degree = std::min(degree, std::max(std::ceil(useful(traits_.noise, locked)), 2.0));
  }

  // Locked values far above the rest hold the degree down, unless they are deflated at each step.
  const double unhindered = std::min(goal, safe(locked, state.size(), traits_.epsilon));
  const double deflating_cost = traits_.is_fused ? unfused_cost : 1.2;
  if (locked > 0 && (efficiency(unhindered, deflating_cost) > efficiency(degree, 1) ||
                     safe(0, locked, traits_.epsilon) < 2)) {
    degree = unhindered;

    sweep.deflated = locked;
  }

  bool single = false;
  if (sweep.deflated == 0 && traits_.single_noise < 1e-4) {
    const double in_single = std::min({goal, safe(0, state.size(), traits_.single_noise),
                                       std::floor(useful(traits_.single_noise, 0))});
    // A sweep that finishes is worth more than its gain says.
    const double extra_sweep = in_single < goal && degree == goal ? overhead : 0;
    single = in_single >= 2 &&
             efficiency(in_single, single_cost + extra_sweep / in_single) > efficiency(degree, 1);
    if (single) degree = in_single;
  }

  // The guard columns serve later sweeps only. The last one can leave them behind, provided that
  // they have already been filtered as much as it will. If it falls short, they come along again.
  const double residual = state.residuals[wanted - 1];
  const bool is_last = !left_guards_ && degree == goal &&
                       residual * residual <= state.targets[wanted - 1] * value(wanted - 1);
  left_guards_ = is_last;
  sweep.filter.cut = cut;
  for (Index j = locked; j < (is_last ? wanted : state.size()); ++j) {
    const double own = j < wanted ? std::clamp(std::ceil(needed(j)), 1.0, degree) : degree;
    sweep.filter.values.push_back(std::max(value(j), cut));
    sweep.filter.degrees.push_back(static_cast<int>(own));
    if (single) sweep.filter.single_precision_scales.push_back(state.residuals[j]);
  }
  promised_ = residual * std::exp(-log_gain(degree, rate) / 2);
  return sweep;
}

}  // namespace gsvds::detail
