#include "gsvds/detail/lobpcg/stopping_test.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gsvds::detail {
namespace {

double worst_of(const std::vector<double>& values) {
  return *std::max_element(values.begin(), values.end());
}

Index leading_passes(const std::vector<double>& excess) {
  return std::find_if(excess.begin(), excess.end(), [](double e) { return !(e <= 1); }) -
         excess.begin();
}

/// The slower a run has been, the longer its residuals may rest before they fall again.
Index patience(Index iteration) {
  return 12 + iteration / 3;
}

}  // namespace

template <class Scalar>
StoppingTest<Scalar>::StoppingTest(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                                   const Accuracy& accuracy, Confirmation<Scalar> confirm,
                                   SolveContext& context)
    : pair_(pair),
      inverse_(inverse),
      accuracy_(accuracy),
      confirm_(std::move(confirm)),
      context_(context),
      evaluator_(pair, context) {}

template <class Scalar>
bool StoppingTest<Scalar>::operator()(const Triplets<Scalar>& triplets, Index block_size,
                                      bool keeps_left_residuals) {
  if (std::exchange(has_begun_, true)) context_.next_iteration();
  const Index nsv = context_.options().nsv;
  const auto& residuals = findings_.residuals = evaluator_.measure(triplets, keeps_left_residuals);
  Outcome<Scalar> now{Status::Converged,
                      triplets.first(nsv),
                      {residuals.scaled.begin(), residuals.scaled.begin() + nsv},
                      {}};
  const auto over = excess(now.triplets, residuals);
  if (bounds_.are_certain) now.error_bounds = bounds_.values;

  const Index converged = findings_.converged = leading_passes(over);
  const auto stop = context_.record(converged, block_size, worst_of(now.residuals));
  if (converged == nsv || stop) {
    if (converged < nsv) now.status = *stop;
    outcome_ = now;
    return true;
  }
  if (watch_.observe(triplets.sigma, over)) remember(now);
  // What is left of a locked triplet's error can hold the others back, so a stall unlocks all.
  findings_.locked = context_.options().locking && watch_.idle() < 2 ? converged : 0;
  return has_stagnated();
}

template <class Scalar>
bool StoppingTest<Scalar>::has_stagnated() {
  if (watch_.idle() < patience(context_.iteration())) return false;
  if (tests_bounds_ && !std::exchange(allows_rounding_, true)) return false;
  outcome_.status = Status::Stagnated;
  return true;
}

/// By what factor each triplet misses the stopping test.
template <class Scalar>
std::vector<double> StoppingTest<Scalar>::excess(const Triplets<Scalar>& wanted,
                                                 const Residuals<Scalar>& residuals) {
  const Index nsv = wanted.size();
  const auto& custom = context_.options().stopping_test;
  std::vector<double> over(nsv);
  for (Index j = 0; j < nsv; ++j) {
    const double residual = residuals.scaled[j];
    over[j] = !custom                 ? residual / accuracy_.tolerance
              : custom({j, residual}) ? 0
                                      : 2 + residual / epsilon<Scalar>;
  }
  if (custom) return over;

  // The bounds cost a solve, so they wait until the residuals have passed once.
  tests_bounds_ = tests_bounds_ || (worst_of(over) <= 1 && !context_.as_published());
  if (tests_bounds_) {
    bounds_ = evaluator_.bounds(residuals, nsv, inverse_);
    for (Index j = 0; j < nsv; ++j) {
      const double sigma = wanted.sigma[j], largest = wanted.sigma[0];
      double allowed = accuracy_.allowed_bound(sigma, largest);
      if (allows_rounding_)
        allowed += accuracy_.rounding_bound(sigma, residuals.lengths[j], largest);
      if (bounds_.values[j] <= allowed) continue;
      over[j] = std::max(over[j], bounds_.values[j] / allowed);
      inverse_.redouble();
    }
  }
  if (worst_of(over) > 1) return over;

  const double miss = !is_orthonormal(wanted) ? 2 : confirm_ ? confirm_(wanted) : 0;
  if (miss > 1) {
    const double passed = std::max(worst_of(over), 1e-3);
    accuracy_.tolerance *= passed / (2 * miss);
    for (auto& factor : over) factor *= 2 * miss / passed;
    if (worst_of(over) <= 1) over[0] = miss;
  }
  return over;
}

/// The baselines keep no orthonormal left basis, and for a zero value may find no left vector.
template <class Scalar>
bool StoppingTest<Scalar>::is_orthonormal(const Triplets<Scalar>& wanted) {
  const auto method = context_.options().method;
  if (method != Method::Gram && method != Method::Augmented) return true;
  const double allowed = std::max(std::sqrt(epsilon<Scalar>) / 100, 100 * accuracy_.tolerance);
  for (const auto& gram :
       {inner(wanted.u, wanted.u), inner(wanted.w, pair_.right(context_).weigh(wanted.w))}) {
    for (Index j = 0; j < gram.cols(); ++j) {
      for (Index i = 0; i <= j; ++i) {
        if (std::abs(gram(i, j) - Scalar(i == j)) > allowed) return false;
      }
    }
  }
  return true;
}

template <class Scalar>
void StoppingTest<Scalar>::remember(const Outcome<Scalar>& outcome) {
  auto& kept = outcome_.triplets;
  if (kept.u.empty()) {
    kept.u = outcome.triplets.u.create(outcome.triplets.size());
    kept.w = outcome.triplets.w.create(outcome.triplets.size());
  }
  kept.u.assign(outcome.triplets.u);
  kept.w.assign(outcome.triplets.w);
  kept.sigma = outcome.triplets.sigma;
  outcome_.residuals = outcome.residuals;
  outcome_.error_bounds = outcome.error_bounds;
}

GSVDS_INSTANTIATE(class StoppingTest);

}  // namespace gsvds::detail
