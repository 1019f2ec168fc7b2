#include "gsvds/detail/krylov/golub_kahan.hpp"

#include <algorithm>
#include <any>
#include <cmath>

#include "gsvds/detail/dense/graded_svd.hpp"
#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/krylov/missed_values.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {
namespace {

/// The verifier's check of the relation.
constexpr Index final_products = 2;

bool passes(double excess) {
  return excess <= 1;
}

}  // namespace

template <class Scalar>
bool GolubKahan<Scalar>::can_go_on(const PreparedPair<Scalar>& pair, Index count,
                                   double tolerance) {
  const auto* held = std::any_cast<std::shared_ptr<State>>(pair.last_basis.get());
  if (held == nullptr) return false;
  const State& state = **held;
  return count > state.found && state.factor_error == pair.metric().factor_error() &&
         (tolerance >= state.tolerance || pair.metric().steps() == 0);
}

template <class Scalar>
GolubKahan<Scalar>::GolubKahan(GramForm<Scalar>& form, const Accuracy& accuracy,
                               SolveContext& context)
    : form_(form), accuracy_(accuracy), context_(context) {
  context.reserve_products(final_products + 1);
  if (auto* held = std::any_cast<std::shared_ptr<State>>(form.pair().last_basis.get()))
    state_ = *held;
}

template <class Scalar>
Block<Scalar> GolubKahan<Scalar>::random_block(Index width) {
  Columns block = form_.space().create(width);
  form_.randomize(block);
  return block;
}

template <class Scalar>
void GolubKahan<Scalar>::begin(const Columns& start, Index count) {
  const PreparedPair<Scalar>& pair = form_.pair();
  // The relation is only as true as the factor.
  if (pair.metric().factor_error() > accuracy_.tolerance) pair.metric().refine();
  wanted_ = count;
  const Index width = std::min({context_.options().operator_width, 2 * count + tuning::oversampling,
                                std::max<Index>(pair.size() / 4, 1)});
  discard();
  state_ = std::make_shared<State>(State{Bidiagonalization<Scalar>(pair), width, start.empty(), 0,
                                         accuracy_.tolerance, pair.metric().factor_error()});
  *pair.last_basis = state_;
  basis().reserve(capacity());
  if (!start.empty()) begin_from(start);
  if (basis().pending() < width) basis().inject(random_block(width - basis().pending()), form_);
}

/// A Rayleigh-Ritz step on the start takes a product for each vector, which pays only if few more
/// are then needed. One random combination tells, and otherwise begins a Krylov space.
template <class Scalar>
void GolubKahan<Scalar>::begin_from(const Columns& start) {
  form_.to_coordinates(start);
  const Columns given = start.first(form_.space().orthonormalize(start, 0).size());
  if (given.empty()) return;
  const Index width = std::min(state_->width, given.cols());
  const Columns mixed = given.create(width);
  mixed.multiply(given, random_weights<Scalar>(given.cols(), width, context_.next_seed()));
  if (given.cols() < wanted_) {
    mixed.add(random_block(width), static_cast<Real<Scalar>>(1 / std::sqrt(mixed.rows())));
  }
  basis().inject(mixed, form_);
  if (given.cols() < wanted_ || !advance(basis().pending())) return;

  // What the start leaves of the combination's residual, against what the test allows.
  const Columns rest = basis().q().create(1);
  rest.multiply(basis().q(), columns_of(basis().c(), 0, 1));
  form_.space().project_out(given, rest);
  const double sigma = std::abs(basis().h()(0, 0));
  const double bound = real_root(real_dots(rest, form_.space().apply_metric(rest))[0] / 2);
  const Columns w = basis().v().first(1).clone();
  form_.to_right_vectors(w);
  form_.to_right_vectors(rest);
  const double scaled = norms(form_.pair().right(context_).apply_metric(rest))[0] /
                        accuracy_.right_scale(sigma, norms(w)[0]);
  const double excess =
      std::max(scaled / accuracy_.tolerance, bound / accuracy_.allowed_bound(sigma, sigma));
  if (!(excess <= tuning::nearly_invariant)) return;
  basis().inject(given.first(std::min(given.cols() - width, room() - basis().pending())), form_);
  advance(basis().pending());
}

