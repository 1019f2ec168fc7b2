#include "gsvds/detail/start/filtered_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gsvds::detail {
namespace {

/// With more than this degree to go the wanted values sit in a cluster, and a wider block is
/// cheaper than waiting.
constexpr double cluster_degree = 1500;
/// Sweeps without progress before LOBPCG takes over. Closing in on a cluster takes a few.
constexpr Index patience = 5;
/// Lanczos steps that find the top of the spectrum to a few percent.
constexpr std::size_t ceiling_steps = 6;

}  // namespace

template <class Scalar>
FilteredStart<Scalar>::FilteredStart(GramForm<Scalar>& form, const Accuracy& accuracy,
                                     Index largest_block, SolveContext& context)
    : form_(form), accuracy_(accuracy), largest_block_(largest_block), context_(context) {}

template <class Scalar>
Block<Scalar> FilteredStart<Scalar>::run(Columns block, Index given) {
  vectors_ = std::move(block);
  form_.to_coordinates(vectors_.first(given));
  state_.ceiling = find_ceiling();
  randomize(given);
  SweepPlanner planner(form_.filter_traits());
  while (!should_stop()) {
    context_.next_iteration();
    const Sweep sweep = planner.plan(state_);
    if (sweep.degree_to_go > cluster_degree && state_.size() < largest_block_) {
      grow();
    } else {
      apply(sweep);
    }
  }
  form_.to_right_vectors(vectors_);
  return vectors_;
}

/// Lanczos sees the top of the spectrum, which the Ritz values of a random block do not.
template <class Scalar>
double FilteredStart<Scalar>::find_ceiling() {
  const Columns work = vectors_.create(4), image = work.columns(2, 1), spare = work.from(3);
  Columns previous = work.first(1), current = work.columns(1, 1);
  const auto length_of = [&](const Columns& x) {
    if (form_.metric()) form_.metric()(x, spare);
    return std::sqrt(std::abs(finite(real_dots(x, form_.metric() ? spare : x))[0]));
  };
  current.fill_random(~static_cast<std::uint64_t>(context_.options().seed));
  Tridiagonal t;
  for (double length = length_of(current); t.diagonal.size() < ceiling_steps;) {
    current.scale(static_cast<Real<Scalar>>(1 / length));
    form_.apply(current, image);
    t.diagonal.push_back(finite(real_dots(current, image))[0]);
    form_.solve(image);
    image.add(current, static_cast<Real<Scalar>>(-t.diagonal.back()));
    if (!t.beside.empty()) image.add(previous, static_cast<Real<Scalar>>(-length));
    t.beside.push_back(length = length_of(image));
    if (length <= 10 * form_.filter_traits().noise * t.diagonal[0]) break;
    std::swap(previous, current);
    current.assign(image);
  }
  const auto seen = Spectrum::of(t);
  return seen.highest + seen.blur();
}

template <class Scalar>
Block<Scalar> FilteredStart<Scalar>::weighed(Index first, Index count) const {
  return (form_.metric() ? weighed_ : vectors_).columns(first, count);
}

template <class Scalar>
void FilteredStart<Scalar>::weigh(Index first, Index count) {
  if (form_.metric()) form_.metric()(vectors_.columns(first, count), weighed(first, count));
}

/// Fills the columns from `first` on, and starts over with the whole block.
template <class Scalar>
void FilteredStart<Scalar>::randomize(Index first) {
  const Index k = vectors_.cols();
  residuals_ = form_.work(k);
  if (form_.metric()) weighed_ = vectors_.create(k);
  weigh(0, state_.locked);
  state_.values.resize(k);
  state_.residuals.resize(k);

  // One product is cheap beside a Rayleigh-Ritz step, and gives that something to work with.
  residuals_.from(first).fill_random(context_.next_seed());
  form_.apply(residuals_.from(first), vectors_.from(first));
  form_.solve(vectors_.from(first));
  rayleigh_ritz(k - state_.locked);
}

/// On the first `count` columns after the locked ones.
template <class Scalar>
void FilteredStart<Scalar>::rayleigh_ritz(Index count) {
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  const Index locked = state_.locked, end = locked + count;
  const Columns all = vectors_.first(end), y = all.from(locked);
  const Columns z = residuals_.columns(locked, count);

  // Columns that are only moderately dependent are made orthonormal by the Ritz rotation itself.
  weigh(locked, count);
  const auto products = finite(inner(all, weighed(locked, count)));
  auto whitening = Whitening<Scalar>::of(products);
  if (whitening.growth > std::pow(epsilon<Scalar>, -0.25)) {
    InnerProductSpace<Scalar>(vectors_, form_.metric(), {}, context_)
        .orthonormalize_in_full(all, locked);
    whitening.transform = identity<Scalar>(count);
  } else if (locked > 0) {
    y.multiply(all.first(locked), -rows_of(products, 0, locked), 1);
  }

  form_.apply(y, z);
  const auto projected = finite(inner(all, z));
  const auto& t = whitening.transform;
  const auto ritz = Lapack<Scalar>::eigensystem(inner(t, rows_of(projected, locked, end) * t));
  const auto rotation = t * ritz.vectors;
  y.multiply_in_place(y, rotation);
  z.multiply_in_place(z, rotation);
  weigh(locked, count);
  add_weighted(
      weighed(locked, count), [&](Index j) { return -ritz.values[j]; }, z);
  if (locked > 0) z.multiply(weighed(0, locked), -(rows_of(projected, 0, locked) * rotation), 1);

  std::copy(ritz.values.begin(), ritz.values.end(), state_.values.begin() + locked);
  measure(count);
  lock_and_aim();
}

