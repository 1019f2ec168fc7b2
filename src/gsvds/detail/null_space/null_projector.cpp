#include "gsvds/detail/null_space/null_projector.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/problem/conjugate_gradients.hpp"
#include "gsvds/detail/problem/scalar_lanczos.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {
namespace {

/// At least about the largest finite value.
template <class Scalar>
double estimate_top(const Pair<Scalar>& pair, const Factor<Scalar>& factor, SolveContext& context) {
  constexpr Index steps = 4;
  constexpr double shortfall = 2;
  const Index n = pair.a.domain.rows();
  const Block<Scalar> start = pair.a.domain.create(1), w = start.create(1);
  start.fill_random(context.next_seed());
  clear_rows(factor, start, n - factor.nullity, n);
  const BlockMap<Scalar> gram = [&](const Block<Scalar>& x, const Block<Scalar>& y) {
    factor.inverse(x, w);
    pair.a.apply_gram(w, y);
    factor.inverse_adjoint(y, y);
    clear_rows(factor, y, n - factor.nullity, n);
  };
  return std::max(shortfall * estimate_norm(gram, start, steps, context),
                  pair.a.norm / pair.b.norm);
}

}  // namespace

template <class Scalar>
auto NullProjector<Scalar>::of(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                               double most_entries, const Toolbox<Scalar>& toolbox,
                               SolveContext& context) -> std::optional<NullProjector> {
  const double entries_a_step = factor.entries + stored_entries(pair.a);
  const auto affordable_steps = static_cast<Index>(std::clamp<double>(
      most_entries / entries_a_step, tuning::instant_steps, tuning::patient_steps));
  for (const auto& [steps, fill] :
       {std::pair{tuning::instant_steps, tuning::heavy_fill}, {affordable_steps, HUGE_VAL}}) {
    if (by_gradients(pair, factor, steps, context).is_accurate(pair, factor, context)) {
      return by_gradients(pair, factor, 4 * steps, context);  // other vectors may take more
    }
    auto weighted = by_weights(pair, factor, fill, most_entries, toolbox, context);
    if (weighted && weighted->is_accurate(pair, factor, context)) return weighted;
  }
  return std::nullopt;
}

/// Conjugate gradients on the last coordinates of the factor, which are those of the null space.
template <class Scalar>
NullProjector<Scalar> NullProjector<Scalar>::by_gradients(const Pair<Scalar>& pair,
                                                          const Factor<Scalar>& factor,
                                                          Index most_steps, SolveContext& context) {
  const Index rank = pair.a.domain.rows() - factor.nullity;
  const BlockMap<Scalar> normal = [factor, rank, gram = pair.a.apply_gram,
                                   middle = std::make_shared<Scratch<Scalar>>()](const Columns& x,
                                                                                 const Columns& y) {
    const Columns w = middle->get(x);
    factor.inverse(x, w);
    gram(w, y);
    factor.inverse_adjoint(y, y);
    clear_rows(factor, y, 0, rank);
  };
  // F may vanish on part of the null space. One rounding on the diagonal keeps that part bounded.
  const Columns probe = pair.a.domain.create(2);
  probe.first(1).fill_random(context.next_seed());
  clear_rows(factor, probe.first(1), 0, rank);
  normal(probe.first(1), probe.from(1));
  const auto lengths = finite(norms(probe));
  const auto lift = static_cast<Real<Scalar>>(epsilon<Scalar> * lengths[1] / lengths[0]);
  const BlockMap<Scalar> lifted = [normal, lift](const Columns& x, const Columns& y) {
    normal(x, y);
    y.add(x, lift);
  };

  const auto g = [=, &context, work = std::make_shared<Scratch<Scalar>>()](const Columns& x,
                                                                           const Columns& y) {
    factor.inverse_adjoint(x, y);
    const auto whole = finite(norms(y));
    clear_rows(factor, y, 0, rank);
    // What is below the rounding errors of the other coordinates is not worth a step.
    const auto part = norms(y);
    double tolerance = 1;
    for (Index j = 0; j < y.cols(); ++j) {
      if (part[j] > 0) tolerance = std::min(tolerance, 2 * epsilon<Scalar> * whole[j] / part[j]);
    }
    ConjugateGradients<Scalar>(lifted, nullptr, {}, tolerance, context)
        .solve(y, y, most_steps, work->get(y, 3 * y.cols()));
    factor.inverse(y, y);
  };
  return {pair.a, g, {-1}};
}

