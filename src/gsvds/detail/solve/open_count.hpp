#pragma once

// Requests for the largest values whose number follows from the values themselves.

#include <vector>
#include "gsvds/detail/prepare/prepared_pair.hpp"
#include "gsvds/detail/verify/verifier.hpp"

namespace gsvds::detail {

/// About how many values it takes to pass below `threshold`. A search for so many goes on from the
/// basis that has shown this.
template <class Scalar>
Index count_to_threshold(const PreparedPair<Scalar>& pair, const Block<Scalar>& start,
                         double threshold, double tolerance, SolveContext& context);

/// The sum of the squares of all finite values.
struct Energy {
  double total = 0;
  bool is_estimate = false;
};

/// The fewest of these values that hold a share of the total; one more than all if they do not.
Index fewest_holding(const std::vector<double>& values, double share, double total,
                     double precision);

/// The fewest largest triplets that hold the share of the `energy` that the options ask for.
template <class Scalar>
Outcome<Scalar> find_by_energy(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                               double tolerance, Energy& energy, SolveContext& context);

}  // namespace gsvds::detail
