#pragma once

#include "gsvds/detail/driver.hpp"
#include "gsvds/detail/null_space.hpp"

namespace gsvds::detail {

/// Reduces a request to the largest triplets of a scaled pair whose second matrix has full column
/// rank, and takes the answer back. For the smallest triplets, A and B change places.
template <class Scalar>
class Reduction {
 public:
  using Columns = Block<Scalar>;

  Reduction(const Request<Scalar>& request, double tolerance, Journal& journal);

  /// In terms of the caller's pair.
  Outcome<Scalar> solve();

  Index infinite_values() const { return infinite_values_; }
  Index zero_values() const { return swapped_ ? nullity_ : 0; }
  std::string gram_solver() const { return inverse_->name(); }

 private:
  void prepare();
  void require_enough_values();
  Triplets<Scalar> lift(const Triplets<Scalar>& reduced, Meter<Scalar>& meter);
  Triplets<Scalar> swap_back(Triplets<Scalar> dual, Meter<Scalar>& meter);
  void unscale(Outcome<Scalar>& outcome) const;

  Request<Scalar> request_;
  double tolerance_;
  Journal& journal_;
  bool swapped_;
  Pair<Scalar> given_;    ///< scaled
  Pair<Scalar> ordered_;  ///< and swapped, for the smallest
  std::optional<GramInverse<Scalar>> inverse_;
  std::optional<NullSpace<Scalar>> null_space_;
  Index nullity_ = 0;
  Index infinite_values_ = 0;
};

}  // namespace gsvds::detail
