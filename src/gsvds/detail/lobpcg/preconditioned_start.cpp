#include "gsvds/detail/lobpcg/preconditioned_start.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/problem/conjugate_gradients.hpp"

namespace gsvds::detail {
namespace {

/// A few vectors beyond the wanted ones widen the gap on which the last of those converges.
Index with_guards(Index count) {
  return count + std::max<Index>(2, count / 5);
}

}  // namespace

template <class Scalar>
bool PreconditionedStart<Scalar>::pays(const PreparedPair<Scalar>& pair, Index count) {
  const auto spectrum = pair.metric().spectrum();
  if (!spectrum || spectrum->lowest <= 0) return false;
  const double a = entries_of(pair.a), b = entries_of(pair.b);
  const double known = pair.metric().preconditioner().facts.entries / pair.a.domain.rows();
  const double cycle = known > 0                              ? known
                       : pair.metric().preconditioner().apply ? tuning::products_a_cycle * b
                                                              : 0;
  const double residuals =
      tuning::residuals_a_step * real_root(spectrum->highest / spectrum->lowest);
  const double dense = tuning::lobpcg_entries * with_guards(count);
  return cycle > a && residuals * (cycle + 2 * a + 3 * b + dense) <
                          a + spectrum->steps * (tuning::recurrence_entries + b + cycle);
}

template <class Scalar>
PreconditionedStart<Scalar>::PreconditionedStart(const PreparedPair<Scalar>& pair, Index count,
                                                 const Accuracy& accuracy, SolveContext& context)
    : pair_(pair),
      count_(count),
      accuracy_(accuracy),
      context_(context),
      t_(pair.metric().preconditioner()),
      spectrum_(pair.metric().spectrum().value()) {}

template <class Scalar>
bool PreconditionedStart<Scalar>::fill(const Columns& block, Index given) {
  const bool has_own_size = context_.options().block_size > 0;
  const Index k = has_own_size ? block.cols() : std::min(with_guards(count_), block.cols());
  const Columns x = block.create(k), fresh = x.from(std::min(given, k));
  x.first(k - fresh.cols()).assign(block.first(k - fresh.cols()));
  gains_.assign(k, HUGE_VAL);
  if (!fresh.empty()) {
    const Columns noise = block.create(fresh.cols());
    noise.fill_random(context_.next_seed());
    project_out(pair_.metric().null_space(), noise);
    precondition(noise, fresh);
    gains_.assign(k, HUGE_VAL);
  }

  HermitianLobpcg<Scalar> lobpcg(pair_.a.apply_gram, pair_.right(context_), x, 1, context_);
  const bool has_converged = iterate(lobpcg);
  block.first(k).assign(lobpcg.vectors());
  block.from(k).fill_random(context_.next_seed());
  if (!has_converged) return context_.limit().has_value();

  const auto sigma = real_roots(lobpcg.values(), count_);
  // Just below what the verifier asks for, since its values will differ by rounding.
  const double ceiling = (sigma.back() + 3 * accuracy_.ceiling(sigma.back(), sigma[0])) / 4;
  if (has_none_above(ceiling * ceiling, lobpcg)) evidence_ = {{ceiling, HUGE_VAL}, sigma};
  return true;
}

template <class Scalar>
bool PreconditionedStart<Scalar>::iterate(HermitianLobpcg<Scalar>& lobpcg) {
  const Index k = lobpcg.block_size();
  const double most_steps =
      tuning::lobpcg_patience * real_root(spectrum_.highest / spectrum_.lowest);
  StagnationWatch watch(epsilon<Scalar>);
  for (Index step = 0, locked = 0;; ++step) {
    Columns r = lobpcg.residuals(locked, k - locked);
    auto excess = excess_of(lobpcg, r);
    const auto leading = [&] {
      return std::find_if(excess.begin(), excess.end(), [](double e) { return !(e <= 1); }) -
             excess.begin();
    };
    // A locked vector can mix with a copy of its value that has not converged.
    if (locked > 0 && leading() == count_) excess = excess_of(lobpcg, r = lobpcg.residuals(0, k));
    locked = leading();

    if (step > 0) context_.next_iteration();
    const double worst = *std::max_element(excess.begin(), excess.end()) * accuracy_.tolerance;
    const bool must_stop =
        context_.record(locked, k, std::min(worst, 1.0), real_roots(lobpcg.values(), count_))
            .has_value();
    if (locked == count_) return true;
    watch.observe(lobpcg.values(), excess);
    if (must_stop || step > most_steps || watch.has_stalled(step)) return false;
    lobpcg.advance([this](const auto& from, const auto& to) { precondition(from, to); },
                   r.from(r.cols() - (k - locked)));
  }
}

/// By what factor each wanted pair misses the accuracy test. R are the last residuals, and the
/// pairs before those pass. The error bound is r^H T r over the least eigenvalue of T M.
template <class Scalar>
std::vector<double> PreconditionedStart<Scalar>::excess_of(const HermitianLobpcg<Scalar>& lobpcg,
                                                           const Columns& r) const {
  const Index first = lobpcg.block_size() - r.cols();
  const auto lengths = finite(norms(lobpcg.vectors().columns(first, count_ - first)));
  const auto sizes = finite(norms(r.first(count_ - first)));
  const auto& own_test = context_.options().stopping_test;
  std::vector<double> excess(count_);
  for (Index j = first; j < count_; ++j) {
    const double sigma = real_root(lobpcg.values()[j]), size = sizes[j - first] / sigma;
    const double scaled = size / accuracy_.right_scale(sigma, lengths[j - first]);
    const double bound = size * gains_[j] / real_root(2 * spectrum_.lowest);
    excess[j] = std::max(scaled / accuracy_.tolerance,
                         bound / accuracy_.allowed_bound(sigma, real_root(lobpcg.values()[0]))) /
                error_analysis::krylov_safety;
    if (own_test) excess[j] = own_test({j, scaled, sigma}) ? 0 : std::max(excess[j], 2.0);
  }
  return excess;
}

template <class Scalar>
void PreconditionedStart<Scalar>::precondition(const Columns& r, const Columns& f) {
  const SolveContext::Timer timer(context_, &Timings::preconditioner);
  t_.apply ? t_.apply(r, f) : f.assign(r);
  const auto in_t = finite(real_dots(r, f)), plain = real_dots(r, r);
  for (Index j = 0; j < r.cols(); ++j) {
    gains_[gains_.size() - r.cols() + j] = plain[j] > 0 ? real_root(in_t[j] / plain[j]) : 0;
  }
}

/// By Sylvester's law, H = M - A^H N A / ceiling has a negative eigenvalue for each value above the
/// ceiling. It has no more than the Ritz vectors X show if it is definite once they are deflated.
/// And conjugate gradients cannot shrink the part of a residual along a direction of negative
/// curvature, so it is enough that they solve a random system, at one application of T a step.
template <class Scalar>
bool PreconditionedStart<Scalar>::has_none_above(double ceiling,
                                                 const HermitianLobpcg<Scalar>& lobpcg) {
  const SolveContext::Timer timer(context_, &Timings::residuals);
  const Metric<Scalar>& metric = pair_.metric();
  Scratch<Scalar> work;
  const BlockMap<Scalar> h = [&](const Columns& x, const Columns& y) {
    const Columns both = work.get(x, 2 * x.cols()), image = both.first(x.cols());
    Columns w = x;
    if (pair_.null_space.size() > 0) (w = both.from(x.cols())).assign(x);
    pair_.null_space.remove_from(w);
    pair_.a.apply_gram(w, image);
    pair_.null_space.adjoint().remove_from(image);
    metric.apply(x, y);
    y.add(image, static_cast<Real<Scalar>>(-1 / ceiling));
  };

  // Let d = x^H H x. Adding M x (1 - d) x^H M takes a wanted vector's eigenvalue to one. Adding
  // H x (1 - d) / d^2 x^H H does so for any other, and leaves its Schur complement.
  const Columns duals = lobpcg.vectors().create(lobpcg.block_size());
  metric.apply(lobpcg.vectors().first(count_), duals.first(count_));
  h(lobpcg.vectors().from(count_), duals.from(count_));
  const BlockMap<Scalar> deflated = [&](const Columns& x, const Columns& y) {
    h(x, y);
    auto parts = inner(duals, x);
    for (Index i = 0; i < parts.rows(); ++i) {
      const double d = 1 - lobpcg.values()[i] / ceiling;
      for (Index j = 0; j < parts.cols(); ++j)
        parts(i, j) *= static_cast<Real<Scalar>>((1 - d) / (i < count_ ? 1 : d * d));
    }
    y.multiply(duals, parts, 1);
  };

  const Index columns = t_.facts.is_tuned ? tuning::columns_of_a_search : 1;
  const Columns all = duals.create(4 * columns), b = all.first(columns);
  metric.sample(b);
  const double least_part = std::pow(error_analysis::accepted_risk, 1.0 / columns) *
                            real_root(random_variance * spectrum_.floor());
  GradientTrace trace;
  try {
    return ConjugateGradients<Scalar>(deflated, t_.apply, metric.null_space(), least_part, context_)
        .absolute()
        .solve(b, b, tuning::search_patience * spectrum_.steps, all.from(columns), &trace);
  } catch (const NonFinite&) {
    return false;
  }
}

GSVDS_INSTANTIATE(class PreconditionedStart);

}  // namespace gsvds::detail