/// Beside the results, it keeps the memory within half as much again as that of Lanczos.
template <class Scalar>
Index GolubKahan<Scalar>::capacity() const {
  const PreparedPair<Scalar>& pair = form_.pair();
  const double m = pair.a.range.rows(), n = pair.a.domain.rows();
  const double by_memory = std::max(wanted_ * (tuning::left_copies * m + tuning::right_copies * n),
                                    tuning::small_basis_bytes / sizeof(Scalar)) /
                           (m + n);
  const Index ample = 2 * CostModel::capacity(wanted_, 1) + tuning::ample_basis;
  const Index least = wanted_ + wanted_ / 2 + 3 * state_->width + 2 * tuning::oversampling;
  return std::min(std::max(std::min(ample, static_cast<Index>(by_memory)), least),
                  state_->basis.size() + room());
}

/// How many more columns the basis can take at all.
template <class Scalar>
Index GolubKahan<Scalar>::room() const {
  const PreparedPair<Scalar>& pair = form_.pair();
  const Index right = pair.a.domain.rows() - pair.common.size() - pair.null_space.size();
  const Index pending = std::max(state_->basis.pending(), state_->width);
  return std::min(pair.size(), right - pending) - state_->basis.size();
}

/// One step, unless the budget or the problem has no room for it. It may be made narrower.
template <class Scalar>
bool GolubKahan<Scalar>::advance(Index columns) {
  columns = std::min({columns, room(), (context_.products_left() - final_products) / 2});
  if (columns <= 0) return false;
  // U loses as much orthogonality as H's condition number times the errors of the steps.
  const double condition =
      std::min(accuracy_.tolerance / accuracy_.epsilon, error_analysis::one_sided_condition);
  const double least = ritz_.values.empty() ? 0 : ritz_.values[0] / condition;
  const bool is_one_sided = least > 0 && ritz_.values.back() >= least && state_->is_random &&
                            form_.pair().metric().steps() == 0 && form_.pair().noise() == 0;
  basis().step(columns, is_one_sided ? least : HUGE_VAL, form_);
  ++steps_;
  return true;
}

template <class Scalar>
std::vector<double> GolubKahan<Scalar>::scaled_residuals(const DenseMatrix<Scalar>& residuals) {
  const Columns all = basis().pulls(identity<Scalar>(basis().pending()), form_);
  const auto squares = inner(residuals, finite(inner(all, all)) * residuals);
  const Accuracy sizes = accuracy_.seeing(ritz_.values, lengths_);
  std::vector<double> scaled(residuals.cols());
  for (Index j = 0; j < residuals.cols(); ++j) {
    const double length = j < static_cast<Index>(lengths_.size()) ? lengths_[j] : 1 / sizes.norm_b;
    const double norm = real_root(std::real(squares(j, j)));
    scaled[j] = norm == 0 ? 0 : norm / sizes.right_scale(ritz_.values[j], length);
  }
  return scaled;
}

template <class Scalar>
void GolubKahan<Scalar>::assess(const Count& count) {
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  ritz_ = graded_svd(basis().h(), std::min(wanted_, basis().size()));
  residuals_ = basis().c() * ritz_.left;
  wanted_ = count(basis(), ritz_.values);
  const Index k = std::min(wanted_, basis().size());
  const double largest = ritz_.values[0];
  excess_.assign(wanted_, HUGE_VAL);
  for (Index j = 0; j < k; ++j) {
    const double bound = column_norm(residuals_, j) / std::sqrt(2.0);
    excess_[j] = bound == 0 ? 0 : bound / accuracy_.allowed_bound(ritz_.values[j], largest);
  }

  // The lengths take a pass over the basis for each vector, and hardly change after this.
  if (static_cast<Index>(lengths_.size()) < k &&
      std::all_of(excess_.begin(), excess_.end(), passes)) {
    lengths_ = form_.pair().b.is_identity ? std::vector<double>(k, 1)
                                          : norms(basis().right_vectors(ritz_, k, form_));
  }
  const auto scaled = scaled_residuals(columns_of(residuals_, 0, k));
  worst_residual_ = k < wanted_ ? 1 : *std::max_element(scaled.begin(), scaled.end());
  const auto& own_test = context_.options().stopping_test;
  for (Index j = 0; j < k; ++j) {
    double& excess = excess_[j];
    excess = std::max(excess, scaled[j] / accuracy_.tolerance) / error_analysis::relation_safety;
    if (own_test) excess = own_test({j, scaled[j], ritz_.values[j]}) ? 0 : std::max(excess, 2.0);
    if (column_norm(residuals_, j) <=
        error_analysis::krylov_resolution * epsilon<Scalar> * largest) {
      excess = 0;  // the true residual is rounding
    }
  }
}

