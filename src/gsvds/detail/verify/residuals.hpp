#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/prepare/prepared_pair.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/run/accuracy.hpp"

namespace gsvds::detail {

template <class Scalar>
struct Residuals {
  Block<Scalar> u;                   ///< A W - U Sigma, if it was asked for
  Block<Scalar> w;                   ///< A^H N U - M W Sigma
  std::vector<double> left_norms;    ///< Euclidean, times the root of the norm of N
  std::vector<double> lengths;       ///< of the right vectors
  std::vector<double> scaled;        ///< the measure of the stopping test
  std::vector<double> left_lengths;  ///< of the left vectors, in the same norm
};

struct ErrorBounds {
  std::vector<double> values;
  bool are_certain = true;  ///< false where the solve with M fell short, and they may be too low
};

/// Measures triplets against the pair itself, with nothing taken on trust from the iteration.
template <class Scalar>
class ResidualEvaluator {
 public:
  /// Left residuals far below `tolerance` may be given as one upper bound for all.
  ResidualEvaluator(const Pair<Scalar>& pair, SolveContext& context, double tolerance = 0)
      : pair_(pair), context_(context), negligible_(tolerance / 100), sizes_(pair.accuracy(0)) {}

  /// The blocks are valid until the next call.
  Residuals<Scalar> measure(const Triplets<Scalar>& t, bool keep_left = false) {
    const SolveContext::Timer timer(context_, &Timings::residuals);
    Residuals<Scalar> r{
        {}, right_.get(t.w), {}, finite(norms(t.w)), {}, std::vector<double>(t.size(), 1)};
    take_sizes(t, r);
    if (keep_left || !bound_left_together(t, r)) measure_left(t, keep_left, r);

    pair_.a.apply_adjoint(t.u, r.w);
    const Block<Scalar> m_w = pair_.right(context_).apply_metric(t.w);
    add_weighted(
        m_w, [&](Index j) { return -t.sigma[j]; }, r.w);
    const auto right_norms = finite(norms(r.w));

    const auto ratio = [](double norm, double scale) { return norm == 0 ? 0 : norm / scale; };
    for (Index j = 0; j < t.size(); ++j) {
      r.scaled.push_back(std::max(
          ratio(r.left_norms[j], sizes().left_scale(t.sigma[j], r.lengths[j], r.left_lengths[j])),
          ratio(right_norms[j], sizes().right_scale(t.sigma[j], r.lengths[j], r.left_lengths[j]))));
    }
    return r;
  }

  /// The scaled residuals alone, of triplets of which the first may be infinite.
  std::vector<double> measure_any(const Triplets<Scalar>& t) {
    const Index d = t.infinite();
    std::vector<double> scaled;
    if (d > 0) {
      const Block<Scalar> w = t.w.first(d), image = t.u.create(d);
      pair_.a.apply(w, image);
      image.add(t.u.first(d), -1);
      const auto lengths = finite(norms(w)), left = left_norms_of(image);
      const auto left_lengths = left_norms_of(t.u.first(d));
      scaled = pair_.b.norm > 0 ? relative_images(pair_.b, w) : std::vector<double>(d);
      for (Index j = 0; j < d; ++j) {
        scaled[j] = std::max(scaled[j] / lengths[j],
                             left[j] / sizes().left_scale(1, lengths[j], left_lengths[j]));
      }
    }
    if (d == t.size()) return scaled;
    const auto rest = measure(t.columns(d, t.size() - d)).scaled;
    scaled.insert(scaled.end(), rest.begin(), rest.end());
    return scaled;
  }

