#pragma once

#include <map>
#include <optional>
#include <vector>

#include "gsvds/detail/interior/locked_triplets.hpp"
#include "gsvds/detail/interior/shifted_factor.hpp"

namespace gsvds::detail {

/// The values above `low` and up to `high`.
struct Slice {
  double low = 0;
  double high = 0;
  Index missing = 0;  ///< counted, but not found; negative if the count is wrong
};

/// The inertia counts made so far. They cut the spectrum into slices, and tell how many values of
/// each are still to be found.
template <class Scalar>
class InertiaCounts {
 public:
  InertiaCounts(const Pair<Scalar>& pair, ShiftedFactor<Scalar>& factor,
                const LockedTriplets<Scalar>& locked, const Accuracy& accuracy);

  /// Counts below this are not made: the values there are found all together, as zeros are.
  double floor() const { return floor_; }
  /// Moves the floor down to a few roundings, if a count there is sharp. False unless it has moved.
  bool lower_floor();
  /// For where the count at the floor is not sharp. False once it is no longer near zero.
  bool raise_floor();
  /// Counts above this are not made. It need not bound the values.
  void set_ceiling(double ceiling) { ceiling_ = ceiling; }

  /// Moves the factor there, and returns how many values lie above.
  std::optional<Index> cut(double shift);
  /// The same, but without a factorization where that is known.
  std::optional<Index> above(double shift);

  /// By what share of a shift the counts near it may be off.
  double uncertainty(double shift) const;

  /// Where to count so as to cover the wanted values, given those found: clear of all of them.
  /// They cross if there is nothing to cover.
  Interval edges(const Selection& selection) const;

  /// Where no value may be missing, given those found.
  Interval required(const Selection& selection) const;

  /// The nearest counts at or beyond the edges.
  InertiaEvidence enclosing(const Interval& edges) const;

  /// Ascending. A count too near to a value that was found is dropped first.
  std::vector<Slice> slices();

 private:
  double reach(Index j, double shift, double doubt) const;
  double clear_of_values(double edge, double direction) const;
  double edge_beyond(double end, double direction) const;

  ShiftedFactor<Scalar>& factor_;
  const LockedTriplets<Scalar>& locked_;
  Accuracy accuracy_;
  double floor_;
  double highest_floor_;
  bool may_lower_floor_ = true;
  double ceiling_ = HUGE_VAL;
  std::map<double, InertiaCount> cuts_;
  std::map<double, double> doubts_;  ///< also of the cuts that were dropped
};

}  // namespace gsvds::detail