/// Turns Q so that its first columns hold most of the residuals that are still too large.
template <class Scalar>
void GolubKahan<Scalar>::aim_at_residuals(Index width) {
  const Index k = std::min(wanted_, basis().size());
  if (width >= basis().pending() || k < wanted_) return;
  const auto open = tabulate<Scalar>(basis().pending(), k, [&](Index i, Index j) {
    const double weight = passes(excess_[j]) ? 0 : excess_[j] / column_norm(residuals_, j);
    return residuals_(i, j) * static_cast<Real<Scalar>>(std::isfinite(weight) ? weight : 0);
  });
  basis().rotate(Lapack<Scalar>::svd(open).left);
}

/// Until the next check. The residuals `lack` this logarithm of a factor, and lose `rate` of it in
/// a step. Lanczos speeds up as it goes, so the check comes at a third of what that foretells.
template <class Scalar>
double GolubKahan<Scalar>::planned_steps(double lack, double rate, Index width) const {
  const double size = state_->basis.size();
  if (size < wanted_)
    return std::min(std::max<double>(size, tuning::oversampling), wanted_ - size) / width;
  if (rate > 0 && std::isfinite(rate)) return std::min(lack / rate / 3, size / width / 4);
  return std::min(lack, size / width / 8);
}

template <class Scalar>
auto GolubKahan<Scalar>::converge(const Count& count) -> End {
  const PreparedPair<Scalar>& pair = form_.pair();
  const bool has_budget = context_.options().max_products > 0;
  // Fewer columns would show a monitor nothing of use.
  while (basis().size() < tuning::first_check && basis().pending() <= state_->width &&
         advance(basis().pending()) && !context_.poll_interrupt()) {
  }
  if (basis().size() == 0) throw BudgetSpent{};
  double last_lack = HUGE_VAL;
  for (Index steps = 0;;) {
    assess(count);
    const Index open = wanted_ - std::count_if(excess_.begin(), excess_.end(), passes);
    const Index k = std::min(wanted_, basis().size());
    context_.begin_iteration();
    const bool must_stop =
        context_
            .record(wanted_ - open, std::max(wanted_, state_->width), worst_residual_,
                    {ritz_.values.begin(), ritz_.values.begin() + k})
            .has_value();
    if (open == 0) return End::Converged;
    if (must_stop || context_.is_interrupted()) return End::Stopped;
    if (!has_budget && (restarts_ > tuning::restarts_before_filter || 2 * wanted_ > pair.size())) {
      return End::GaveWay;
    }

    const bool is_krylov = basis().pending() <= state_->width;
    const Index width =
        std::min(basis().pending(),
                 std::max(state_->width, is_krylov ? 1 : open / tuning::residuals_a_direction));
    if (basis().size() + width > capacity()) {
      const Index kept = std::min(CostModel::kept(wanted_, basis().size()), capacity() - width);
      if (kept < k) return End::GaveWay;
      basis().restart(ritz_, kept);
      ++restarts_;
      assess(count);
    }
    basis().reserve(capacity());
    aim_at_residuals(width);

    const double lack = std::log(*std::max_element(excess_.begin(), excess_.end()));
    const double planned = planned_steps(lack, steps > 0 ? (last_lack - lack) / steps : 0, width);
    last_lack = lack;
    const Index most = is_krylov ? (capacity() - basis().size()) / width : 1;
    for (steps = 0; steps < std::clamp<Index>(planned, 1, std::max<Index>(most, 1)); ++steps) {
      if (!advance(width) || context_.poll_interrupt()) break;
    }
    if (steps == 0 && !context_.limit()) return End::GaveWay;
  }
}