template <class Scalar>
void FilteredStart<Scalar>::measure(Index count) {
  const SolveContext::Timer timer(context_, &Timings::residuals);
  const Columns z = residuals_.columns(state_.locked, count);
  Columns unsolved = z;
  if (form_.metric()) {
    unsolved = scratch_.get(z);
    unsolved.assign(z);
    form_.solve(z);
  }
  const auto squares = finite(real_dots(unsolved, z));
  for (Index j = 0; j < count; ++j) {
    state_.residuals[state_.locked + j] = std::sqrt(std::abs(squares[j]));
  }
}

/// An upper estimate of what the stopping test will find for column j.
template <class Scalar>
double FilteredStart<Scalar>::scaled_residual(Index j) const {
  const double sigma = state_.sigma(j);
  if (state_.residuals[j] == 0 || sigma == 0) return std::sqrt(state_.residuals[j]);
  const double least_length = std::max(1 / accuracy_.norm_b, sigma / accuracy_.norm_a);
  return accuracy_.norm_b * state_.residuals[j] / sigma /
         accuracy_.right_scale(sigma, least_length);
}

/// The residual at which column j passes the stopping test, or rounding errors take over.
template <class Scalar>
double FilteredStart<Scalar>::target(Index j) const {
  const double residual = state_.residuals[j], estimate = scaled_residual(j);
  const auto& custom = context_.options().stopping_test;
  if (residual == 0 || (custom && custom({j, estimate}))) return residual;
  const double sigma = state_.sigma(j);
  const double largest = state_.sigma(0);
  const double zero = accuracy_.zero_level(largest) / 4;
  if (sigma <= zero) return zero * zero;
  const double passing = std::min(residual * accuracy_.tolerance / estimate,
                                  sigma * accuracy_.allowed_bound(sigma, largest));
  return std::max(0.7 * passing, 8 * epsilon<Scalar> * sigma * sigma);
}

template <class Scalar>
void FilteredStart<Scalar>::lock_and_aim() {
  // A value can emerge above ones that are locked already, and then it is wanted too.
  auto ranked = state_.values;
  Index wanted = std::max(context_.options().nsv, state_.locked);
  std::sort(ranked.rbegin(), ranked.rend());
  const double threshold = ranked[context_.options().nsv - 1];
  const double lowest_locked =
      state_.locked == 0
          ? threshold
          : *std::min_element(state_.values.begin(), state_.values.begin() + state_.locked);
  const double margin = accuracy_.tolerance * ranked[0];
  while (wanted < state_.size() &&
         state_.values[wanted] > std::max(threshold - margin, lowest_locked + margin)) {
    ++wanted;
  }
  state_.targets.resize(wanted);
  for (Index j = 0; j < wanted; ++j) state_.targets[j] = target(j);
  if (state_.locked == wanted) return;

  // Values far below the largest active one are not resolved yet, whatever their residuals.
  const double resolved = 1e3 * epsilon<Scalar> * state_.values[state_.locked];
  for (Index& j = state_.locked; j < wanted && state_.residuals[j] <= state_.targets[j]; ++j) {
    if (resolved > 0 && state_.values[j] < resolved) break;
  }
}

template <class Scalar>
bool FilteredStart<Scalar>::should_stop() {
  const Index wanted = state_.wanted(), nsv = context_.options().nsv;
  if (state_.locked == wanted) {
    converged_ = wanted;
    return true;
  }
  std::vector<double> sigma(wanted), excess(wanted);
  double worst = 0;
  for (Index j = 0; j < wanted; ++j) {
    excess[j] = j < state_.locked ? 1 : std::max(state_.residuals[j] / state_.targets[j], 2.0);
    sigma[j] = state_.sigma(j);
    worst = std::max(worst, scaled_residual(j));
  }
  watch_.observe(sigma, excess);
  return context_.record(std::min(state_.locked, nsv), state_.size(), worst) ||
         watch_.idle() >= patience;
}

template <class Scalar>
void FilteredStart<Scalar>::apply(const Sweep& sweep) {
  const Index count = sweep.filter.degrees.size();
  const Columns corrections = residuals_.columns(state_.locked, count);
  typename GramForm<Scalar>::InPlace deflate;
  if (sweep.deflated > 0) {
    // What one projection leaves of a locked vector, the next product may magnify past its size.
    const int passes = epsilon<Scalar> * state_.values[0] > 1e-3 * sweep.filter.cut ? 2 : 1;
    deflate = [&, passes](const Columns& x) {
      for (int pass = 0; pass < passes; ++pass) {
        x.multiply(vectors_.first(sweep.deflated), -inner(weighed(0, sweep.deflated), x), 1);
      }
    };
  }
  form_.filter(sweep.filter, corrections, deflate);
  {
    const SolveContext::Timer timer(context_, &Timings::filter);
    vectors_.columns(state_.locked, count).add(corrections, 1);
  }
  rayleigh_ritz(count);
}

template <class Scalar>
void FilteredStart<Scalar>::grow() {
  const Index old_size = state_.size();
  const Columns wider = vectors_.create(std::min(2 * old_size, largest_block_));
  wider.first(old_size).assign(vectors_);
  vectors_ = wider;
  residuals_ = weighed_ = {};
  watch_ = StagnationWatch(epsilon<Scalar>);
  randomize(old_size);
}

GSVDS_INSTANTIATE(class FilteredStart);

}  // namespace gsvds::detail
