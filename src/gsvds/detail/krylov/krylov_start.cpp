#include "gsvds/detail/krylov/krylov_start.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "gsvds/detail/krylov/missed_values.hpp"
#include "gsvds/detail/krylov/relaxation.hpp"
#include "gsvds/detail/krylov/spectral_density.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {
namespace {

/// Runs in a row that may search for a missed value in vain, and filters that may fail.
constexpr Index attempts = 2;

}  // namespace

template <class Scalar>
KrylovStart<Scalar>::KrylovStart(GramForm<Scalar>& form, Index count, const Accuracy& accuracy,
                                 Index largest_block, bool must_search, SolveContext& context)
    : form_(form),
      context_(context),
      count_(count),
      tolerance_(accuracy.tolerance),
      goals_(count, accuracy, context.options()),
      costs_(costs_of(form, accuracy.tolerance)),
      lanczos_(form.space()),
      inverse_(form, accuracy, context),
      largest_block_(largest_block),
      must_search_(must_search),
      width_(costs_.width(count)),
      capacity_(CostModel::capacity(count, width_)) {}

template <class Scalar>
RitzValues KrylovStart<Scalar>::fill(const Columns& block, Index given, bool may_give_way) {
  may_give_way_ = may_give_way;
  const Index shortfalls = form_.pair().metric().shortfalls();
  block_size_ = block.cols();
  capacity_ = std::max(capacity_, block_size_ + 2 * width_);
  const auto squared = form_.allowing_formed_gram();
  expect_steps(tuning::steps_over_ideal * CostModel::ideal_steps(count_, width_));
  filter_ = first_filter(form_, inverse_, costs_, count_, width_, capacity_, context_);

  Columns start;
  if (given > 0) {
    const Columns vectors = block.first(given);
    form_.to_coordinates(vectors);
    const auto squares = finite(real_dots(vectors, form_.space().apply_metric(vectors)));
    start = blend(vectors, tabulate<Scalar>(given, given, [&](Index i, Index j) {
                    return i == j && squares[j] > 0 ? 1 / std::sqrt(squares[j]) : 0;
                  }));
    if (given < count_)
      start.add(random_block(), static_cast<Real<Scalar>>(1 / std::sqrt(costs_.rows)));
  }

  Finding end = Finding::Incomplete;
  for (Index in_vain = 0;;) {
    const bool is_random = start.empty(), had_all = static_cast<Index>(locked_.size()) >= count_;
    end = run(is_random ? random_block() : start, is_random);
    if (may_give_way && now_.resolved < now_.wanted && !context_.limit()) return {{}, 0, 0, true};
    if (end == Finding::Missed && had_all) {
      const bool is_new = now_.values[0] > goals_.ceiling(locked_[count_ - 1], locked_[0]);
      in_vain = is_new ? 0 : in_vain + 1;
      if (in_vain == attempts) end = Finding::Complete;
    }
    if (end != Finding::Missed && end != Finding::Incomplete) break;

    start = {};
    if (end == Finding::Missed) {
      width_ = std::max(width_, std::min({2 * width_, tuning::widest_block, block_size_ / 4}));
    } else if (const Index last = std::min(now_.wanted + width_, ritz_.size());
               last > now_.converged) {
      start = blend(lanczos_.locked_and_basis().from(locked_.size()),
                    columns_of(ritz_.vectors, now_.converged, last));
    }
    lock(now_.converged);
  }

  const double residual_bound = now_.residuals[std::min(now_.wanted, ritz_.size() - 1)];
  lock(std::min(ritz_.size(), block_size_));
  const Columns found = lanczos_.locked();
  block.first(found.cols()).assign(found);
  block.from(found.cols()).fill_random(context_.next_seed());
  form_.to_right_vectors(block);
  if (end == Finding::Stopped || form_.pair().metric().shortfalls() > shortfalls) return {};
  if (form_.error_of_forming() > goals_.search_error() * locked_[count_ - 1]) return {};
  RitzValues seen{{}, 0, end == Finding::CompleteByItself ? width_ : 0};
  for (Index j = 0; j < count_; ++j) seen.wanted.push_back(std::sqrt(locked_[j]));
  const double last = locked_[count_ - 1];
  if (static_cast<Index>(locked_.size()) > count_ && last > 0) {
    seen.gap = 1 - (locked_[count_] + residual_bound) / last;
  }
  return seen;
}

