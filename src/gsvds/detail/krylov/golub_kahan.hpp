#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/detail/krylov/bidiagonalization.hpp"
#include "gsvds/detail/run/accuracy.hpp"

namespace gsvds::detail {

/// Finds the largest triplets with as few products as it can, for an A that is expensive. It stops
/// at about the first step that passes the accuracy test, and leaves its basis with the pair.
template <class Scalar>
class GolubKahan {
 public:
  using Columns = Block<Scalar>;
  /// How many values are wanted, given the basis and its Ritz values. It may be more than those.
  using Count = std::function<Index(const Bidiagonalization<Scalar>&, const std::vector<double>&)>;

  enum class End {
    Converged,
    Stopped,  ///< by a limit or on request
    GaveWay,  ///< another route should now be cheaper
  };

  /// Whether the pair holds a basis from which a run for so many values can go on.
  static bool can_go_on(const PreparedPair<Scalar>& pair, Index count, double tolerance);

  GolubKahan(GramForm<Scalar>& form, const Accuracy& accuracy, SolveContext& context);

  /// Drops the basis, and begins with these right vectors, which it overwrites. They may be none.
  void begin(const Columns& start, Index count);

  /// Until the wanted triplets are accurate.
  End converge(const Count& count);

  /// The same, and until no larger value can be missing.
  End complete(Index count);

  Index wanted() const { return wanted_; }

  /// After `complete`: the width of the block, if only the run itself speaks against missed values.
  /// 0 after a search for them, and nothing without evidence.
  std::optional<Index> evidence() const { return evidence_; }

  /// The wanted triplets, or as many as there are, and their right residuals by the relation.
  std::pair<Triplets<Scalar>, Columns> triplets();

  /// For where the relation has not been confirmed.
  void discard() { form_.pair().last_basis->reset(); }

 private:
  struct State {
    Bidiagonalization<Scalar> basis;
    Index width = 1;        ///< of a step in a Krylov space
    bool is_random = true;  ///< the basis is a Krylov space of one random block
    Index found = 0;        ///< triplets, when it was last completed
    double tolerance = 0;   ///< that the solves with M were accurate enough for
    double factor_error = 0;
  };

  Bidiagonalization<Scalar>& basis() { return state_->basis; }
  Columns random_block(Index width);
  void begin_from(const Columns& start);
  void assess(const Count& count);
  std::vector<double> scaled_residuals(const DenseMatrix<Scalar>& residuals);
  Index capacity() const;
  Index room() const;
  bool advance(Index columns);
  void aim_at_residuals(Index width);
  double planned_steps(double lack, double rate, Index width) const;
  bool rules_out_missed_values() const;
  bool finds_no_missed_value(Index& steps);
  void follow_fresh_block(Index width, Index steps);

  GramForm<Scalar>& form_;
  Accuracy accuracy_;
  SolveContext& context_;
  std::shared_ptr<State> state_;
  Index wanted_ = 1;
  Svd<Scalar> ritz_;
  DenseMatrix<Scalar> residuals_;  ///< of all Ritz triplets, in the basis Q
  std::vector<double> excess_;     ///< by what factor each wanted one misses the test
  std::vector<double> lengths_;    ///< of their right vectors, once those have settled
  double worst_residual_ = 1;
  Index restarts_ = 0;
  Index steps_ = 0;
  std::optional<Index> evidence_;
};

}  // namespace gsvds::detail
