#pragma once

#include <cmath>

#include "gsvds/detail/solve/anywhere.hpp"
#include "gsvds/detail/solve/null_space.hpp"

namespace gsvds::detail {

/// Reduces a request to one on a scaled pair whose second matrix has full column
/// rank, and takes the answer back. For the smallest triplets, A and B change places.
template <class Scalar>
class StandardProblem {
 public:
  using Columns = Block<Scalar>;

  StandardProblem(const Request<Scalar>& request, double tolerance, SolveContext& context);

  /// In terms of the caller's pair.
  Outcome<Scalar> solve();

  Index infinite_values() const { return infinite_values_; }
  Index zero_values() const { return swapped_ ? ordered_.null_space.size() : 0; }
  Index common_null_dimension() const { return ordered_.common.size(); }
  std::string gram_solver() const { return inverse_->name(); }

 private:
  void prepare();
  void require_enough_values();
  /// The caller's values are 2 to this power times those of the scaled pair.
  int exponent() const { return std::ilogb(given_.b.scale) - std::ilogb(given_.a.scale); }
  Selection selection() const;
  Outcome<Scalar> solve_at_an_end();
  Triplets<Scalar> swap_back(const Triplets<Scalar>& dual);
  void unscale(Outcome<Scalar>& outcome) const;

  Request<Scalar> request_;
  double tolerance_;
  SolveContext& context_;
  bool swapped_;
  Pair<Scalar> given_;    ///< scaled
  Pair<Scalar> ordered_;  ///< and swapped, for the smallest; without its infinite values
  std::optional<GramInverse<Scalar>> inverse_;
  Index infinite_values_ = 0;
};

}  // namespace gsvds::detail