template <class Scalar>
auto GolubKahan<Scalar>::complete(Index count) -> End {
  const Count fixed = [count](const auto& /*basis*/, const auto& /*values*/) { return count; };
  const Index shortfalls = form_.pair().metric().shortfalls();
  wanted_ = state_->found = count;
  for (Index attempt = 0;; ++attempt) {
    const End end = converge(fixed);
    if (end == End::Stopped && basis().size() < count && !context_.is_interrupted()) {
      // A run that was stopped still owes so many triplets, if the budget allows.
      const Index missing = count - basis().size();
      basis().inject(random_block(std::max<Index>(missing - basis().pending(), 1)), form_);
      advance(std::min(missing, basis().pending()));
      assess(fixed);
    }
    if (end != End::Converged) return end;
    if (form_.pair().metric().shortfalls() > shortfalls) return end;
    if (state_->is_random && rules_out_missed_values()) {
      evidence_ = state_->width;
      return end;
    }
    Index steps = 0;
    if (finds_no_missed_value(steps)) {
      evidence_ = 0;
      return end;
    }
    if (context_.limit()) return end;
    if (attempt > tuning::searches_in_vain || room() < 2 * (attempt + state_->width)) {
      return End::GaveWay;
    }
    // The next Ritz value may still be rising. If that was not it, the basis cannot see the value.
    if (attempt > 0) follow_fresh_block(std::max(attempt, state_->width), steps + 2);
    converge([count](const auto& /*basis*/, const auto& /*values*/) { return count + 1; });
  }
}

template <class Scalar>
bool GolubKahan<Scalar>::rules_out_missed_values() const {
  const auto& sigma = ritz_.values;
  const Index width = state_->width;
  if (wanted_ + width - 1 > static_cast<Index>(sigma.size())) return false;
  for (Index j = 0; j < wanted_; ++j) {
    const double residual = std::max(column_norm(residuals_, j), accuracy_.epsilon * sigma[0]);
    if (may_hide_copies(sigma[j] - sigma[j + width - 1], residual)) return false;
  }
  return true;
}

template <class Scalar>
bool GolubKahan<Scalar>::finds_no_missed_value(Index& steps) {
  const SolveContext::Timer timer(context_, &Timings::residuals);
  const auto& sigma = ritz_.values;
  // A caller's own stopping test may have left more error than the default allows.
  const double last = sigma[wanted_ - 1];
  const double ceiling =
      std::max(accuracy_.ceiling(last, sigma[0]), last + column_norm(residuals_, wanted_ - 1) / 2);
  RitzPairs<Scalar> squared{{sigma, {}}, residuals_};
  for (Index j = 0; j < squared.size(); ++j) {
    squared.values[j] *= sigma[j];
    for (Index i = 0; i < residuals_.rows(); ++i)
      squared.residuals(i, j) *= static_cast<Real<Scalar>>(sigma[j]);
  }
  const BlockMap<Scalar> gram = [&](const Columns& x, const Columns& y) {
    form_.apply({}, x, y);
    ++steps;
  };
  const Index columns = state_->width;
  const Index affordable = (context_.products_left() - final_products) / (2 * columns);
  const Index most_steps = std::min(affordable, tuning::least_search_steps + 2 * steps_);
  const auto relaxed = form_.relaxed(accuracy_.search_error());
  if (complement_stays_below(ceiling * ceiling, gram, squared, wanted_, basis().v(), basis().q(),
                             form_, columns, most_steps)) {
    return true;
  }
  if (steps == affordable) context_.reserve_products(context_.products_left());
  return false;
}

/// A missed value shows in the Krylov space of a new block about as soon as it did in the search.
template <class Scalar>
void GolubKahan<Scalar>::follow_fresh_block(Index width, Index steps) {
  state_->is_random = false;
  lengths_.clear();
  width = basis().inject(random_block(width), form_);
  for (Index step = 0; step < steps && width > 0; ++step) {
    if (basis().size() + width > capacity()) {
      basis().restart(graded_svd(basis().h(), wanted_), CostModel::kept(wanted_, basis().size()));
    }
    const Index q = basis().pending();
    basis().rotate(tabulate<Scalar>(q, q, [&](Index i, Index j) { return (i + width) % q == j; }));
    if (!advance(width) || context_.poll_interrupt()) return;
  }
}

template <class Scalar>
auto GolubKahan<Scalar>::triplets() -> std::pair<Triplets<Scalar>, Columns> {
  return basis().triplets(ritz_, std::min(wanted_, basis().size()), accuracy_.tolerance, form_);
}

GSVDS_INSTANTIATE(class GolubKahan);

}  // namespace gsvds::detail