/// Leaves the basis in place, with its Ritz pairs and their status.
template <class Scalar>
typename KrylovStart<Scalar>::Finding KrylovStart<Scalar>::run(const Columns& start,
                                                               bool is_random) {
  const Index before = locked_.size();
  lanczos_.begin(start, room(capacity_));
  product_error_ = 0;
  // Nothing converges before the basis is about twice as large as what is wanted of it.
  planned_steps_ = 2.0 * std::max<Index>(count_ - before, 1) / width_ + 2;
  watch_ = StagnationWatch(epsilon<Scalar>);
  const End end = this->iterate(lanczos_, context_);
  if (end != End::Converged) return end == End::Stopped ? Finding::Stopped : Finding::Incomplete;
  if (now_.resolved < now_.wanted) {
    filter_.polynomial = {};
    form_.drop_formed_gram();
    return Finding::Incomplete;
  }
  // Beside locked vectors there may be any number of copies, of which the run sees but a few.
  if (is_random && before == 0 && !must_search_ && rules_out_missed_values()) {
    return Finding::CompleteByItself;
  }
  return finds_no_missed_value() ? Finding::Complete : Finding::Missed;
}

template <class Scalar>
Index KrylovStart<Scalar>::steps_to_next_check() {
  has_trend_ = lanczos_.size() >= now_.wanted && lanczos_.size() > 0;
  const int degree = filter_.has_pole() ? static_cast<int>(inverse_.entries() / costs_.entries) + 1
                                        : filter_.polynomial.degree;
  expect_steps(planned_steps_ * degree);
  return costs_.steps_between_checks(planned_steps_, lanczos_.size(), width_, degree);
}

template <class Scalar>
void KrylovStart<Scalar>::expect_steps(double steps) {
  const double groups = std::ceil(1.0 * width_ / costs_.lanes);
  if (form_.form_gram_for(steps * groups)) costs_ = costs_of(form_, tolerance_);
}

template <class Scalar>
bool KrylovStart<Scalar>::relaxes_solves() const {
  return form_.pair().metric().steps() > 0 && filter_.is_trivial();
}

template <class Scalar>
void KrylovStart<Scalar>::transform(const Columns& x, const Columns& y) {
  const auto relaxed = form_.relaxed(relaxes_solves() ? product_error_ : 0);
  apply(x, y);
  ++steps_;
}

/// Where M is solved with by iteration, it assesses the Ritz pairs on the way: to relax the solves,
/// and to take no step too many.
template <class Scalar>
bool KrylovStart<Scalar>::is_due_early(Index steps) {
  if (!relaxes_solves() || lanczos_.size() <= count_ ||
      steps % costs_.steps_between_relaxations(lanczos_.size(), width_) != 0) {
    return false;
  }
  const auto status = assess(lanczos_.ritz_pairs());
  product_error_ = allowed_product_error(status, width_);
  return status.is_done();
}

template <class Scalar>
RitzStatus KrylovStart<Scalar>::assess(const RitzPairs<Scalar>& ritz) const {
  std::vector<double> norms(ritz.size());
  for (Index j = 0; j < ritz.size(); ++j) norms[j] = column_norm(ritz.residuals, j);
  return goals_.assess(filter_, ritz.values, norms, locked_);
}

