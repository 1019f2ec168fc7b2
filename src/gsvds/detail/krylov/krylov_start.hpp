#pragma once

#include <vector>

#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/krylov/lanczos_driver.hpp"
#include "gsvds/detail/krylov/ritz_goals.hpp"
#include "gsvds/detail/krylov/shifted_inverse.hpp"
#include "gsvds/detail/prepare/gram_form.hpp"

namespace gsvds::detail {

/// What a start has shown of the spectrum.
struct RitzValues {
  /// The wanted values, descending, if it found them all and no sign of others. Otherwise empty.
  std::vector<double> wanted;
  double gap = 0;  ///< from the last to the next, relative to it, in squares
  /// The width of the block, if nothing but the run itself speaks against others. Otherwise 0.
  Index width = 0;
  bool are_graded = false;  ///< it has ended early, since their squares cannot be told apart
};

/// Block Lanczos on a function of the Gram operator. What it finds usually meets the stopping
/// test at the first structure-preserving Rayleigh-Ritz step; otherwise LOBPCG goes on from there.
///
/// It works in runs, each beside the vectors that earlier ones locked. One is the rule. Another
/// follows for values far below the largest, for a better filter, or where a value was missed.
template <class Scalar>
class KrylovStart final : LanczosRun<Scalar> {
 public:
  using Columns = Block<Scalar>;

  /// The basis may grow to what a block of `largest_block` columns would take. Unless it
  /// `must_search` for missed values, a run that leaves no room for them is enough.
  KrylovStart(GramForm<Scalar>& form, Index count, const Accuracy& accuracy, Index largest_block,
              bool must_search, SolveContext& context);

  /// Fills `block` with right vectors, the most wanted first. Its first `given` columns are a
  /// start.
  /// If it `may_give_way`, it does so at values too graded for one run.
  RitzValues fill(const Columns& block, Index given, bool may_give_way);

 private:
  using End = typename LanczosRun<Scalar>::End;
  enum class Finding { Complete, CompleteByItself, Missed, Incomplete, Stopped };

  Finding run(const Columns& start, bool is_random);
  void transform(const Columns& x, const Columns& y) override;
  Index steps_to_next_check() override;
  bool is_due_early(Index steps) override;
  std::optional<End> check_convergence(Index steps) override;
  bool make_room(Index& restarts) override;
  void expect_steps(double steps);
  bool relaxes_solves() const;
  RitzStatus assess(const RitzPairs<Scalar>& ritz) const;
  bool should_refilter(Index restarts);
  bool rules_out_missed_values() const;
  bool finds_no_missed_value();

  void apply(const Columns& x, const Columns& y);
  Columns random_block();
  Columns blend(const Columns& vectors, const DenseMatrix<Scalar>& weights);
  std::vector<double> merged_values(Index count) const;
  void lock(Index count);
  Index room(Index capacity) const;

  GramForm<Scalar>& form_;
  SolveContext& context_;
  Index count_;  ///< of the wanted values
  double tolerance_;
  RitzGoals goals_;
  CostModel costs_;
  BlockLanczos<Scalar> lanczos_;
  ShiftedInverse<Scalar> inverse_;
  Index largest_block_;
  bool must_search_;
  bool may_give_way_ = false;
  Index block_size_ = 0;
  Index width_;
  Index capacity_;
  RationalFilter filter_;
  double product_error_ = 0;  ///< that the next step may have
  Index steps_ = 0;
  double planned_steps_ = 0;  ///< until the next check
  bool has_trend_ = false;    ///< the last check saw all wanted values
  StagnationWatch watch_{epsilon<Scalar>};
  Index failed_filters_ = 0;
  std::vector<double> locked_;  ///< values, descending
  RitzPairs<Scalar> ritz_;
  RitzStatus now_;
};

}  // namespace gsvds::detail
