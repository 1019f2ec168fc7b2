#include "gsvds/detail/prepare/preparation.hpp"

#include <algorithm>
#include <utility>

#include "gsvds/detail/null_space/deflation.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// Makes a part unless it `is_made`. Either way the same seeds are used up, so that a solve gives
/// the same result whether or not its parts were kept.
template <class Make>
void make_once(bool is_made, Index& seeds, SolveContext& context, const Make& make) {
  if (is_made) return context.skip_seeds(seeds);
  const Index before = context.seeds_drawn();
  make();
  seeds = context.seeds_drawn() - before;
}

}  // namespace

template <class Scalar>
bool Preparation<Scalar>::begin(const Request<Scalar>& request, bool are_kept) {
  const SolveContext::Timer timer(context_, &Timings::setup);
  request_ = request;
  are_kept_ = are_kept;
  has_drawn_for_operands_ = false;
  const bool has_same_settings = std::exchange(settings_, settings()) == settings();
  request_.start = {};  // it would be kept alive for nothing
  for (const Side side : {Side::A, Side::B}) {
    if (!has_same_settings || !is_unchanged(side)) forget(side);
  }
  if (metric_ && !has_same_aids()) {
    pair_.reset();
    metric_.reset();
  }
  if (metric_) metric_->precondition_fully(false);
  return a_.scaled && b_.scaled;
}

template <class Scalar>
void Preparation<Scalar>::forget(Side side) {
  pair_.reset();
  operands_ = {};
  if (side == solved_with()) metric_.reset();
  part(side) = {{}, {}, {}, {}, std::move(part(side).analysis)};
}

template <class Scalar>
void Preparation<Scalar>::set_rank_of_weight(Index rank) {
  const Side side = solved_with() == Side::A ? Side::B : Side::A;
  auto& scaled = part(side).scaled.value();
  if (rank >= scaled.range_dimension()) {
    throw BeyondRoute(text("rounding errors hide the rank of ", scaled.weight->name));
  }
  scaled = with_rank(scaled, rank);
  has_drawn_for_operands_ = false;
  pair_.reset();
}

/// The products of the comparison count too.
template <class Scalar>
bool Preparation<Scalar>::is_unchanged(Side side) {
  const auto& [scaled, record, weight_record, nullity, analysis, seeds] = part(side);
  const auto& weight = operand(side).weight;
  if (scaled && scaled->has_rough_norm && !reaches_the_top(request_.options)) return false;
  return scaled && !weight == !scaled->weight && record.matches(operand(side), *scaled->count) &&
         (!weight || weight_record.matches(*weight, *scaled->weight->count));
}

template <class Scalar>
auto Preparation<Scalar>::settings() const -> Settings {
  const Options& options = request_.options;
  const Side side = solved_with();
  return {options.which,
          options.gram_solver,
          options.gram_preconditioner,
          options.preconditioner,
          options.direct_solver,
          names_preconditioner(request_),
          options.hermitian,
          is_worth_reading(side == Side::A ? request_.a : request_.b, options)};
}

template <class Scalar>
Side Preparation<Scalar>::solved_with() const {
  return request_.options.which == Which::Smallest ? Side::A : Side::B;
}

/// The caller's inverse of what is solved with, if any.
template <class Scalar>
std::shared_ptr<const Operand<Scalar>> Preparation<Scalar>::own_inverse() const {
  return solved_with() == Side::A ? request_.a_inverse : request_.right_weight_inverse;
}

template <class Scalar>
bool Preparation<Scalar>::has_same_aids() const {
  const Block<Scalar>& basis = request_.null_space;
  return gram_inverse_.matches(request_.gram_inverse) &&
         own_inverse_.matches(own_inverse() ? own_inverse()->apply : nullptr) &&
         basis.cols() == null_space_.cols() &&
         (basis.empty() || Fingerprint<Scalar>::are_equal(basis, null_space_.clone()));
}

template <class Scalar>
const Pair<Scalar>& Preparation<Scalar>::operands() {
  if (std::exchange(has_drawn_for_operands_, true)) return operands_;
  const SolveContext::Timer timer(context_, &Timings::setup);
  for (const Side side : {Side::A, Side::B}) {
    Part& kept = part(side);
    make_once(kept.scaled.has_value(), kept.seeds, context_, [&] {
      auto& weight = operand(side).weight;
      if (are_kept_) kept.record.copy_borrowed_entries(operand(side));
      if (are_kept_ && weight) {
        const auto copy = std::make_shared<Operand<Scalar>>(*weight);
        kept.weight_record.copy_borrowed_entries(*copy);
        weight = copy;
      }
      kept.scaled = ScaledOperator<Scalar>::of(request_, side, context_);
      if (are_kept_) kept.record.record(operand(side), *kept.scaled->count);
      if (are_kept_ && weight) kept.weight_record.record(*weight, *kept.scaled->weight->count);
    });
    if (kept.scaled) (side == Side::A ? operands_.a : operands_.b) = *kept.scaled;
  }
  return operands_;
}

