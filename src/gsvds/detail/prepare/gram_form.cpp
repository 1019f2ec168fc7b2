#include "gsvds/detail/prepare/gram_form.hpp"
#include "gsvds/detail/null_space/null_projector.hpp"

#include <algorithm>
#include <utility>

namespace gsvds::detail {

template <class Scalar>
GramForm<Scalar>::GramForm(const PreparedPair<Scalar>& pair, double accuracy, SolveContext& context)
    : pair_(pair),
      accuracy_(accuracy),
      context_(context),
      space_(pair.metric().factor() ? InnerProductSpace<Scalar>(pair.a.domain, nullptr, {}, context)
                                    : pair.right(context)) {
  if (!pair.a.has_sparse_kernels || pair.null_space.size() > 0) return;
  if (pair.metric().factor()) fuse_ = pair.metric().factor()->fuse;
  if (pair.metric().is_identity()) fuse_ = pair.toolbox->fuse;
}

template <class Scalar>
std::shared_ptr<void> GramForm<Scalar>::allowing_formed_gram() {
  error_of_forming_ = products_ = 0;
  if (pair_.toolbox != nullptr && pair_.toolbox->dense_products != nullptr &&
      (pair_.metric().is_identity() || pair_.metric().factor()) &&
      pair_.null_space.size() + pair_.common.size() == 0 && context_.options().max_products == 0) {
    gram_costs_ = GramCosts::of(pair_.a);
  }
  return {nullptr, [this](void* /*nothing*/) { drop_formed_gram(); }};
}

template <class Scalar>
bool GramForm<Scalar>::form_gram_for(double products) {
  if (!gram_costs_ || (products_ + products) * gram_costs_->saving < gram_costs_->forming)
    return false;
  add_work(std::exchange(gram_costs_, std::nullopt)->forming);
  const SolveContext::Timer timer(context_, &Timings::filter);
  double error = epsilon<Scalar> * std::pow(pair_.a.norm, 2);
  if (const auto& factor = pair_.metric().factor()) {
    // Its errors count most where B is weakest, which inverse iteration finds.
    const Columns w = pair_.a.domain.create(1), image = pair_.a.range.create(1);
    w.fill_random(0);
    factor->inverse_gram(w, w);
    factor->inverse_adjoint(w, w);
    w.scale(static_cast<Real<Scalar>>(1 / magnitude(w.clone())));
    factor->inverse(w, w);
    pair_.a.apply(w, image);
    error *= std::pow(norms(w)[0], 2);
    if (!(error <= error_analysis::loss_by_forming * accuracy_ * std::pow(norms(image)[0], 2)))
      return false;
  }
  error_of_forming_ = error;
  formed_ = pair_.toolbox->dense_products(formed_gram<Scalar>(pair_.a)).apply;
  return true;
}

template <class Scalar>
void GramForm<Scalar>::drop_formed_gram() {
  gram_costs_.reset();
  formed_ = nullptr;
}

template <class Scalar>
void GramForm<Scalar>::randomize(const Columns& x) {
  if (pair_.metric().factor() || pair_.metric().is_identity())
    return x.fill_random(context_.next_seed());
  pair_.metric().sample(x);
  const auto roughly = relaxed(0.1);  // the parts need be only about one size
  solve_into_coordinates(x);
  pair_.null_space.remove_from(x);
}

template <class Scalar>
Block<Scalar> GramForm<Scalar>::right_vectors(const Columns& x) {
  Columns w = x;
  if (pair_.metric().factor()) {
    pair_.metric().factor()->inverse(x, w = right_vectors_.get(x));
  } else if (pair_.null_space.size() > 0) {
    (w = right_vectors_.get(x)).assign(x);
  }
  pair_.null_space.remove_from(w);
  return w;
}

template <class Scalar>
void GramForm<Scalar>::image(const Columns& x, const Columns& y) {
  pair_.a.apply(right_vectors(x), y);
  pair_.null_image.remove_from(y);
}

template <class Scalar>
void GramForm<Scalar>::multiply(const Columns& x, const Columns& y) {
  if (formed_) add_work(tuning::dense_entry * std::pow(x.rows(), 2));
  (formed_ ? formed_ : pair_.a.apply_gram)(right_vectors(x), y);
  pair_.null_space.adjoint().remove_from(y);
  solve_into_coordinates(y);
}

template <class Scalar>
void GramForm<Scalar>::apply(const Filter& p, const Columns& x, const Columns& y,
                             const InPlace& deflate) {
  const SolveContext::Timer timer(context_, &Timings::filter);
  if (p.is_trivial() || (fuse_ && !deflate)) products_ += p.degree;
  if (fuse_ && !formed_ && (!deflate || p.is_trivial())) {
    auto& fused = *pair_.fused_filter;
    if (!fused) fused = fuse_(pair_.a.entries);
    if (!pair_.is_swapped) context_.require_products(2 * p.degree * x.cols());
    if (!pair_.a.is_identity) *pair_.a.count += 2 * p.degree * x.cols();
    if (pair_.metric().factor()) context_.counts().gram_solves += p.degree * x.cols();
    return fused(p, x, y);
  }
  if (p.is_trivial()) return multiply(x, y);

  const Columns work = recurrence_.get(x, 2 * x.cols()), image = work.from(x.cols());
  Columns current = y, previous = work.first(x.cols());
  if (p.degree % 2 == 1) std::swap(current, previous);  // so as to end in Y
  current.assign(x);
  for (int j = 0; j < p.degree; ++j) {
    if (j > 0 && context_.poll_interrupt()) return y.assign(current);
    advance(p.step(j), current, previous, image, deflate);
  }
}

template <class Scalar>
void GramForm<Scalar>::advance(const Filter::Step& step, Columns& current, Columns& previous,
                               const Columns& work, const InPlace& deflate) {
  const auto real = [](double value) { return static_cast<Real<Scalar>>(value); };
  apply({}, current, work);
  if (deflate) deflate(work);
  work.add(current, real(step.current), real(step.product));
  previous.add(work, 1, real(step.previous));
  std::swap(current, previous);
}

template <class Scalar>
void GramForm<Scalar>::correct(const Filter& p, const std::vector<double>& values,
                               const Columns& z) {
  const SolveContext::Timer timer(context_, &Timings::filter);
  constexpr Index group = 16;  // bounds the memory
  for (Index first = 0; first < z.cols(); first += group) {
    const Index k = std::min(group, z.cols() - first);
    const Columns residual = z.columns(first, k), work = recurrence_.get(z, 3 * k);
    Columns current = work.first(k), previous = work.columns(k, k);
    const Columns image = work.from(2 * k);
    std::vector<ChebyshevSteps> steps(k);
    for (Index j = 0; j < k; ++j) steps[j] = {p.cut, values[first + j]};

    std::vector<Scalar> gain = weights<Scalar>(k, [&](Index j) { return steps[j].first_gain(); });
    std::vector<Scalar> memory(k);
    current.add(residual, gain, memory);
    for (int done = 1; done < p.degree && !context_.poll_interrupt(); ++done) {
      apply({}, current, image);
      image.add(current, static_cast<Real<Scalar>>(-p.cut / 2));
      image.add(residual, 1);
      for (Index j = 0; j < k; ++j) {
        const auto step = steps[j].next();
        gain[j] = static_cast<Real<Scalar>>(step.gain);
        memory[j] = static_cast<Real<Scalar>>(done == 1 ? 0 : -step.memory);
      }
      previous.add(image, gain, memory);
      std::swap(previous, current);
    }
    residual.assign(current);
  }
}

template <class Scalar>
void GramForm<Scalar>::confine(const Columns& x) const {
  const auto& factor = pair_.metric().factor();
  if (factor && factor->nullity > 0) clear_rows(*factor, x, x.rows() - factor->nullity, x.rows());
}

template <class Scalar>
void GramForm<Scalar>::to_coordinates(const Columns& w) {
  if (!pair_.metric().factor()) return;
  const Columns m_w = w.create(w.cols());
  pair_.metric().apply(w, m_w);
  pair_.metric().factor()->inverse_adjoint(m_w, w);
}

template <class Scalar>
void GramForm<Scalar>::to_right_vectors(const Columns& y) {
  const SolveContext::Timer timer(context_, &Timings::filter);
  if (pair_.metric().factor()) pair_.metric().factor()->inverse(y, y);
}

template <class Scalar>
void GramForm<Scalar>::solve_into_coordinates(const Columns& r) {
  if (pair_.metric().is_identity()) return;
  if (!pair_.metric().factor()) return pair_.metric().solve(accuracy_, r, r);
  context_.counts().gram_solves += r.cols();
  pair_.metric().factor()->inverse_adjoint(r, r);
}

GSVDS_INSTANTIATE(class GramForm);

}  // namespace gsvds::detail