template <class Scalar>
auto KrylovStart<Scalar>::check_convergence(Index steps) -> std::optional<End> {
  if (ritz_.size() > 0) context_.next_iteration();
  ritz_ = lanczos_.ritz_pairs();
  const double last_excess = std::exchange(now_, assess(ritz_)).excess;
  product_error_ = allowed_product_error(now_, width_);
  const Index converged = std::min<Index>(locked_.size(), count_ - now_.wanted) + now_.converged;
  const auto values = real_roots(merged_values(ritz_.size()), count_);
  const bool must_stop = context_.record(converged, block_size_, now_.residual, values).has_value();
  if (may_give_way_ && now_.resolved < now_.wanted) return End::Stopped;
  if (now_.is_done()) return End::Converged;
  // An operator that is all rounding errors gives Lanczos nothing to converge to.
  const std::vector<double> lack(std::min(now_.wanted, ritz_.size()), std::exp(now_.excess));
  watch_.observe(now_.values, lack);
  if (must_stop || watch_.has_stalled(context_.iteration())) return End::Stopped;

  // Lanczos speeds up as it goes, so the next check comes at half of what the trend foretells.
  const double rate = has_trend_ ? (last_excess - now_.excess) / steps : 0;
  const double fresh = 1.0 * lanczos_.size() / width_ / 4;
  planned_steps_ = lanczos_.size() < now_.wanted ? planned_steps_ - steps
                   : rate > 0                    ? std::min(now_.excess / rate / 2, 4 * fresh)
                                                 : fresh;
  return std::nullopt;
}

template <class Scalar>
bool KrylovStart<Scalar>::make_room(Index& restarts) {
  if (should_refilter(++restarts)) return false;
  if (!lanczos_.is_full()) return true;
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  const Index kept = CostModel::kept(now_.wanted, lanczos_.capacity());
  lanczos_.restart(ritz_, std::min(kept, lanczos_.capacity() - width_));
  return true;
}

/// At a full basis: takes a better filter if the Ritz values call for one, or else makes room for a
/// cluster that no filter could resolve.
template <class Scalar>
bool KrylovStart<Scalar>::should_refilter(Index restarts) {
  const Index last = std::min(now_.resolved, ritz_.size()) - 1;
  if (!filter_.polynomial.is_trivial() && ritz_.values[last] <= 1) {
    if (restarts < attempts) return false;
    filter_ = {};  // its cut lies above a wanted value
    ++failed_filters_;
    return true;
  }
  // Ritz values lie below the eigenvalues, so the wanted ones stay above this cut.
  const Index kept = std::min(CostModel::kept(now_.wanted, ritz_.size()), ritz_.size()) - 1;
  const double top = now_.values[now_.converged], lowest = now_.values[last];
  const double bottom = filter_.is_trivial() ? now_.values.back() : 0;
  const double cut = std::min(now_.values[kept], lowest - (top - lowest) / 4);
  const double highest = std::max(now_.values[0], locked_.empty() ? 0 : locked_[0]);
  const double spacing = now_.values[0] - now_.values[std::min(2 * width_, kept)];
  if (inverse_.move_closer({highest, spacing, top, cut}, costs_,
                           CostModel::ideal_steps(now_.wanted - now_.converged, width_), width_)) {
    filter_ = {{}, inverse_.pole()};
    return true;
  }
  const double useful = filter_.has_pole()
                            ? costs_.useful_degree(0, filter_(cut), filter_(top))
                            : costs_.useful_degree(bottom, cut, top + now_.residuals[last]);

  const Index largest = room(CostModel::capacity(largest_block_, width_));
  // Unrestarted, Lanczos would be done within as many products as there are rows.
  const double too_high = std::min(tuning::highest_degree, 2 * costs_.rows / lanczos_.capacity());
  if (useful > too_high && lanczos_.capacity() + width_ <= largest) {
    capacity_ = std::min(2 * lanczos_.capacity(), largest);
    lanczos_.reserve(capacity_);
    return false;
  }
  const int degree = costs_.degree(useful, lanczos_.capacity(), width_);
  // The steps still to go are unknown, so a run has to last a while before it counts as slow.
  if (degree < tuning::worthwhile_degree * filter_.polynomial.degree || restarts < attempts ||
      failed_filters_ == attempts || filter_.has_pole()) {
    return false;
  }
  filter_ = {{cut, degree}};
  return true;
}