  /// Upper estimates of the residuals and of the bounds, from `claimed` right residuals and no left
  /// ones. One random combination shows how far the claim is from the true products, for all at
  /// once.
  std::pair<Residuals<Scalar>, ErrorBounds> confirm(const Triplets<Scalar>& t,
                                                    const Block<Scalar>& claimed,
                                                    Metric<Scalar>& metric) {
    const SolveContext::Timer timer(context_, &Timings::residuals);
    const Index k = t.size();
    Residuals<Scalar> r{
        {}, claimed, std::vector<double>(k), finite(norms(t.w)), {}, std::vector<double>(k, 1)};
    take_sizes(t, r);
    const auto right_scale = [&](Index j) {
      return sizes().right_scale(t.sigma[j], r.lengths[j], r.left_lengths[j]);
    };
    const auto left_scale = [&](Index j) {
      return sizes().left_scale(t.sigma[j], r.lengths[j], r.left_lengths[j]);
    };
    const auto signs = random_weights<Scalar>(k, 1, 0);
    const auto mixture = [&](const auto& scale, bool times_sigma) {
      return tabulate<Scalar>(k, 1, [&](Index j, Index /*column*/) {
        const double size = scale(j) > 0 ? 2 / scale(j) : 0;
        return signs(j, 0) * static_cast<Real<Scalar>>(times_sigma ? -t.sigma[j] * size : size);
      });
    };

    const Block<Scalar> u = left_.get(t.u, 1), both = right_.get(t.w, 2);
    const Block<Scalar> w = both.first(1), pull = both.from(1);
    w.multiply(t.w, mixture(left_scale, false));
    pair_.a.apply(w, u);
    u.multiply(t.u, mixture(left_scale, true), 1);
    const double left_gap = left_norms_of(u)[0];

    u.multiply(t.u, mixture(right_scale, false));
    pair_.a.apply_adjoint(u, pull);
    w.multiply(t.w, mixture(right_scale, true));
    pull.add(pair_.right(context_).apply_metric(w), 1);
    pull.multiply(claimed, -mixture(right_scale, false), 1);
    const double right_gap = finite(norms(pull))[0];

    const auto gap = bounds({{}, pull, {0}, {}, {}, {}}, 1, metric);
    auto found = bounds(r, k, metric);
    found.are_certain = found.are_certain && gap.are_certain;
    const auto right_norms = finite(norms(claimed));
    for (Index j = 0; j < k; ++j) {
      const double scaled = right_norms[j] == 0 ? 0 : right_norms[j] / right_scale(j);
      r.scaled.push_back(std::max(left_gap, scaled + right_gap));
      found.values[j] = std::hypot(found.values[j] + gap.values[0] * right_scale(j),
                                   left_gap * left_scale(j) / std::sqrt(2.0));
    }
    return {r, found};
  }

  /// The residual of the augmented pencil in the norm of diag(I, M)^-1 bounds the distance from
  /// each of the first `count` values to a true one.
  ErrorBounds bounds(const Residuals<Scalar>& r, Index count, Metric<Scalar>& metric) {
    const SolveContext::Timer timer(context_, &Timings::residuals);
    const Block<Scalar> residual = r.w.first(count), solved = pair_.work->get(residual);
    ErrorBounds bounds;
    bounds.are_certain = metric.solve_for_bounds(residual, solved);
    bounds.values = finite(real_dots(residual, solved));
    for (Index j = 0; j < count; ++j) {
      bounds.values[j] = std::sqrt((std::abs(bounds.values[j]) + std::pow(r.left_norms[j], 2)) / 2);
    }
    return bounds;
  }

  /// What rounding alone adds to those bounds: the same norm of the difference between the
  /// residuals of the triplets and of a multiple of them, which rounds otherwise.
  std::vector<double> rounding_noise(const Triplets<Scalar>& t, const Residuals<Scalar>& r,
                                     Metric<Scalar>& metric) {
    constexpr Real<Scalar> multiple = 0.7;
    const Triplets<Scalar> other{t.sigma, t.u.clone(), t.w.clone()};
    other.u.scale(multiple);
    other.w.scale(multiple);
    ResidualEvaluator apart(pair_, context_);
    auto difference = apart.measure(other, true);
    difference.w.add(r.w.first(t.size()), -multiple);
    pair_.a.apply(t.w, other.u);
    add_weighted(
        t.u, [&](Index j) { return -t.sigma[j]; }, other.u);
    difference.u.add(other.u, -multiple);
    difference.left_norms = left_norms_of(difference.u);
    return apart.bounds(difference, t.size(), metric).values;
  }

  /// Whether U and W are orthonormal, as far as the tolerance and their rounding let them be.
  /// Their Gram matrices are only applied, to a random vector. W leaves out the infinite values,
  /// and U the columns for which A has too few rows.
  bool is_orthonormal(const Triplets<Scalar>& t, const std::vector<double>& lengths,
                      double tolerance) {
    const SolveContext::Timer timer(context_, &Timings::residuals);
    const auto loss = [&](const Block<Scalar>& x, InnerProductSpace<Scalar> space) {
      if (x.empty()) return 0.0;
      const auto probe = random_weights<Scalar>(x.cols(), 1, 0);
      const Block<Scalar> mixed = x.create(1);
      mixed.multiply(x, probe);
      const auto image = finite(inner(x, space.apply_metric(mixed)));
      double worst = 0;
      for (Index i = 0; i < x.cols(); ++i)
        worst = std::max<double>(worst, std::abs(image(i, 0) - probe(i, 0)));
      return worst;
    };
    const double allowed = std::clamp(100 * tolerance, std::sqrt(epsilon<Scalar>) / 100, 1e-3);
    const Block<Scalar> u = t.u.first(std::min(t.size(), pair_.a.range_dimension()));
    const Block<Scalar> w = t.w.from(t.infinite());
    double longest = 0;
    for (Index j = t.infinite(); j < t.size(); ++j) longest = std::max(longest, lengths[j]);
    const double unit = 10 * epsilon<Scalar> * std::sqrt(t.size());
    const double rounding = unit * sizes().magnification(longest);
    const auto left = pair_.a.weight ? left_norms_of(t.u) : std::vector<double>{0};
    const double left_rounding = unit * std::pow(*std::max_element(left.begin(), left.end()), 2);
    const double allowed_in_values =
        std::min(allowed, pair_.accuracy(tolerance).allowed_bound(1, 1));
    return loss(u, pair_.left(context_)) <= allowed + left_rounding &&
           loss(w, pair_.right(context_)) <= allowed + rounding &&
           (pair_.b.has_exact_adjoint || w.empty() || loss_by_b(w) <= allowed_in_values + rounding);
  }

