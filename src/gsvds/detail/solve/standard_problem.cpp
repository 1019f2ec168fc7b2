#include "gsvds/detail/solve/standard_problem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "gsvds/detail/solve/reciprocal.hpp"
#include "gsvds/detail/solve/search.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {

template <class Scalar>
StandardProblem<Scalar>::StandardProblem(const Request<Scalar>& request, double tolerance,
                                         SolveContext& context)
    : request_(request),
      tolerance_(tolerance),
      context_(context),
      swapped_(request.options.which == Which::Smallest) {
  const SolveContext::Timer timer(context, &Timings::setup);
  given_.a = ScaledOperator<Scalar>::of(request_.a, "A", request_, context.counts().a, context);
  given_.b = ScaledOperator<Scalar>::of(request_.b, "B", request_, context.counts().b, context);
  if (given_.b.norm == 0) throw InvalidInput("B is zero, so every value is infinite");
  if (given_.a.norm == 0 && swapped_) throw InvalidInput("A is zero, so no value is positive");
  ordered_ = given_;
  if (swapped_) std::swap(ordered_.a, ordered_.b);
  prepare();
  require_enough_values();
}

template <class Scalar>
void StandardProblem<Scalar>::prepare() {
  const char* name = swapped_ ? "A" : "B";
  const auto& b = ordered_.b;
  if (request_.gram_inverse && b.scale != 1) {
    const auto factor = static_cast<Real<Scalar>>(1 / b.scale);
    request_.gram_inverse = [factor, inverse = request_.gram_inverse](const auto& x,
                                                                      const auto& y) {
      inverse(x, y);
      for (int side = 0; side < 2; ++side) y.scale(factor);
    };
  }

  inverse_.emplace(b, NullSpace<Scalar>::basis_from(request_.null_space, b, context_), request_,
                   context_);
  const auto& basis = inverse_->null_space();
  const Index nullity = inverse_->factor() ? inverse_->factor()->nullity : basis.cols();
  if (b.range.rows() + nullity < b.domain.rows()) {
    throw InvalidInput(text(name, " is ", b.range.rows(), " by ", b.domain.rows(),
                            ", so it has a null space of dimension ",
                            b.domain.rows() - b.range.rows(), " or more, and ", nullity,
                            " of it is known. Finding it takes the entries of ", name,
                            " and CHOLMOD; otherwise give a basis of it"));
  }
  ordered_ = inverse_->factor() ? NullSpace<Scalar>::deflate_by_factor(
                                      ordered_, *inverse_, *request_.toolbox, name, context_)
                                : NullSpace<Scalar>::deflate(ordered_, basis, *inverse_,
                                                             request_.toolbox, context_);
}

template <class Scalar>
void StandardProblem<Scalar>::require_enough_values() {
  const Index n = given_.a.domain.rows(), nsv = context_.options().nsv;
  const Index common = common_null_dimension();
  Index available = ordered_.size();
  infinite_values_ = ordered_.null_space.size();
  if (swapped_) {
    Index nullity_of_b = std::max(n - given_.b.range.rows(), common);
    if (!given_.b.is_identity && given_.b.is_stored()) {
      const auto found = GramInverse<Scalar>::nullity_of(given_.b, *request_.toolbox, context_);
      nullity_of_b = std::max(nullity_of_b, found);
    }
    infinite_values_ = nullity_of_b - common;
    available = n - nullity_of_b - zero_values();
  }
  if (nsv <= available || context_.options().interval) return;
  throw InvalidInput(
      text("nsv is ", nsv, ", but the pair has ", std::max<Index>(available, 0),
           swapped_ ? " finite positive" : " finite", " triplets to return; ", infinite_values_,
           " of its values are infinite", swapped_ ? text(" and ", zero_values(), " are zero") : "",
           common > 0 ? text(", beside a common null space of dimension ", common) : ""));
}

template <class Scalar>
Selection StandardProblem<Scalar>::selection() const {
  const auto& options = context_.options();
  const auto scaled = [&](double value) { return std::ldexp(value, -exponent()); };
  if (options.interval)
    return {Interval{scaled(options.interval->low), scaled(options.interval->high)}};
  return {std::nullopt, options.target ? scaled(*options.target) : HUGE_VAL, options.nsv};
}

template <class Scalar>
Outcome<Scalar> StandardProblem<Scalar>::solve() {
  const bool is_inside = context_.options().target || context_.options().interval;
  auto outcome = is_inside ? Anywhere<Scalar>::find(ordered_, *inverse_, request_, selection(),
                                                    tolerance_, context_)
                           : solve_at_an_end();
  unscale(outcome);
  return outcome;
}

template <class Scalar>
Outcome<Scalar> StandardProblem<Scalar>::solve_at_an_end() {
  OriginalPair<Scalar> original;
  if (swapped_) original = {&given_, [&](const Triplets<Scalar>& dual) { return swap_back(dual); }};
  auto outcome = find_largest(ordered_, *inverse_, request_, tolerance_, original, context_);
  if (context_.options().certify && outcome.verdict.level() >= Verdict::Level::Incomplete) {
    outcome = Anywhere<Scalar>::certify(std::move(outcome), ordered_, *inverse_, request_,
                                        tolerance_, original, context_);
  }
  if (!swapped_) return outcome;
  for (std::size_t j = 0; j < outcome.errors.size(); ++j) {
    const double dual = outcome.triplets.sigma[j], bound = outcome.errors[j];
    outcome.errors[j] = bound / (dual * std::max(dual - bound, 0.0));
  }
  outcome.triplets = outcome.original;
  outcome.residuals = outcome.original_residuals;
  return outcome;
}

template <class Scalar>
Triplets<Scalar> StandardProblem<Scalar>::swap_back(const Triplets<Scalar>& dual) {
  const Index count = dual.size();
  if (dual.sigma.back() <= epsilon<Scalar> * dual.sigma[0]) {
    throw InvalidInput(text("nsv is ", count,
                            ", but fewer values than that are finite and positive ",
                            "to working precision; the rest are infinite"));
  }
  return reciprocal_triplets(dual, given_, ordered_, *inverse_, tolerance_, context_);
}

template <class Scalar>
void StandardProblem<Scalar>::unscale(Outcome<Scalar>& outcome) const {
  const int exponent = this->exponent();
  auto& sigma = outcome.triplets.sigma;
  if (sigma.empty()) return;
  using Limits = std::numeric_limits<Real<Scalar>>;
  const double largest = *std::max_element(sigma.begin(), sigma.end());
  const double restored = std::ldexp(largest, exponent);
  if (largest > 0 && !(restored >= Limits::min() && restored <= Limits::max())) {
    throw InvalidInput(text("the values, near 1e",
                            std::lround(std::log10(largest) + exponent * 0.301),
                            ", are outside the range of this precision; rescale A or B"));
  }
  for (auto& value : sigma) value = std::ldexp(value, exponent);
  for (auto& bound : outcome.errors) bound = std::ldexp(bound, exponent);
  if (given_.b.scale != 1) outcome.triplets.w.scale(static_cast<Real<Scalar>>(given_.b.scale));
}

GSVDS_INSTANTIATE(class StandardProblem);

}  // namespace gsvds::detail
