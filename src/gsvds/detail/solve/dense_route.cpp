#include "gsvds/detail/solve/dense_route.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/krylov/gram_start.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

/// Such a run's failure is what the caller wants to know of.
template <class Scalar>
bool insists_on_iterating(const Request<Scalar>& request) {
  const Options& options = request.options;
  const bool has_aids = names_preconditioner(request) || request.preconditioner;
  return !is_structured(options.method) || options.preconditioner != Preconditioner::Auto ||
         options.max_products > 0 || (has_aids && !request.is_truncated);
}

bool prefers_iterating(const Options& options) {
  return options.gram_solver != GramSolver::Auto || options.block_size > 0 ||
         options.operator_width > 1;
}

/// Of a product with one column.
template <class Scalar>
double work_of_product(const ScaledOperator<Scalar>& op) {
  return entries_of(op) * op.domain.rows() / 2;
}

/// The products that read it.
template <class Scalar>
Index columns_to_read(const ScaledOperator<Scalar>& op) {
  return is_tuned(op) ? 0 : std::min(op.range.rows(), op.domain.rows());
}

/// The places of the wanted values, and of all that errors of their size could put among them.
template <class Gsvd>
std::vector<Index> candidates(const Gsvd& gsvd, const std::vector<double>& values,
                              const Selection& selection) {
  const Interval window = selection.window(values);
  std::vector<Index> places;
  for (const Index j : indices(values.size())) {
    const double error = gsvd.error(gsvd.infinite_values() + j, error_analysis::exact_roundings);
    if (values[j] + error >= window.low && values[j] - error <= window.high)
      places.push_back(gsvd.infinite_values() + j);
  }
  return places;
}

}  // namespace

template <class Scalar>
DenseRoute<Scalar>::DenseRoute(const Request<Scalar>& request, const Pair<Scalar>& pair,
                               std::optional<DensePair<Scalar>>& kept, SolveContext& context)
    : request_(request),
      pair_(pair),
      kept_(kept),
      context_(context),
      work_(DensePair<Scalar>::work(pair) + columns_to_read(pair.a) * work_of_product(pair.a) +
            columns_to_read(pair.b) * work_of_product(pair.b)) {
  const bool has_entries = request.toolbox != nullptr && request.toolbox->products != nullptr;
  const bool is_possible = has_entries && pair.noise() == 0;
  is_open_ = is_possible && pair.a.norm > 0 && !insists_on_iterating(request) &&
             (pair.b.norm > 0 || request.options.include_infinite);
  if (request.options.method != Method::Dense) return;
  is_open_ = true;
  if (!is_possible) {
    throw InvalidInput(
        "the method dense takes exact products, and a backend whose vectors can be read");
  }
  if (!fits()) {
    throw InvalidInput(text("the pair is too large for the method dense, which takes up to ",
                            tuning::largest_dense_order, " columns and has ",
                            format_bytes(context.memory()), " of memory"));
  }
}

template <class Scalar>
bool DenseRoute<Scalar>::fits() {
  const double bytes = DensePair<Scalar>::bytes(pair_, wants_whole(request_));
  if (!fits_) fits_ = bytes < trifling_bytes || bytes < context_.memory();
  return *fits_;
}

template <class Scalar>
double DenseRoute<Scalar>::spent(double factor_entries) const {
  const Counts& counts = context_.counts();
  return work_done() - work_before_ + counts.a * work_of_product(pair_.a) +
         counts.b * work_of_product(pair_.b) + counts.gram_solves * 2 * factor_entries;
}

/// The least: that of Lanczos on a spectrum that is kind to it, or of a basis of the whole problem.
template <class Scalar>
double DenseRoute<Scalar>::work_for(Index triplets) const {
  if (triplets == 0) return 0;
  const auto& a = request_.options.which == Which::Smallest ? pair_.b : pair_.a;
  const Index size = std::min(a.range.rows(), a.domain.rows());
  const double k = triplets, m = a.range.rows(), n = a.domain.rows();
  const double products = k * work_of_product(a);
  const auto gram = GramCosts::of(a);
  if (choose_block_size(triplets, size, context_) == size) {
    if (gram && suits_gram_start(a)) {
      return gram->forming + svd_work(n, n) + 2 * products + 2 * dense_operation * m * k * k +
             svd_work(k, k);
    }
    return size * (4 * work_of_product(a) + 8 * dense_operation * (m + n) * size) +
           svd_work(size, size);
  }
  return std::min(8 * products, gram ? gram->forming + products : HUGE_VAL) +
         dense_operation * k * k * (30 * n + 7 * m) + 1.5 * svd_work(2.5 * k, 2.5 * k);
}

template <class Scalar>
bool DenseRoute<Scalar>::is_cheaper(Index triplets, double factor_entries) {
  if (!is_open_ || has_run_) return false;
  if (request_.options.method == Method::Dense) return true;
  if (prefers_iterating(request_.options)) return false;
  if (kept_) return true;
  // A caller's operator may cost any amount, so it is read only once that takes no more products.
  const auto is_due = [&](const ScaledOperator<Scalar>& op) {
    return op.has_exact_adjoint ||
           *op.count + tuning::columns_a_value * triplets >= columns_to_read(op);
  };
  const double allowed = is_graded_ ? tuning::graded_patience * work_ + tuning::brief_work
                                    : std::max(work_, tuning::trifling_work);
  return spent(factor_entries) / tuning::patience + work_for(triplets) > allowed &&
         is_due(pair_.a) && is_due(pair_.b) && fits();
}

