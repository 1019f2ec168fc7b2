#pragma once

// Options::rank_tolerance: the directions that are nearly null are found, and then made null.

#include "gsvds/detail/backend/request.hpp"

namespace gsvds::detail {

template <class Scalar>
struct Truncation {
  /// With B (I - Z Z^H) and A (I - C C^H), where Z spans the right singular vectors of B up to the
  /// tolerance, and C the part of that space on which A is as small. For the smallest values, A and
  /// B change places. It is the given request where that changes nothing.
  Request<Scalar> request;
  Summary search;  ///< for Z

  static Truncation of(const Request<Scalar>& given);

  /// Adds the cost of the search, and says what was made null.
  void amend(Summary& summary) const;
};

}  // namespace gsvds::detail
