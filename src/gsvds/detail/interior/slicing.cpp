#include "gsvds/detail/interior/slicing.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {
namespace {

/// Keeps shifts off the round numbers that values often are.
constexpr double askew = 0.9831;
/// Bisection comes down to the uncertainty of the counts, from anywhere, in fewer steps than this.
constexpr Index most_idle_steps = 120;

}  // namespace

template <class Scalar>
Slicing<Scalar>::Slicing(const PreparedPair<Scalar>& pair, ShiftedFactor<Scalar>& factor,
                         InertiaCounts<Scalar>& counts, LockedTriplets<Scalar>& locked,
                         const Accuracy& accuracy, SolveContext& context)
    : pair_(pair),
      factor_(factor),
      counts_(counts),
      locked_(locked),
      accuracy_(accuracy),
      context_(context) {}

template <class Scalar>
std::optional<InertiaEvidence> Slicing<Scalar>::complete(
    const Selection& selection, const std::function<bool()>& are_too_rough) {
  const auto nearest = [&](const Slice& s) { return std::clamp(selection.target, s.low, s.high); };
  for (Index idle = 0; idle < most_idle_steps; ++idle) {
    const auto slices = counts_.slices();
    const Interval edges = counts_.edges(selection);
    const auto [low, high] = edges;
    std::optional<Slice> best;
    for (const Slice& slice : slices) {
      if (slice.missing == 0 || std::max(slice.low, low) >= std::min(slice.high, high)) continue;
      if (!best || selection.prefers(nearest(slice), nearest(*best))) best = slice;
    }
    if (!best) {
      const auto counts = counts_.enclosing(edges);
      const Interval needed = counts_.required(selection), sure = counts.range();
      if (needed.low > needed.high) return counts;
      const bool low_serves =
          counts.low.is_sharp(accuracy_) && covers({sure.low, HUGE_VAL}, needed);
      if (low_serves && counts.high.is_sharp(accuracy_) && covers(sure, needed)) return counts;
      // A count from further off may be less sharp than one at the edge.
      const double edge = low_serves ? high : low;
      const bool is_at_edge = edge == (low_serves ? counts.high : counts.low).shift;
      if (is_at_edge ? edge == counts_.floor() && counts_.raise_floor()
                     : counts_.cut(edge).has_value())
        continue;
      break;
    }
    if (obstacle() != nullptr || are_too_rough()) return std::nullopt;

    const Index before = locked_.size(), wanted = still_wanted(*best, selection);
    if (best->low < low || best->high > high) {
      counts_.cut(best->low < low ? low : high);
    } else if (best->missing < 0 || ties_found(selection, edges) > tuning::most_ties) {
      break;
    } else if (context_.limit() && before > 0) {
      return std::nullopt;
    } else if (pair_.size() - before <= tuning::densely_solved_values) {
      add_the_rest();
    } else if (best->high <= counts_.floor()) {
      search_below_floor(*best, selection, wanted);
    } else if (const auto place = place_to_split(*best, selection, wanted)) {
      counts_.cut(*place);
    } else {
      solve(*best, std::min(wanted, tuning::largest_slice));
    }
    if (locked_.size() > before) idle = 0;
  }
  if (obstacle() == nullptr) {
    obstacle_ = "rounding errors keep the counts from telling the values apart";
  }
  return std::nullopt;
}

template <class Scalar>
Index Slicing<Scalar>::ties_found(const Selection& selection, const Interval& edges) const {
  if (selection.interval) return 0;
  return static_cast<Index>(Selection{edges}.choose(locked_.values()).size()) - selection.count;
}

template <class Scalar>
Index Slicing<Scalar>::still_wanted(const Slice& slice, const Selection& selection) const {
  if (selection.interval) return slice.missing;
  const auto& values = locked_.values();
  const double nearest = std::clamp(selection.target, slice.low, slice.high);
  const Index better = std::count_if(values.begin(), values.end(), [&](double value) {
    return selection.prefers(value, nearest);
  });
  return std::min(std::max<Index>(selection.count - better, 1), slice.missing);
}

