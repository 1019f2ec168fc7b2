#include "gsvds/detail/interior/interior_lanczos.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/krylov/missed_values.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {
namespace {

/// Enough for values that stand clear of the others to need no restart.
Index capacity_for(Index wanted, Index width) {
  return 3 * wanted + 8 * width + 16;
}

}  // namespace

template <class Scalar>
InteriorLanczos<Scalar>::InteriorLanczos(SpectralTransformation<Scalar>& transformation,
                                         const Columns& known, Index reported,
                                         const Accuracy& accuracy, SolveContext& context)
    : transformation_(transformation),
      accuracy_(accuracy),
      context_(context),
      reported_(reported),
      lanczos_(transformation.space()),
      room_(transformation.space().dimension() - known.cols()) {
  if (known.empty()) return;
  transformation.enter(known);
  transformation.space().orthonormalize_in_full(known, 0);
  lanczos_.set_locked(known);
}

template <class Scalar>
void InteriorLanczos<Scalar>::begin() {
  const Index width = std::clamp<Index>(room_ / 4, 1, aim_.width);
  const Columns start = transformation_.space().create(width);
  transformation_.randomize(start);
  lanczos_.begin(start, std::min(capacity_for(aim_.expected, width), room_ - width));
}

template <class Scalar>
bool InteriorLanczos<Scalar>::run(const RitzSelection& aim) {
  aim_ = aim;
  if (lanczos_.size() == 0) begin();
  return this->iterate(lanczos_, context_) == End::Converged;
}

template <class Scalar>
bool InteriorLanczos<Scalar>::make_room(Index& restarts) {
  const Index width = lanczos_.width(), wanted = std::min(selected_, aim_.most);
  const Index larger = std::min(capacity_for(wanted, width), room_ - width);
  if (larger > lanczos_.capacity() + lanczos_.capacity() / 4) {
    lanczos_.reserve(larger);
    return true;
  }
  if (restarts++ == aim_.restarts) return false;
  const Index kept = std::max(wanted, aim_.expected);
  lanczos_.restart(ritz_, std::min((kept + lanczos_.size()) / 2, lanczos_.size() - width));
  return true;
}

/// Nothing converges before the basis is twice as large as what is wanted of it.
template <class Scalar>
Index InteriorLanczos<Scalar>::steps_to_next_check() {
  const Index width = lanczos_.width(), size = lanczos_.size();
  return std::max({2 * aim_.expected + 4 * width + 4 - size, size / 6, width}) / width;
}

template <class Scalar>
auto InteriorLanczos<Scalar>::check_convergence(Index /*steps*/) -> std::optional<End> {
  if (has_found_all()) return End::Converged;
  return context_.limit() ? std::optional(End::Stopped) : std::nullopt;
}

template <class Scalar>
bool InteriorLanczos<Scalar>::has_found_all() {
  const auto by_value = lanczos_.ritz_pairs();
  auto order = indices(by_value.size());
  std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) {
    return std::abs(by_value.values[i]) > std::abs(by_value.values[j]);
  });
  ritz_ = {{{}, columns_of(by_value.vectors, order)}, columns_of(by_value.residuals, order)};
  residuals_.clear();
  for (const Index j : order) {
    ritz_.values.push_back(by_value.values[j]);
    residuals_.push_back(column_norm(by_value.residuals, j));
  }

  threshold_ = aim_.threshold(ritz_.values);
  selected_ = std::count_if(ritz_.values.begin(), ritz_.values.end(),
                            [&](double value) { return std::abs(value) >= threshold_; });
  Index converged = 0;
  double worst = 0;
  std::vector<double> values;
  for (Index j = 0; j < selected_; ++j) {
    converged += has_converged(j);
    const double value = ritz_.values[j];
    if (const double sigma = transformation_.value(value); std::isfinite(sigma))
      values.push_back(sigma);
    const double needed =
        std::max(transformation_.needed_residual(value, accuracy_), epsilon<Scalar>);
    worst = std::max(worst, residuals_[j] / std::abs(value) / needed * accuracy_.tolerance);
  }
  context_.begin_iteration();
  context_.record(reported_ + converged, lanczos_.width(), std::min(worst, 1.0), std::move(values));
  if (aim_.is_counted && converged >= aim_.expected) return true;
  if (converged < selected_) return false;

  // The next Ritz value of either sign might still rise to the threshold.
  for (const bool is_positive : {true, false}) {
    const auto next = std::find_if(ritz_.values.begin() + selected_, ritz_.values.end(),
                                   [&](double value) { return (value > 0) == is_positive; });
    if (next != ritz_.values.end() && !is_clearly_outside(next - ritz_.values.begin()))
      return false;
  }
  return true;
}

template <class Scalar>
bool InteriorLanczos<Scalar>::has_converged(Index j) const {
  const double value = ritz_.values[j];
  const double needed = std::min(transformation_.needed_residual(value, accuracy_),
                                 error_analysis::loosest_ritz_residual);
  // Rounding errors of the largest eigenvalue do not keep the estimate from falling this far.
  return residuals_[j] <= std::max(needed, epsilon<Scalar>) * std::abs(value);
}

template <class Scalar>
bool InteriorLanczos<Scalar>::is_clearly_outside(Index j) const {
  const double size = std::abs(ritz_.values[j]), residual = residuals_[j];
  return has_converged(j) || residual <= error_analysis::residual_over_gap * (threshold_ - size) ||
         size + residual <= threshold_ / 2;
}

template <class Scalar>
bool InteriorLanczos<Scalar>::is_evidence() const {
  for (Index j = 0; j < selected_; ++j) {
    const double residual_bound =
        std::max(residuals_[j], epsilon<Scalar> * std::abs(ritz_.values[0]));
    const auto alike = std::count_if(ritz_.values.begin(), ritz_.values.end(), [&](double other) {
      return may_hide_copies(std::abs(other - ritz_.values[j]), residual_bound);
    });
    if (alike >= lanczos_.width()) return false;
  }
  return true;
}

template <class Scalar>
Block<Scalar> InteriorLanczos<Scalar>::converged_vectors() const {
  std::vector<Index> chosen;
  for (Index j = 0; j < selected_; ++j) {
    if (has_converged(j)) chosen.push_back(j);
  }
  return vectors(chosen);
}

template <class Scalar>
Block<Scalar> InteriorLanczos<Scalar>::first_vectors(Index count) const {
  return vectors(indices(std::min(count, ritz_.size())));
}

template <class Scalar>
Block<Scalar> InteriorLanczos<Scalar>::vectors(const std::vector<Index>& chosen) const {
  const Columns basis = lanczos_.locked_and_basis().from(lanczos_.locked().cols());
  Columns combined = basis.create(chosen.size());
  combined.multiply(basis, columns_of(ritz_.vectors, chosen));
  return combined;
}

GSVDS_INSTANTIATE(class InteriorLanczos);

}  // namespace gsvds::detail
