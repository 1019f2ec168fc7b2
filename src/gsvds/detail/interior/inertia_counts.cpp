#include "gsvds/detail/interior/inertia_counts.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {
namespace {

constexpr double most_uncertainty = 0.1;

}  // namespace

template <class Scalar>
InertiaCounts<Scalar>::InertiaCounts(const Pair<Scalar>& pair, ShiftedFactor<Scalar>& factor,
                                     const LockedTriplets<Scalar>& locked, const Accuracy& accuracy)
    : factor_(factor), locked_(locked), accuracy_(accuracy) {
  const double scale = accuracy.scale();
  floor_ = std::max(error_analysis::roundings_to_floor * epsilon<double> * scale,
                    accuracy.zero_level(scale));
  highest_floor_ = std::sqrt(epsilon<Scalar>) * scale;
  if (pair.a.weight) {
    floor_ = std::max(floor_, error_analysis::floor_of_a_square * scale);
    highest_floor_ = std::pow(tuning::uncertainty_step, 2) * floor_;
  }
  cuts_[below_zero] = {below_zero, pair.size(), 0};
  cuts_[HUGE_VAL] = {HUGE_VAL, 0, 0};
}

template <class Scalar>
bool InertiaCounts<Scalar>::lower_floor() {
  const double lower = error_analysis::lowest_floor * accuracy_.zero_level(accuracy_.scale());
  if (!std::exchange(may_lower_floor_, false) || lower >= floor_ || !cut(lower)) return false;
  if (!cuts_[lower].is_sharp(accuracy_)) {
    cuts_.erase(lower);
    return false;
  }
  floor_ = lower;
  return true;
}

template <class Scalar>
bool InertiaCounts<Scalar>::raise_floor() {
  if (floor_ > highest_floor_) return false;
  cuts_.erase(floor_);
  floor_ *= tuning::uncertainty_step;
  return true;
}

template <class Scalar>
std::optional<Index> InertiaCounts<Scalar>::cut(double shift) {
  const auto count = factor_.move_to(shift);
  if (!count) return std::nullopt;
  cuts_[shift] = *count;
  doubts_[shift] = count->doubt;
  return count->above;
}

template <class Scalar>
std::optional<Index> InertiaCounts<Scalar>::above(double shift) {
  const auto known = cuts_.find(shift);
  return known != cuts_.end() ? known->second.above : cut(shift);
}

template <class Scalar>
double InertiaCounts<Scalar>::uncertainty(double shift) const {
  double found = std::min(tuning::usual_uncertainty, accuracy_.allowed_bound(1, 1) / 2);
  for (const auto& [place, doubt] : doubts_) {
    while (place > shift / 2 && place < 2 * shift && found < std::min(doubt, most_uncertainty)) {
      found *= tuning::uncertainty_step;
    }
  }
  return std::min(found, most_uncertainty);
}

/// How near to value j a count leaves it open on which side that lies.
template <class Scalar>
double InertiaCounts<Scalar>::reach(Index j, double shift, double doubt) const {
  return error_analysis::clustered_bounds * locked_.errors()[j] +
         (std::min(doubt, most_uncertainty) + 2 * epsilon<Scalar>)*shift;
}

template <class Scalar>
double InertiaCounts<Scalar>::clear_of_values(double edge, double direction) const {
  if (edge <= 0 || std::isinf(edge)) return edge;
  const auto& values = locked_.values();
  auto order = indices(values.size());
  std::sort(order.begin(), order.end(),
            [&](Index i, Index j) { return direction * values[i] < direction * values[j]; });
  const double doubt = uncertainty(edge);
  constexpr double to_spare = 1.25;
  for (const Index j : order) {
    const double distance = to_spare * reach(j, edge, doubt);
    if (std::abs(values[j] - edge) < distance) edge = values[j] + direction * distance;
  }
  return edge;
}

/// The nearest place beyond an end for a count that takes in every value up to that end.
template <class Scalar>
double InertiaCounts<Scalar>::edge_beyond(double end, double direction) const {
  const double edge = clear_of_values(end * (1 + direction * 2 * uncertainty(end)), direction);
  return edge >= floor_ ? edge : direction > 0 ? floor_ : below_zero;
}

template <class Scalar>
Interval InertiaCounts<Scalar>::required(const Selection& selection) const {
  return required_range(selection, locked_.values(), locked_.errors(), accuracy_,
                        error_analysis::ties_of_a_count);
}

// An interval's edges lie outside it, so that a value at an end is found. Those about a target lie
// inside the last wanted value where they can, since its ties then need not be found.
template <class Scalar>
Interval InertiaCounts<Scalar>::edges(const Selection& selection) const {
  const Interval needed = required(selection);
  if (needed.low > needed.high) return needed;
  const Interval window = selection.window(locked_.values());
  double low = edge_beyond(window.low, -1), high = edge_beyond(window.high, 1);
  if (!selection.interval) {
    const auto near = required_range(selection, locked_.values(), locked_.errors(), accuracy_);
    const double inner_low = clear_of_values(std::max(near.low, floor_), 1);
    const double inner_high = clear_of_values(near.high, -1);
    if (inner_low * (1 + uncertainty(inner_low)) <= needed.low) low = inner_low;
    if (inner_high * (1 - uncertainty(inner_high)) >= needed.high && inner_high >= floor_) {
      high = inner_high;
    }
  }
  return {std::min(low, std::max(ceiling_, floor_)), high > ceiling_ ? HUGE_VAL : high};
}

template <class Scalar>
InertiaEvidence InertiaCounts<Scalar>::enclosing(const Interval& edges) const {
  if (edges.low > edges.high) return {cuts_.at(HUGE_VAL), cuts_.at(HUGE_VAL)};
  return {std::prev(cuts_.upper_bound(edges.low))->second, cuts_.lower_bound(edges.high)->second};
}

template <class Scalar>
std::vector<Slice> InertiaCounts<Scalar>::slices() {
  const auto& values = locked_.values();
  const auto all = indices(values.size());
  for (auto cut = std::next(cuts_.begin()); std::isfinite(cut->first);) {
    const bool is_open = std::any_of(all.begin(), all.end(), [&](Index j) {
      return std::abs(values[j] - cut->first) <= reach(j, cut->first, cut->second.doubt);
    });
    if (is_open && cut->first <= floor_) floor_ *= tuning::uncertainty_step;
    cut = is_open ? cuts_.erase(cut) : std::next(cut);
  }

  std::vector<Slice> found;
  for (auto low = cuts_.begin(), high = std::next(low); high != cuts_.end(); low = high++) {
    const Index inside = std::count_if(values.begin(), values.end(), [&](double value) {
      return value > low->first && value <= high->first;
    });
    found.push_back({low->first, high->first, low->second.above - high->second.above - inside});
  }
  return found;
}

GSVDS_INSTANTIATE(class InertiaCounts);

}  // namespace gsvds::detail
