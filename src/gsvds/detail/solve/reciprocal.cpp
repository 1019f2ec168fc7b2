// A x loses digits to cancellation, as many as A is ill-conditioned. The seminormal equations for
// A^H u = sigma M w win them back, but magnify the rounding errors of M w along the weak directions
// of A. So every change of U is made only as far as it gains more in one residual than it costs in
// the other.

#include "gsvds/detail/solve/reciprocal.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

/// Each round of either kind gains as many digits as A's condition leaves, which is three or more.
constexpr int most_rounds = 4;

/// What adding u_i to u_j does to the two scaled residuals of triplet j.
struct Sensitivity {
  std::vector<double> left;         ///< whatever the direction
  std::vector<double> right_scale;  ///< the denominator of the right residual
  std::vector<double> pull;         ///< the norm of A^H u_i

  double right(Index i, Index j) const { return pull[i] / right_scale[j]; }
  double both(Index i, Index j) const { return std::hypot(left[j], right(i, j)); }
};

/// The share of a change to make: that which least squares gives.
double share(double gain, double cost) {
  return gain > 0 ? 1 / (1 + std::pow(cost / gain, 2)) : 0;
}

template <class Scalar>
Sensitivity sensitivity_of(const Triplets<Scalar>& t, const Pair<Scalar>& pair,
                           SolveContext& context) {
  const Accuracy sizes = pair.accuracy(0);
  const auto lengths = finite(norms(t.w));
  Sensitivity found{{}, {}, finite(norms(pair.right(context).apply_metric(t.w)))};
  const auto left_lengths = finite(norms(t.u));
  for (Index j = 0; j < t.size(); ++j) {
    const double left = pair.a.weight ? pair.a.root_of_weight() * left_lengths[j] : 1;
    found.left.push_back(t.sigma[j] * left / sizes.left_scale(t.sigma[j], lengths[j], left));
    found.right_scale.push_back(sizes.right_scale(t.sigma[j], lengths[j], left));
    found.pull[j] *= t.sigma[j];
  }
  return found;
}

/// Of two vectors that overlap, the one that minds it less gives way.
template <class Scalar>
void orthonormalize(const Block<Scalar>& u, InnerProductSpace<Scalar>& left,
                    const Sensitivity& minds) {
  for (int round = 0; round < most_rounds; ++round) {
    const auto gram = finite(inner(u, left.apply_metric(u)));
    double loss = 0;
    u.multiply_in_place(u, tabulate<Scalar>(u.cols(), u.cols(), [&](Index i, Index j) {
                          const Scalar excess = gram(i, j) - Scalar(i == j);
                          loss = std::max<double>(loss, std::abs(excess));
                          const double part = share(minds.both(j, i), minds.both(i, j));
                          return Scalar(i == j) - excess * static_cast<Real<Scalar>>(part);
                        }));
    if (loss * loss <= epsilon<Scalar> || loss > 1) return;
  }
}

}  // namespace

template <class Scalar>
Triplets<Scalar> reciprocal_triplets(const Triplets<Scalar>& dual,
                                     const PreparedPair<Scalar>& swapped, double tolerance,
                                     SolveContext& context) {
  const Pair<Scalar>& pair = swapped.given;
  const Index count = dual.size();
  if (dual.sigma.back() <= epsilon<Scalar> * dual.sigma[0]) {
    throw BeyondRoute(text("nsv is ", count,
                           ", but fewer values than that are finite and positive ",
                           "to working precision; the rest are infinite"));
  }
  Triplets<Scalar> t{{}, pair.a.range.create(count), pair.a.domain.create(count)};
  t.w.assign(dual.w);  // whose rows may be dealt out as B's are
  for (const double value : dual.sigma) t.sigma.push_back(1 / value);
  pair.a.apply(dual.w, t.u);
  t.w.scale(weights<Scalar>(count, [&](Index j) { return t.sigma[j]; }));
  const Sensitivity minds = sensitivity_of(t, pair, context);

  ResidualEvaluator<Scalar> evaluator(pair, context);
  auto left = pair.left(context);
  double last_worst = HUGE_VAL;
  for (int round = 0; round < most_rounds; ++round) {
    const auto r = evaluator.measure(t, true);
    const double worst = *std::max_element(r.scaled.begin(), r.scaled.end());
    if (worst <= tolerance / 2 || worst > last_worst / 2) break;
    last_worst = worst;

    const auto right_norms = norms(r.w);
    const Block<Scalar>& change = r.u;
    swapped.null_space.adjoint().remove_from(r.w);
    swapped.metric().solve_fully(r.w, r.w);
    pair.a.apply(r.w, change);
    auto along = finite(inner(t.u, left.apply_metric(change)));
    change.multiply(t.u, -along, 1);
    const auto beside = range_norms(pair.a, change);
    change.scale(weights<Scalar>(count, [&](Index j) {
      return share(right_norms[j] / minds.right_scale[j], beside[j] * minds.left[j]);
    }));
    for (Index j = 0; j < count; ++j) {
      for (Index i = 0; i < count; ++i) along(i, j) *= share(minds.right(i, j), minds.left[j]);
    }
    change.multiply(t.u, along, 1);
    t.u.add(change, -1);
  }
  orthonormalize(t.u, left, minds);
  return t;
}

GSVDS_INSTANTIATE_FUNCTION(reciprocal_triplets);

}  // namespace gsvds::detail
