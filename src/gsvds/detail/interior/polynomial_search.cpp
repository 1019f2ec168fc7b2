#include "gsvds/detail/interior/polynomial_search.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/interior/bandpass_filter.hpp"
#include "gsvds/detail/interior/interior_lanczos.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/verify/evidence.hpp"

namespace gsvds::detail {
namespace {

/// A bell is at half its height this many deviations from its centre. The wanted values end there.
constexpr double half_height = 1.18;

/// Where a missed value would matter; nothing until enough values are found to tell.
std::optional<Interval> window_of(const Selection& selection, const std::vector<double>& found,
                                  const Accuracy& accuracy) {
  const auto [low, high] = required_range(selection, found, {}, accuracy);
  if (std::isinf(high) && !selection.interval) return std::nullopt;
  // A value at an end of an interval must not be lost to its error.
  const double share = selection.interval ? accuracy.allowed_bound(1, 1) : 0;
  return Interval{std::max(low, 0.0) * (1 - share), high * (1 + share)};
}

template <class Scalar>
double least_gain(const SpectralTransformation<Scalar>& transformation, const Interval& window) {
  return std::min(transformation.gain(window.low), transformation.gain(window.high));
}

}  // namespace

template <class Scalar>
std::optional<Interval> search_by_polynomials(const Selection& selection, double top,
                                              GramForm<Scalar>& form,
                                              LockedTriplets<Scalar>& locked,
                                              const Accuracy& accuracy, SolveContext& context) {
  const auto angle = [top](double sigma) { return BandpassFilter<Scalar>::angle(sigma, top); };
  RitzSelection aim;
  aim.expected = selection.interval ? tuning::first_guess : selection.count + 2;
  aim.most = form.pair().size();
  aim.width = 2;
  for (double deviation = tuning::first_deviation;;) {
    const auto window = window_of(selection, locked.values(), accuracy);
    if (window && window->low > window->high) return window;
    const Interval ends = window.value_or(Interval{selection.target, selection.target});
    const double half_width = (angle(ends.low) - angle(ends.high)) / 2;
    const double sharpest = std::max(half_width / half_height, tuning::least_deviation);
    deviation = std::max(deviation, sharpest);
    BandpassFilter<Scalar> transformation(form, top, angle(ends.high) + half_width, deviation);

    const double gain = least_gain(transformation, ends);
    aim.threshold = [&](const std::vector<double>& values) {
      const double least =
          window ? gain : std::abs(values[std::min<Index>(aim.expected, values.size()) - 1]);
      const auto reaching = [&](double value) { return std::abs(value) >= least; };
      locked.require_room(locked.size() +
                          2 * std::count_if(values.begin(), values.end(), reaching));
      return least;
    };
    const Index shortfalls = form.pair().metric().shortfalls();
    InteriorLanczos<Scalar> run(transformation, locked.right_vectors(0, HUGE_VAL), locked.size(),
                                accuracy, context);
    aim.restarts = 0;
    bool has_ended = run.run(aim);
    if (!has_ended && !context.limit()) {
      // Ritz values lie below the eigenvalues, so at least so many values are this near.
      const double height =
          std::abs(run.values()[std::min<Index>(aim.expected, run.values().size() - 1)]);
      const double distance = deviation * std::sqrt(2 * std::max(-std::log(height), 0.0));
      const double sharper =
          std::max({distance / half_height, sharpest, deviation / tuning::most_sharpening});
      if (sharper < tuning::worthwhile_sharpening * deviation) {
        deviation = sharper;
        continue;
      }
      aim.restarts = tuning::patient_restarts;
      has_ended = run.run(aim);
    }
    const Index before = locked.size();
    locked.add(has_ended ? run.converged_vectors() : run.first_vectors(run.selected()),
               transformation);
    if (!has_ended || form.pair().metric().shortfalls() > shortfalls) return std::nullopt;

    const auto now = window_of(selection, locked.values(), accuracy);
    const bool is_covered = window || (now && run.threshold() <= least_gain(transformation, *now));
    const auto added = indices(before, locked.size());
    const bool is_evidence =
        run.is_evidence() && !has_copies(gathered(locked.values(), added),
                                         gathered(locked.errors(), added), run.width());
    if (is_covered && is_evidence) return Interval{now->low > 0 ? now->low : below_zero, now->high};
    if (added.empty() || context.limit()) return std::nullopt;
    if (!is_evidence) aim.width = std::min(2 * aim.width, tuning::widest_block);
  }
}

GSVDS_INSTANTIATE_FUNCTION(search_by_polynomials);

}  // namespace gsvds::detail
