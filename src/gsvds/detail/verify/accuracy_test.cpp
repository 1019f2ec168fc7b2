#include "gsvds/detail/verify/accuracy_test.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {
namespace {

/// The excess of a test that can only pass or fail.
constexpr double plain_failure = 2;

template <class Scalar>
Assessment<Scalar> unjudged(const Triplets<Scalar>& triplets, const Residuals<Scalar>& residuals,
                            const ErrorBounds& bounds) {
  return {triplets,
          residuals.scaled,
          bounds.values,
          bounds.are_certain,
          std::vector<double>(triplets.size()),
          {},
          {}};
}

}  // namespace

template <class Scalar>
AccuracyTest<Scalar>::AccuracyTest(const PreparedPair<Scalar>& pair, const Accuracy& accuracy,
                                   OriginalPair<Scalar> original, SolveContext& context)
    : pair_(pair),
      accuracy_(accuracy),
      original_(std::move(original)),
      context_(context),
      stopping_test_(context.options().stopping_test),
      evaluator_(pair, context, has_own_test() || context.as_published() ? 0 : accuracy.tolerance) {
}

template <class Scalar>
Assessment<Scalar> AccuracyTest<Scalar>::of_iterate(const Triplets<Scalar>& triplets, Index wanted,
                                                    bool keeps_left_residuals) {
  residuals_ = evaluator_.measure(triplets, keeps_left_residuals);
  Assessment<Scalar> now;
  now.triplets = triplets.first(wanted);
  now.residuals.assign(residuals_.scaled.begin(), residuals_.scaled.begin() + wanted);
  now.excess.resize(wanted);
  const double worst = *std::max_element(now.residuals.begin(), now.residuals.end());
  if (worst <= accuracy_.tolerance && !has_own_test() && !context_.as_published()) {
    tests_errors_ = true;
  }
  if (tests_errors_) test_errors(now);
  judge(now, residuals_.lengths);
  return now;
}

template <class Scalar>
Assessment<Scalar> AccuracyTest<Scalar>::of_relation(const Triplets<Scalar>& triplets,
                                                     const Block<Scalar>& claimed) {
  const auto [residuals, bounds] = evaluator_.confirm(triplets, claimed, pair_.metric());
  auto now = unjudged(triplets, residuals, bounds);
  // The check adds up the rounding errors of all triplets, and no iteration would remove those.
  constexpr double zero_levels = 4;
  const double floor =
      zero_levels * std::sqrt(triplets.size()) * accuracy_.zero_level(triplets.sigma[0]);
  for (Index j = 0; j < triplets.size() && !has_own_test(); ++j) {
    const double allowed = accuracy_.allowed_bound(triplets.sigma[j], triplets.sigma[0]) + floor;
    if (now.errors[j] > allowed) now.excess[j] = now.errors[j] / allowed;
  }
  judge(now, residuals.lengths);
  return now;
}

template <class Scalar>
void AccuracyTest<Scalar>::test_errors(Assessment<Scalar>& assessment) {
  const auto& t = assessment.triplets;
  const auto bounds = evaluator_.bounds(residuals_, t.size(), pair_.metric());
  const auto& errors = assessment.errors = bounds.values;
  assessment.errors_are_bounds = bounds.are_certain;

  // An error that no longer falls may be as low as rounding lets it get.
  const auto before = std::exchange(last_errors_, errors);
  const auto is_stuck = [&](Index j) {
    return errors[j] > std::max(accuracy_.allowed_bound(t.sigma[j], t.sigma[0]), before[j] / 2);
  };
  noise_.resize(t.size());
  if (const auto known = indices(before.size());
      std::any_of(known.begin(), known.end(), is_stuck)) {
    const auto sample = evaluator_.rounding_noise(t, residuals_, pair_.metric());
    for (const Index j : known)
      noise_[j] = std::max(error_analysis::noise_memory * noise_[j], sample[j]);
  }

  for (Index j = 0; j < t.size(); ++j) {
    const double allowed =
        allowed_error(t.sigma[j], residuals_.lengths[j], t.sigma[0], noise_[j], allows_rounding_);
    if (errors[j] <= allowed) continue;
    assessment.excess[j] = errors[j] / allowed;
    pair_.metric().precondition_fully(true);
  }
}