/// With a large weight t, (F^H F + t^2 B^H B)^-1 is nearly G. Its projection P is off by the
/// factor's errors on the null space, and by (sigma / t)^2 elsewhere. 3 P^2 - 2 P^3 squares both.
template <class Scalar>
auto NullProjector<Scalar>::by_weights(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                                       double most_fill, double most_entries,
                                       const Toolbox<Scalar>& toolbox, SolveContext& context)
    -> std::optional<NullProjector> {
  const auto f = sparse_entries(pair.a), b = sparse_entries(pair.b);
  if (!f || !b) return std::nullopt;
  const double weight = estimate_top(pair, factor, context) * std::pow(3 / epsilon<Scalar>, 0.25);
  const auto both = stack_rows(*f, *b, std::exp2(std::ceil(std::log2(weight))));
  const double room = std::min(most_entries, most_fill * (both.values.size() + both.cols));
  const auto weighted = factor_everywhere(both, room, toolbox, context);
  if (!weighted) return std::nullopt;
  return NullProjector(pair.a, weighted->inverse_gram, {-1, -1, 2});
}

/// A random vector has to keep its image under B, and to end with F w orthogonal to F N.
template <class Scalar>
bool NullProjector<Scalar>::is_accurate(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                                        SolveContext& context) const {
  const double tolerated = std::max(std::pow(epsilon<Scalar>, 2.0 / 3), 1e3 * epsilon<Scalar>);
  const Columns w = pair.a.domain.create(1), change = w.create(1);
  const auto pull = [&] {
    const Columns r = w.create(1);
    pair.a.apply_gram(w, r);
    factor.inverse_adjoint(r, r);
    const double whole = norms(r)[0];
    clear_rows(factor, r, 0, w.rows() - factor.nullity);
    return std::pair{norms(r)[0], whole};
  };
  w.fill_random(context.next_seed());
  change.assign(w);
  const auto [before, whole] = pull();
  on_the_right(1).remove_from(w);
  const double length = norms(change)[0] + norms(w)[0];
  change.add(w, -1);
  return pull().first <= tolerated * before + 10 * epsilon<Scalar> * whole &&
         relative_images(pair.b, change)[0] <= tolerated * length;
}

/// Y += step after(G before(Y)) for each step. Either of the two may be empty.
template <class Scalar>
auto NullProjector<Scalar>::in_steps(BlockMap<Scalar> before, BlockMap<Scalar> after) const ->
    typename Exclusion<Scalar>::Projection {
  return
      [before, after, g = g_, steps = steps_, domain = f_.domain,
       work = std::make_shared<std::pair<Scratch<Scalar>, Scratch<Scalar>>>()](const Columns& y) {
        const Columns z = work->first.get(domain, y.cols());
        const Columns change = after ? work->second.get(y) : z;
        for (const Scalar step : steps) {
          if (before) before(y, z);
          g(before ? z : y, z);
          if (after) after(z, change);
          y.add(change, step);
        }
      };
}

template <class Scalar>
Exclusion<Scalar> NullProjector<Scalar>::on_the_right(Index size) const {
  return {size, in_steps(f_.apply_gram, nullptr), in_steps(nullptr, f_.apply_gram)};
}

template <class Scalar>
Exclusion<Scalar> NullProjector<Scalar>::on_the_left(Index size) const {
  const auto projection = in_steps(f_.apply_adjoint, f_.apply);
  return {size, projection, projection};
}

GSVDS_INSTANTIATE(class NullProjector);

}  // namespace gsvds::detail