template <class Scalar>
bool DenseRoute<Scalar>::is_affordable(double factor_entries) {
  return is_open_ && !has_run_ && !context_.limit() && tolerance_of(request_) > epsilon<Scalar> &&
         work_ <= std::max(tuning::work_of_last_resort,
                           tuning::last_resort_over_spent * spent(factor_entries)) &&
         fits();
}

template <class Scalar>
std::optional<Solution<Scalar>> DenseRoute<Scalar>::run(bool is_last_resort) {
  const Side side = request_.options.which == Which::Smallest ? Side::A : Side::B;
  const bool is_whole = wants_whole(request_);
  if (kept_ && is_whole && kept_->gsvd().x().cols() < kept_->gsvd().rank()) kept_.reset();
  if (!kept_) {
    DensePair<Scalar> dense(pair_, *request_.toolbox, context_);
    const bool has_waited = std::exchange(is_graded_, dense.is_graded(side));
    if (is_graded_ && !has_waited && !is_last_resort) return std::nullopt;
    has_run_ = true;
    if (!dense.decompose(side, is_whole)) return std::nullopt;
    kept_.emplace(std::move(dense));
  }
  has_run_ = true;
  // The caller's basis may be of a space that is only nearly null.
  const auto& gsvd = kept_->gsvd();
  const Index null = side == Side::A ? gsvd.zero_values() : gsvd.infinite_values();
  std::optional<Solution<Scalar>> solution;
  if (request_.null_space.cols() <= pair_.a.domain.rows() - gsvd.rank() + null)
    solution = select(*kept_);
  if (!solution || !solution->outcome.verdict.converged()) kept_.reset();
  return solution;
}

template <class Scalar>
Solution<Scalar> DenseRoute<Scalar>::select(DensePair<Scalar>& dense) {
  const Options& options = request_.options;
  const PreparedPair<Scalar>& pair = dense.pair();
  const auto& gsvd = dense.gsvd();
  const bool is_smallest = options.which == Which::Smallest;
  const Index first = gsvd.infinite_values(), first_zero = gsvd.rank() - gsvd.zero_values();
  const Index end = is_smallest && !request_.includes_zeros ? first_zero : gsvd.triplets();
  Solution<Scalar> solution{{},
                            {},
                            first,
                            is_smallest ? gsvd.zero_values() : 0,
                            pair.common.size(),
                            pair.metric().name()};
  solution.require_enough(request_, end - first, pair.a);
  const Index infinite = solution.wanted_infinite(request_);

  std::vector<double> values;
  for (const Index j : indices(first, end)) values.push_back(gsvd.value(j));
  const auto scaled = [&](double value) { return std::ldexp(value, -pair.exponent()); };
  Selection selection{std::nullopt, scaled(options.target.value_or(HUGE_VAL)),
                      request_.wants_all ? end - first : options.nsv - infinite};
  if (options.interval) {
    selection.interval = {scaled(options.interval->low), scaled(options.interval->high)};
  } else if (is_smallest) {
    selection.target = 0;
  } else if (options.energy > 0) {
    const double total = std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
    solution.energy = {total, false};
    selection.count =
        std::min(fewest_holding(values, options.energy, total, epsilon<Scalar>), end - first);
  }

  const double tolerance = tolerance_of(request_);
  context_.set_units(pair.exponent(), false);
  auto& outcome = solution.outcome;
  if (selection.count == 0 && !selection.interval) {
    outcome = no_finite_value(pair, tolerance, context_);
  } else {
    // As many orthonormal triplets as there are values prove that there is no other.
    const bool proves = wants_counts(options) || options.target;
    const auto found =
        dense.triplets(proves ? indices(first, end) : candidates(gsvd, values, selection));
    Evidence evidence;
    evidence.search = {{below_zero, HUGE_VAL}, found.sigma};
    if (proves) evidence.inertia = {{below_zero, end - first, 0}, {HUGE_VAL, 0, 0}};
    GramForm<Scalar> form(pair, tolerance, context_);
    outcome = Verifier<Scalar>(form, selection, pair.accuracy(tolerance), {}, context_)
                  .verify(found, evidence);
  }
  if (request_.includes_zeros)
    solution.zero_values -= std::min(outcome.triplets.size(), std::max<Index>(end - first_zero, 0));
  solution.extend(pair, dense.triplets(indices(infinite)),
                  dense.triplets(indices(end, wants_whole(request_) ? gsvd.rank() : end)),
                  tolerance, context_);

  const auto& residuals = outcome.residuals;
  context_.begin_iteration();
  context_.record(outcome.verdict.converged() ? residuals.size() : 0, gsvd.triplets(),
                  residuals.empty() ? 0 : *std::max_element(residuals.begin(), residuals.end()),
                  outcome.triplets.sigma);
  return solution;
}

GSVDS_INSTANTIATE(class DenseRoute);

}  // namespace gsvds::detail
