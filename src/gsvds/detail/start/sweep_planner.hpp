#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsvds/detail/gram/gram_form.hpp"

namespace gsvds::detail {

/// What is known of a block of Ritz pairs of the Gram pencil.
struct RitzState {
  std::vector<double> values;  ///< the locked ones, then the rest in descending order
  std::vector<double> residuals;
  std::vector<double> targets;  ///< for the residuals of the wanted columns, which come first
  Index locked = 0;
  double ceiling = 0;  ///< above the whole spectrum, of which the block may not have seen the top

  double sigma(Index j) const { return std::sqrt(std::max(values[j], 0.0)); }
  Index size() const { return values.size(); }
  Index wanted() const { return targets.size(); }
};

struct Sweep {
  ChebyshevFilter filter;  ///< for the first columns after the locked ones
  Index deflated = 0;      ///< how many locked columns to project out at each step
  double degree_to_go = 0;
};

/// Chooses each sweep's interval, degrees and precision from the gaps and residuals at hand.
class SweepPlanner {
 public:
  explicit SweepPlanner(FilterTraits traits) : traits_(traits) {}

  Sweep plan(const RitzState& state);

 private:
  double choose_cut(const RitzState& state, double last_wanted, double last);

  FilterTraits traits_;
  bool left_guards_ = false;  ///< the last sweep did
  double distance_ = 0;       ///< of the last cut below the last wanted value
  double last_residual_ = 0;  ///< there, before the last sweep
  double promised_ = 0;       ///< the residual that the last sweep should have left there, at worst
};

}  // namespace gsvds::detail