template <class Scalar>
std::optional<double> Slicing<Scalar>::place_to_split(const Slice& slice,
                                                      const Selection& selection, Index wanted) {
  const auto [low, high, missing] = slice;
  if (std::isinf(high))
    return askew * (low > 0 ? tuning::bracketing_stride * low : accuracy_.scale());
  if (low < 0) return std::max(askew * high / tuning::bracketing_stride, counts_.floor());
  if (high > tuning::widest_slice_ratio * low) return askew * std::sqrt(low * high);

  constexpr double uncertainties_in_a_slice = 100;
  const Index tolerated = std::min(2 * wanted + tuning::spare_values, tuning::largest_slice);
  if (missing <= tolerated ||
      high - low < uncertainties_in_a_slice * counts_.uncertainty(high) * high) {
    return std::nullopt;
  }
  // By their number the values are taken to lie evenly, unless the last such cut took off none.
  const bool was_futile = std::exchange(missing_when_split_, missing) == missing;
  const bool holds_target = selection.target > low && selection.target < high;
  const double pieces =
      was_futile || holds_target ? 2 : std::ceil(missing / (tuning::slice_fullness * tolerated));
  const double step = askew * (high - low) / pieces;
  return selection.target >= high ? high - step : low + step;
}

/// The shift is midway in the squares, so that the transformation is as strong at both ends. Its
/// count splits the slice, should that take another attempt.
template <class Scalar>
void Slicing<Scalar>::solve(const Slice& slice, Index wanted) {
  const auto [low, high, missing] = slice;
  const double shift = std::hypot(low, high) / std::sqrt(2.0);
  if (!counts_.cut(shift)) return;
  const double uncertainty = counts_.uncertainty(shift) * high;
  const double gain = std::min(factor_.gain(low - uncertainty), factor_.gain(high + uncertainty));
  constexpr double neighbourhood = 0.05;
  const double margin = 4 * uncertainty + neighbourhood * (high - low);

  RitzSelection aim;
  aim.threshold = [gain](const auto& /*values*/) { return gain; };
  aim.expected = aim.most = missing <= tuning::largest_slice ? missing : wanted;
  aim.is_counted = true;
  aim.width = std::max(width_for(aim.expected), least_width_);
  aim.restarts = tuning::restarts_a_slice;
  const Index before = locked_.size();
  Columns vectors;
  {
    InteriorLanczos<Scalar> run(factor_, locked_.right_vectors(low - margin, high + margin), before,
                                accuracy_, context_);
    const bool has_ended = run.run(aim);
    vectors =
        !has_ended && context_.limit() ? run.first_vectors(aim.expected) : run.converged_vectors();
    if (has_ended && vectors.cols() < aim.expected) {
      least_width_ = std::min(2 * aim.width, tuning::widest_slice_block);  // the rest are copies
    }
  }
  if (!locked_.add(vectors, factor_) && !context_.limit() && factor_.take_more_care()) {
    locked_.keep(before);
  }
}

/// The values there are zeros as a rule. A lower floor is for where they are not, or where many
/// would have to be found only to show that.
template <class Scalar>
void Slicing<Scalar>::search_below_floor(const Slice& slice, const Selection& selection,
                                         Index wanted) {
  const Interval needed = counts_.required(selection);
  const bool needs_all = needed.low < 0 && needed.high >= slice.high;
  if (!needs_all && slice.missing > tuning::largest_slice && counts_.lower_floor()) return;
  const Index before = locked_.size();
  if (add_zeros(std::min(needs_all ? wanted : slice.missing, tuning::largest_slice)) ||
      context_.limit()) {
    return;
  }
  if (counts_.lower_floor()) {
    locked_.keep(before);
  } else {
    obstacle_ = "rounding errors keep the counts from telling the smallest values apart";
  }
}

/// The left and the right vectors of zero values have nothing to do with each other. False unless
/// the triplets are accurate.
template <class Scalar>
bool Slicing<Scalar>::add_zeros(Index count) {
  if (!counts_.cut(counts_.floor())) return false;
  constexpr int rounds = 3;
  const auto source = [&](const Columns& u, const Columns& w) {
    u.fill_random(context_.next_seed());
    w.fill_random(context_.next_seed());
    for (int round = 0; round < rounds; ++round) {
      locked_.orthonormalize(count);
      factor_.iterate_apart(u, w);
    }
  };
  return locked_.add(count, source, &factor_);
}

template <class Scalar>
void Slicing<Scalar>::add_the_rest() {
  const Index count = pair_.size() - locked_.size();
  const auto source = [&](const Columns& u, const Columns& w) {
    u.fill_random(context_.next_seed());
    w.fill_random(context_.next_seed());
    locked_.orthonormalize(count);
    if (pair_.is_wide()) {
      pair_.a.apply_adjoint(u, w);
      pair_.metric().solve_fully(w, w);
    } else {
      pair_.a.apply(w, u);
    }
  };
  locked_.add(count, source, nullptr);
}

GSVDS_INSTANTIATE(class Slicing);

}  // namespace gsvds::detail
