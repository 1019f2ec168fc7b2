#include "gsvds/detail/gram/gram_form.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace gsvds::detail {

template <class Scalar>
GramForm<Scalar>::GramForm(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse,
                           const Toolbox<Scalar>* toolbox, SolveContext& context)
    : pair_(pair),
      inverse_(inverse),
      context_(context),
      metric_(inverse.factor() ? nullptr : pair.metric()) {
  if (!metric_ && pair.a.has_sparse_kernels) {
    fused_ =
        inverse.factor() ? inverse.solves().fuse(pair.a.entries) : toolbox->fuse(pair.a.entries);
  }
}

template <class Scalar>
void GramForm<Scalar>::apply(const Columns& x, const Columns& y) {
  const SolveContext::Timer timer(context_, &Timings::filter);
  if (is_fused()) {
    count_fused(x.cols());
    fused_.apply(x, y);
  } else if (inverse_.factor()) {
    const Columns w = right_vectors_.get(x);
    inverse_.solves().inverse(x, w);
    pair_.a.apply_gram(w, y);
    from_weighed(y);
  } else {
    pair_.a.apply_gram(x, y);
  }
}

template <class Scalar>
void GramForm<Scalar>::solve(const Columns& x) {
  const SolveContext::Timer timer(context_, &Timings::filter);
  if (metric_) inverse_.apply(x, x);
}

template <class Scalar>
void GramForm<Scalar>::to_coordinates(const Columns& w) {
  if (!inverse_.factor()) return;
  const Columns weighed = w.create(w.cols());
  pair_.b.apply_gram(w, weighed);
  inverse_.solves().inverse_adjoint(weighed, w);
}

template <class Scalar>
void GramForm<Scalar>::to_right_vectors(const Columns& y) {
  const SolveContext::Timer timer(context_, &Timings::filter);
  if (inverse_.factor()) inverse_.solves().inverse(y, y);
}

template <class Scalar>
void GramForm<Scalar>::from_weighed(const Columns& r) {
  if (!inverse_.factor()) return solve(r);
  context_.counts().gram_solves += r.cols();
  inverse_.solves().inverse_adjoint(r, r);
}

template <class Scalar>
FilterTraits GramForm<Scalar>::filter_traits() const {
  const auto& factor = inverse_.factor();
  const double single_noise = offers_single_precision()
                                  ? epsilon<float> * (factor ? factor->condition : 1)
                                  : std::numeric_limits<double>::infinity();
  // Each entry is passed twice, and the recurrence itself is worth a dozen.
  const double entries = (pair_.a.entries ? pair_.a.entries->values.size() : 0) +
                         (factor ? factor->r.values.size() : 0);
  return {epsilon<Scalar>, inverse_.noise(), single_noise, 12 + 2 * entries / pair_.a.domain.rows(),
          is_fused()};
}

template <class Scalar>
bool GramForm<Scalar>::offers_single_precision() const {
  if (!is_fused() || !std::is_same_v<Real<Scalar>, double>) return false;
  // Columns of B on very different scales would leave its range.
  const auto& factor = inverse_.factor();
  for (Index i = 0; factor && i < factor->r.rows; ++i) {
    if (std::abs(factor->r.values[factor->r.offsets[i]]) < 1e-6) return false;
  }
  return true;
}

template <class Scalar>
void GramForm<Scalar>::filter(const ChebyshevFilter& polynomial, const Columns& z,
                              const InPlace& deflate) {
  const SolveContext::Timer timer(context_, &Timings::filter);
  if (!is_fused() || deflate) return filter_in_steps(polynomial, z, deflate);
  for (const int degree : polynomial.degrees) count_fused(degree - 1);
  fused_.filter(polynomial, z);
}

template <class Scalar>
void GramForm<Scalar>::count_fused(Index products) {
  if (!pair_.a.is_identity) *pair_.a.count += 2 * products;
  if (inverse_.factor()) context_.counts().gram_solves += products;
}

template <class Scalar>
void GramForm<Scalar>::filter_in_steps(const ChebyshevFilter& polynomial, const Columns& z,
                                       const InPlace& deflate) {
  // Narrow groups bound the memory, and let each stop at its own degree.
  constexpr Index group = 16;
  for (Index first = 0; first < z.cols(); first += group) {
    const Index k = std::min(group, z.cols() - first);
    const Columns residual = z.columns(first, k), work = recurrence_.get(z, 3 * k);
    Columns current = work.first(k), previous = work.columns(k, k);
    const Columns image = work.from(2 * k);
    const auto degrees = polynomial.degrees.begin() + first;
    const int degree = *std::max_element(degrees, degrees + k);
    std::vector<ChebyshevSteps> steps(k);
    for (Index j = 0; j < k; ++j) steps[j] = {polynomial.cut, polynomial.values[first + j]};

    std::vector<Scalar> gain = weights<Scalar>(k, [&](Index j) { return steps[j].first_gain(); });
    std::vector<Scalar> memory(k);
    current.add(residual, gain, memory);
    for (int done = 1; done < degree; ++done) {
      if (deflate) deflate(current);
      apply(current, image);
      solve(image);
      image.add(current, static_cast<Real<Scalar>>(-polynomial.cut / 2));
      image.add(residual, 1);
      for (Index j = 0; j < k; ++j) {
        const auto step = steps[j].next();
        gain[j] = static_cast<Real<Scalar>>(step.gain);
        memory[j] = static_cast<Real<Scalar>>(done == 1 ? 0 : -step.memory);
      }
      previous.add(image, gain, memory);
      std::swap(previous, current);
    }
    if (deflate) deflate(current);
    residual.assign(current);
  }
}

GSVDS_INSTANTIATE(class GramForm);

}  // namespace gsvds::detail