template <class Scalar>
bool KrylovStart<Scalar>::rules_out_missed_values() const {
  if (now_.wanted + width_ - 1 > ritz_.size()) return false;
  for (Index j = 0; j < now_.wanted; ++j) {
    const double residual_bound = std::max(now_.residuals[j], epsilon<Scalar> * now_.values[0]);
    if (may_hide_copies(now_.values[j] - now_.values[j + width_ - 1], residual_bound)) return false;
  }
  return true;
}

template <class Scalar>
bool KrylovStart<Scalar>::finds_no_missed_value() {
  const SolveContext::Timer timer(context_, &Timings::residuals);
  const auto values = merged_values(now_.converged);
  // A caller's own stopping test may have left more error than the default allows.
  const double last = values[count_ - 1];
  const double ceiling =
      filter_(std::max(goals_.ceiling(last, values[0]), last + now_.residuals[now_.converged - 1]));
  if (filter_.has_pole() && std::isinf(ceiling)) return true;  // no value lies above the pole
  const BlockMap<Scalar> op = [&](const Columns& x, const Columns& y) { apply(x, y); };
  const auto relaxed = form_.relaxed(goals_.search_error());
  // Where it takes longer than all that went before, another run settles the matter sooner.
  return complement_stays_below(ceiling, op, ritz_, now_.converged, lanczos_.locked_and_basis(),
                                lanczos_.next_block(), form_, std::min(width_, costs_.lanes),
                                capacity_ + 2 * steps_);
}

/// Y = p(C) X, beside the locked vectors.
template <class Scalar>
void KrylovStart<Scalar>::apply(const Columns& x, const Columns& y) {
  if (filter_.has_pole()) return inverse_.apply(x, y);
  // The filter would magnify the rounding errors along these beyond the rest.
  const Index huge = std::count_if(locked_.begin(), locked_.end(), [&](double value) {
    return !filter_.is_trivial() && !(filter_(value) < std::pow(costs_.largest_gain, 2));
  });
  if (huge == 0) return form_.apply(filter_.polynomial, x, y);
  form_.apply(filter_.polynomial, x, y, [&](const Columns& z) {
    form_.space().project_out(lanczos_.locked().first(huge), z);
  });
}

template <class Scalar>
Block<Scalar> KrylovStart<Scalar>::random_block() {
  Columns block = form_.space().create(width_);
  form_.randomize(block);
  return block;
}

/// Random combinations of the columns of `vectors` times `weights`, from which Lanczos takes those
/// apart again.
template <class Scalar>
Block<Scalar> KrylovStart<Scalar>::blend(const Columns& vectors,
                                         const DenseMatrix<Scalar>& weights) {
  Columns block = vectors.create(width_);
  block.multiply(vectors,
                 weights * random_weights<Scalar>(weights.cols(), width_, context_.next_seed()));
  return block;
}

/// The locked values and the first `count` Ritz values, descending.
template <class Scalar>
std::vector<double> KrylovStart<Scalar>::merged_values(Index count) const {
  std::vector<double> merged(locked_.size() + count);
  std::merge(locked_.begin(), locked_.end(), now_.values.begin(), now_.values.begin() + count,
             merged.begin(), std::greater<>());
  return merged;
}

/// Locks the first `count` Ritz pairs, and keeps the largest of all that are locked: one block.
template <class Scalar>
void KrylovStart<Scalar>::lock(Index count) {
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  auto merged = merged_values(count);
  merged.resize(std::min<Index>(merged.size(), block_size_));
  const Index before = locked_.size();
  DenseMatrix<Scalar> c(before + ritz_.size(), merged.size());
  for (Index j = 0, old = 0; j < c.cols(); ++j) {
    if (old < before && locked_[old] == merged[j]) {
      c(old++, j) = 1;
    } else {
      std::copy_n(&ritz_.vectors(0, j - old), ritz_.size(), &c(before, j));
    }
  }
  lanczos_.lock(c);
  locked_ = merged;
}

/// As much of a capacity as the problem has room for.
template <class Scalar>
Index KrylovStart<Scalar>::room(Index capacity) const {
  const Index dimension = form_.space().dimension();
  return std::min<Index>(capacity, dimension - locked_.size() - width_);
}

GSVDS_INSTANTIATE(class KrylovStart);

}  // namespace gsvds::detail