template <class Scalar>
const PreparedPair<Scalar>& Preparation<Scalar>::pair() {
  const Pair<Scalar>& given = operands();
  const SolveContext::Timer timer(context_, &Timings::setup);
  const bool is_swapped = solved_with() == Side::A;
  if (given.b.norm == 0) throw BeyondRoute("B is zero, so every value is infinite");
  if (given.a.norm == 0 && is_swapped) throw InvalidInput("A is zero, so no value is positive");
  Pair<Scalar> ordered = given;
  if (is_swapped) std::swap(ordered.a, ordered.b);
  make_once(metric_ != nullptr, metric_seeds_, context_, [&] { set_up_metric(ordered.b); });

  make_once(pair_.has_value(), pair_seeds_, context_, [&] {
    const auto& factor = metric_->factor();
    PreparedPair<Scalar> pair;
    static_cast<Pair<Scalar>&>(pair) =
        factor ? Deflation<Scalar>::by_factor(ordered, *factor, *request_.toolbox, ordered.b.name,
                                              context_)
               : Deflation<Scalar>::by_basis(ordered, metric_->null_space(), context_);
    pair.given = given;
    pair.is_swapped = is_swapped;
    pair.toolbox = request_.toolbox;
    pair.right_metric = metric_;
    pair.pencil_analysis = pencil_analysis_;
    count_values(pair);
    pair_ = std::move(pair);
  });
  return pair_.value();
}

template <class Scalar>
void Preparation<Scalar>::set_up_metric(const ScaledOperator<Scalar>& b) {
  Request<Scalar> request = request_;
  // These call the functions of the present request, which are for the pair before scaling.
  const auto unscale = [scale = b.scale](const Block<Scalar>& y, int sides) {
    for (int side = 0; side < sides && scale != 1; ++side)
      y.scale(static_cast<Real<Scalar>>(1 / scale));
  };
  if (request.gram_inverse) {
    request.gram_inverse = [this, unscale](const auto& x, const auto& y) {
      request_.gram_inverse(x, y);
      unscale(y, 2);
    };
  }
  request.a_inverse = request.right_weight_inverse = nullptr;
  if (own_inverse()) {
    const auto inverse = std::make_shared<Operand<Scalar>>();
    const int sides = solved_with() == Side::A ? 1 : 2;
    inverse->apply = [this, unscale, sides](const auto& x, const auto& y) {
      own_inverse()->apply(x, y);
      unscale(y, sides);
    };
    inverse->apply_adjoint = [this, unscale, sides](const auto& x, const auto& y) {
      own_inverse()->apply_adjoint(x, y);
      unscale(y, sides);
    };
    (solved_with() == Side::A ? request.a_inverse : request.right_weight_inverse) = inverse;
  }
  const auto basis = Deflation<Scalar>::basis_from(request.null_space, b, context_);
  auto metric = std::make_shared<Metric<Scalar>>(
      b, basis, request, are_kept_ ? &part(solved_with()).analysis : nullptr, context_);

  const Index nullity = metric->nullity();
  if (b.range.rows() + nullity < b.domain.rows()) {
    const char* name = b.name;
    throw BeyondRoute(text(name, " is ", b.range.rows(), " by ", b.domain.rows(),
                           ", so it has a null space of dimension ",
                           b.domain.rows() - b.range.rows(), " or more, and ", nullity,
                           " of it is known. Finding it takes the entries of ", name,
                           " and CHOLMOD; otherwise give a basis of it"));
  }
  metric_ = std::move(metric);
  if (!are_kept_) return;
  gram_inverse_ = {request_.gram_inverse, b.domain, b.domain};
  own_inverse_ = {own_inverse() ? own_inverse()->apply : nullptr, b.domain, b.domain};
  null_space_ = request.null_space.empty() ? Block<Scalar>() : request.null_space.clone();
}

template <class Scalar>
void Preparation<Scalar>::count_values(PreparedPair<Scalar>& pair) {
  pair.available = pair.size();
  pair.infinite_values = pair.null_space.size();
  if (!pair.is_swapped) return;
  const ScaledOperator<Scalar>& b = pair.given.b;
  if (!b_.nullity && !b.is_identity && b.stored_part().is_stored()) {
    b_.nullity = Metric<Scalar>::nullity_of(b.stored_part(), *request_.toolbox, context_);
  }
  const Index n = b.domain.rows(), common = pair.common.size();
  const Index nullity = std::max({n - b.range_dimension(), common, b_.nullity.value_or(0)});
  pair.infinite_values = nullity - common;
  pair.available = n - nullity - pair.zero_values();
}

GSVDS_INSTANTIATE(class Preparation);

}  // namespace gsvds::detail
