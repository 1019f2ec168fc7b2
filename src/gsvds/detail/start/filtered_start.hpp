#pragma once

#include "gsvds/detail/gram/gram_form.hpp"
#include "gsvds/detail/run/accuracy.hpp"
#include "gsvds/detail/start/sweep_planner.hpp"

namespace gsvds::detail {

/// Chebyshev-filtered subspace iteration on the Gram pencil. It holds two blocks of n rows and does
/// a fraction of LOBPCG's dense work, and what it finds usually meets the stopping test at the
/// first structure-preserving Rayleigh-Ritz step. Where squaring costs it accuracy, it stops, and
/// LOBPCG goes on from there.
template <class Scalar>
class FilteredStart {
 public:
  using Columns = Block<Scalar>;

  /// The block may grow to `largest_block` columns.
  FilteredStart(GramForm<Scalar>& form, const Accuracy& accuracy, Index largest_block,
                SolveContext& context);

  /// Takes over `block`, whose first `given` columns are a start. Returns right vectors, the most
  /// wanted first.
  Columns run(Columns block, Index given);

  /// How many of them hold the wanted triplets if all went well; zero if not.
  Index converged() const { return converged_; }

 private:
  double find_ceiling();
  Columns weighed(Index first, Index count) const;
  void weigh(Index first, Index count);
  void randomize(Index first);
  void rayleigh_ritz(Index count);
  void measure(Index count);
  void lock_and_aim();
  double scaled_residual(Index j) const;
  double target(Index j) const;
  bool should_stop();
  void apply(const Sweep& sweep);
  void grow();

  GramForm<Scalar>& form_;
  Accuracy accuracy_;
  Index largest_block_;
  SolveContext& context_;
  Columns vectors_;
  Columns weighed_;  ///< the metric times the vectors, where there is one
  Columns residuals_;
  Scratch<Scalar> scratch_;
  RitzState state_;
  StagnationWatch watch_{epsilon<Scalar>};
  Index converged_ = 0;
};

}  // namespace gsvds::detail
