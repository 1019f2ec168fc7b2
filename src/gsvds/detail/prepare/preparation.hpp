#pragma once

#include <any>
#include <optional>
#include <string>
#include <tuple>

#include "gsvds/detail/prepare/fingerprint.hpp"
#include "gsvds/detail/prepare/prepared_pair.hpp"

namespace gsvds::detail {

/// The first step of a solve: scales the operands, sets up the solves with M, and takes out the
/// null spaces. Each part is made when it is first needed, and kept until what it depends on
/// changes.
template <class Scalar>
class Preparation {
 public:
  explicit Preparation(SolveContext& context) : context_(context) {}
  Preparation(const Preparation&) = delete;
  Preparation& operator=(const Preparation&) = delete;

  /// Takes the request of the next solve, and drops all that does not hold for it. Unless the parts
  /// `are_kept` for a further solve, nothing is recorded to compare that with. False if A or B is
  /// not what it was. Collective.
  bool begin(const Request<Scalar>& request, bool are_kept);

  /// Drops all that depends on the values of one operand.
  void forget(Side side);

  /// Drops what a route that was cut short may have left half made.
  void forget_metric() {
    pair_.reset();
    metric_.reset();
  }

  /// Notes the rank of the weight of the prepared pair's A, which a route has come upon.
  void set_rank_of_weight(Index rank);

  /// Scaled, and in the caller's order.
  const Pair<Scalar>& operands();

  const PreparedPair<Scalar>& pair();

  bool has_pair() const { return pair_.has_value(); }
  /// Of the factor of M; 0 while there is none.
  double factor_entries() const {
    return metric_ && metric_->factor() ? metric_->factor()->entries : 0;
  }

 private:
  /// The options that decide how the operands are stored and solved with.
  using Settings = std::tuple<Which, GramSolver, GramPreconditioner, Preconditioner, std::string,
                              bool, bool, bool>;

  struct Part {
    std::optional<ScaledOperator<Scalar>> scaled;
    OperandRecord<Scalar> record;
    OperandRecord<Scalar> weight_record;
    std::optional<Index> nullity;
    std::any analysis;  ///< of its factor's pattern, which outlives the values
    Index seeds = 0;    ///< that were drawn for it
  };

  Settings settings() const;
  Side solved_with() const;
  Part& part(Side side) { return side == Side::A ? a_ : b_; }
  Operand<Scalar>& operand(Side side) { return side == Side::A ? request_.a : request_.b; }
  bool is_unchanged(Side side);
  std::shared_ptr<const Operand<Scalar>> own_inverse() const;
  bool has_same_aids() const;
  void set_up_metric(const ScaledOperator<Scalar>& b);
  void count_values(PreparedPair<Scalar>& pair);

  SolveContext& context_;
  Request<Scalar> request_;
  bool are_kept_ = false;
  std::optional<Settings> settings_;
  Part a_;
  Part b_;
  Pair<Scalar> operands_;
  bool has_drawn_for_operands_ = false;

  std::shared_ptr<Metric<Scalar>> metric_;
  Fingerprint<Scalar> gram_inverse_;
  Fingerprint<Scalar> own_inverse_;
  Block<Scalar> null_space_;  ///< a copy of the caller's
  Index metric_seeds_ = 0;

  std::optional<PreparedPair<Scalar>> pair_;
  Index pair_seeds_ = 0;
  std::shared_ptr<PencilAnalysis<Scalar>> pencil_analysis_ =
      std::make_shared<PencilAnalysis<Scalar>>();
};

}  // namespace gsvds::detail