 private:
  /// All else sees B only through B^H B, and so cannot tell if the caller's adjoint is a little
  /// off.
  double loss_by_b(const Block<Scalar>& w) {
    const auto probe = random_weights<Scalar>(w.cols(), 1, 0);
    const Block<Scalar> mixed = w.create(1), image = pair_.b.range.create(1);
    mixed.multiply(w, probe);
    pair_.b.apply(mixed, image);
    return std::abs(range_norms(pair_.b, image)[0] / column_norm(probe, 0) - 1);
  }

  /// No lower than their norms in N, and zero only for zero vectors.
  std::vector<double> left_norms_of(const Block<Scalar>& x) const {
    auto lengths = finite(norms(x));
    for (double& length : lengths) length *= pair_.a.root_of_weight();
    return lengths;
  }

  /// Each triplet gives a lower bound on the norm of A, which may be better than the estimate.
  void take_sizes(const Triplets<Scalar>& t, Residuals<Scalar>& r) {
    if (pair_.a.weight) r.left_lengths = left_norms_of(t.u);
    sizes_ = pair_.accuracy(0).seeing(t.sigma, r.lengths);
  }

  const Accuracy& sizes() const { return sizes_; }

  void measure_left(const Triplets<Scalar>& t, bool keep, Residuals<Scalar>& r) {
    constexpr Index group = 16;  // bounds the memory
    const Index at_a_time = keep ? t.size() : group;
    for (Index first = 0; first < t.size(); first += at_a_time) {
      const auto part = left_.get(t.u, std::min(at_a_time, t.size() - first));
      pair_.a.apply(t.w.columns(first, part.cols()), part);
      add_weighted(
          t.u.columns(first, part.cols()), [&](Index j) { return -t.sigma[first + j]; }, part);
      for (const double norm : left_norms_of(part)) r.left_norms.push_back(norm);
      if (keep) r.u = part;
    }
  }

  /// Where U was formed from A W, the left residuals are mere rounding errors, and one product with
  /// a random combination shows that for all. False unless what it shows is too small to matter.
  bool bound_left_together(const Triplets<Scalar>& t, Residuals<Scalar>& r) {
    constexpr Index worth_a_probe = 4;
    if (t.size() < worth_a_probe || negligible_ == 0 || pair_.a.norm == 0) return false;
    const auto scale = [&](Index j) {
      return sizes().left_scale(t.sigma[j], r.lengths[j], r.left_lengths[j]);
    };
    auto weights = random_weights<Scalar>(t.size(), 1, 0);
    for (Index j = 0; j < t.size(); ++j) weights(j, 0) *= static_cast<Real<Scalar>>(2 / scale(j));
    const Block<Scalar> mixed = r.w.first(1), image = left_.get(t.u, 1);
    mixed.multiply(t.w, weights);
    pair_.a.apply(mixed, image);
    for (Index j = 0; j < t.size(); ++j) weights(j, 0) *= static_cast<Real<Scalar>>(-t.sigma[j]);
    image.multiply(t.u, weights, 1);

    const double bound = pair_.a.root_of_weight() * norms(image)[0];
    for (Index j = 0; j < t.size(); ++j) {
      // It also enters the bound on the error of the value.
      const double allowed =
          std::min(negligible_, std::sqrt(negligible_) / 100 * t.sigma[j] / scale(j));
      if (!(bound <= allowed)) return false;
    }
    for (Index j = 0; j < t.size(); ++j) r.left_norms.push_back(bound * scale(j));
    return true;
  }

  const Pair<Scalar>& pair_;
  SolveContext& context_;
  double negligible_;
  Accuracy sizes_;
  Scratch<Scalar> left_;
  Scratch<Scalar> right_;
};

}  // namespace gsvds::detail
