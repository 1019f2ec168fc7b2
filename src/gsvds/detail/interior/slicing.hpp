#pragma once

// Spectrum slicing: Grimes, Lewis and Simon, SIAM J. Matrix Anal. Appl. 15 (1994).

#include "gsvds/detail/interior/inertia_counts.hpp"
#include "gsvds/detail/interior/interior_lanczos.hpp"

namespace gsvds::detail {

/// The width of a block for so many values. A solve with the factor waits for memory, and takes a
/// few columns for little more than the price of one.
inline Index width_for(Index values) {
  return values > 24 ? 8 : 4;
}

/// Finds whatever the counts say is missing of a selection, slice by slice and the most wanted
/// first.
template <class Scalar>
class Slicing {
 public:
  using Columns = Block<Scalar>;

  Slicing(const PreparedPair<Scalar>& pair, ShiftedFactor<Scalar>& factor,
          InertiaCounts<Scalar>& counts, LockedTriplets<Scalar>& locked, const Accuracy& accuracy,
          SolveContext& context);

  /// The counts about the wanted values, once they show that none is missing. Otherwise the solve
  /// is to stop, or the values found `are_too_rough` to go on from, or `obstacle` says why not.
  std::optional<InertiaEvidence> complete(const Selection& selection,
                                          const std::function<bool()>& are_too_rough);

  const char* obstacle() const { return obstacle_ != nullptr ? obstacle_ : factor_.obstacle(); }

 private:
  Index ties_found(const Selection& selection, const Interval& edges) const;
  Index still_wanted(const Slice& slice, const Selection& selection) const;
  std::optional<double> place_to_split(const Slice& slice, const Selection& selection,
                                       Index wanted);
  void solve(const Slice& slice, Index wanted);
  void search_below_floor(const Slice& slice, const Selection& selection, Index wanted);
  bool add_zeros(Index count);
  void add_the_rest();

  const PreparedPair<Scalar>& pair_;
  ShiftedFactor<Scalar>& factor_;
  InertiaCounts<Scalar>& counts_;
  LockedTriplets<Scalar>& locked_;
  Accuracy accuracy_;
  SolveContext& context_;
  const char* obstacle_ = nullptr;
  Index least_width_ = 1;
  Index missing_when_split_ = 0;
};

}  // namespace gsvds::detail
