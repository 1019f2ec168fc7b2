#pragma once

#include "gsvds/detail/lobpcg/stopping_test.hpp"
#include "gsvds/detail/solve/null_space.hpp"

namespace gsvds::detail {

/// Reduces a request to the largest triplets of a scaled pair whose second matrix has full column
/// rank, and takes the answer back. For the smallest triplets, A and B change places.
template <class Scalar>
class StandardProblem {
 public:
  using Columns = Block<Scalar>;

  StandardProblem(const Request<Scalar>& request, double tolerance, SolveContext& context);

  /// In terms of the caller's pair.
  Outcome<Scalar> solve();

  Index infinite_values() const { return infinite_values_; }
  Index zero_values() const { return swapped_ ? nullity_ : 0; }
  std::string gram_solver() const { return inverse_->name(); }

 private:
  void prepare();
  void require_enough_values();
  Triplets<Scalar> swap_back(const Triplets<Scalar>& dual);
  void unscale(Outcome<Scalar>& outcome) const;

  Request<Scalar> request_;
  double tolerance_;
  SolveContext& context_;
  bool swapped_;
  Pair<Scalar> given_;    ///< scaled
  Pair<Scalar> ordered_;  ///< and swapped, for the smallest; without its infinite values
  std::optional<GramInverse<Scalar>> inverse_;
  Index nullity_ = 0;
  Index infinite_values_ = 0;
};

}  // namespace gsvds::detail