template <class Scalar>
Assessment<Scalar> AccuracyTest<Scalar>::measure_errors(const Triplets<Scalar>& triplets,
                                                        const Residuals<Scalar>& residuals,
                                                        double largest) {
  const auto bounds = evaluator_.bounds(residuals, triplets.size(), pair_.metric());
  auto now = unjudged(triplets, residuals, bounds);
  std::vector<double> noise;
  for (Index j = 0; j < triplets.size() && !has_own_test(); ++j) {
    const auto allowed = [&](double measured_noise) {
      return allowed_error(triplets.sigma[j], residuals.lengths[j], largest, measured_noise, true);
    };
    if (now.errors[j] <= allowed(0)) continue;
    if (noise.empty()) noise = evaluator_.rounding_noise(triplets, residuals, pair_.metric());
    now.excess[j] = now.errors[j] / allowed(noise[j]);
  }
  return now;
}

template <class Scalar>
double AccuracyTest<Scalar>::allowed_error(double sigma, double length, double largest,
                                           double noise, bool allows_rounding) const {
  const double allowed =
      accuracy_.allowed_bound(sigma, largest) + error_analysis::noise_at_once * noise;
  if (!allows_rounding) return allowed;
  return allowed + error_analysis::noise_when_stalled * noise +
         accuracy_.rounding_bound(sigma, length, largest);
}

template <class Scalar>
double AccuracyTest<Scalar>::residual_excess(const TripletState& state) const {
  if (!has_own_test()) return state.residual / accuracy_.tolerance;
  return stopping_test_(state) ? 0 : plain_failure + state.residual / epsilon<Scalar>;
}

template <class Scalar>
void AccuracyTest<Scalar>::judge(Assessment<Scalar>& assessment,
                                 const std::vector<double>& lengths) {
  auto& excess = assessment.excess;
  const auto passes_by = [&](const std::vector<double>& residuals) {
    for (const Index j : indices(excess.size())) {
      excess[j] =
          std::max(excess[j], residual_excess({j, residuals[j], assessment.triplets.sigma[j]}));
    }
    return assessment.passes();
  };
  const auto is_orthonormal = [&](const Pair<Scalar>& pair, const Triplets<Scalar>& t,
                                  const std::vector<double>& norms_of_w) {
    return has_own_test() || ResidualEvaluator<Scalar>(pair, context_)
                                 .is_orthonormal(t, norms_of_w, accuracy_.tolerance);
  };
  if (excess.empty() || !passes_by(assessment.residuals)) return;
  bool passes = is_orthonormal(pair_, assessment.triplets, lengths);
  if (passes && original_.pair != nullptr) {
    measure_original(assessment);
    passes = passes_by(assessment.original_residuals) &&
             is_orthonormal(*original_.pair, assessment.original, norms(assessment.original.w));
  }
  // The fault may lie with any of them, so none is to be locked.
  const double worst = *std::max_element(excess.begin(), excess.end());
  if (!passes) excess.assign(excess.size(), worst > 1 ? worst : plain_failure);
}

template <class Scalar>
void AccuracyTest<Scalar>::measure_original(Assessment<Scalar>& assessment) {
  if (original_.pair == nullptr || assessment.original.size() == assessment.triplets.size()) return;
  assessment.original = original_.triplets_from(assessment.triplets);
  assessment.original_residuals =
      ResidualEvaluator<Scalar>(*original_.pair, context_).measure(assessment.original).scaled;
}

GSVDS_INSTANTIATE(class AccuracyTest);

}  // namespace gsvds::detail
