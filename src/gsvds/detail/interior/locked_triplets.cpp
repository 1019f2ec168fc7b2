#include "gsvds/detail/interior/locked_triplets.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/lobpcg/projection.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {

template <class Scalar>
LockedTriplets<Scalar>::LockedTriplets(const PreparedPair<Scalar>& pair, const Accuracy& accuracy,
                                       SolveContext& context)
    : pair_(pair),
      accuracy_(accuracy),
      context_(context),
      evaluator_(pair, context),
      test_(pair, accuracy, {}, context),
      u_(pair.a.range.create(0)),
      w_(pair.a.domain.create(0)) {}

template <class Scalar>
void LockedTriplets<Scalar>::require_room(Index count) const {
  context_.expect_triplets(count);
  constexpr double copies = 2.5;  // as they are found, in their order, and a slice's work
  const double rows = pair_.a.range.rows() + pair_.a.domain.rows();
  const double needed = copies * sizeof(Scalar) * rows * count / w_.storage().processes();
  if (const double memory = context_.memory(); needed > memory) {
    throw InvalidInput(text("the result is too large: ", count, " triplets are wanted, which need ",
                            format_bytes(needed), " of memory, and ", format_bytes(memory),
                            " is available; ask for fewer, or for a narrower interval"));
  }
}

template <class Scalar>
void LockedTriplets<Scalar>::reserve(Index count) {
  if (count <= w_.cols()) return;
  for (Columns* side : {&u_, &w_}) {
    const Columns larger = side->create(std::max(count, size() + size() / 2));
    larger.first(size()).assign(side->first(size()));
    *side = larger;
  }
}

template <class Scalar>
void LockedTriplets<Scalar>::adopt(const Assessment<Scalar>& found) {
  const auto& t = found.triplets;
  u_ = t.u.clone();  // what is added or reconciled must not change the outcome that they are of
  w_ = t.w.clone();
  sigma_ = t.sigma;
  errors_ = found.errors;
  adopted_.reset();
  if ((found.passes() || context_.has_spent_budget()) && !errors_.empty()) {
    adopted_ = found;
    adopted_->triplets = triplets();
  }
  if (errors_.empty())
    errors_ = evaluator_.bounds(evaluator_.measure(t), t.size(), pair_.metric()).values;
}

template <class Scalar>
bool LockedTriplets<Scalar>::add(const Columns& vectors,
                                 SpectralTransformation<Scalar>& transformation) {
  const Index count = std::min(vectors.cols(), pair_.size() - size());
  return add(
      count,
      [&](const Columns& u, const Columns& w) { transformation.leave(vectors.first(count), u, w); },
      &transformation);
}

template <class Scalar>
bool LockedTriplets<Scalar>::add(Index count, const Source& source,
                                 SpectralTransformation<Scalar>* polisher) {
  if (count == 0) return true;
  adopted_.reset();
  reserve(size() + count);
  source(u_.columns(size(), count), w_.columns(size(), count));
  double last_worst = HUGE_VAL;
  for (int polishes = 0;; ++polishes) {
    const Triplets<Scalar> t = rayleigh_ritz(count);
    const auto r = evaluator_.measure(t, true);
    const double worst = *std::max_element(r.scaled.begin(), r.scaled.end());
    const bool may_gain =
        polisher != nullptr && polishes < tuning::most_corrections && worst < last_worst / 2;
    last_worst = worst;
    const bool passes = test_.residual_excess({size() + count - 1, worst, t.sigma.back()}) <= 1;
    if (!may_gain || passes) {
      // Judged on the scale of these values alone, since larger ones may never be found.
      const auto measured = test_.measure_errors(t, r, std::max(t.sigma[0], accuracy_.scale()));
      if (!may_gain || measured.passes()) {
        sigma_.insert(sigma_.end(), t.sigma.begin(), t.sigma.end());
        errors_.insert(errors_.end(), measured.errors.begin(), measured.errors.end());
        return passes && measured.passes();
      }
    }
    if (!polisher->polish(r, t)) polisher = nullptr;
  }
}

template <class Scalar>
void LockedTriplets<Scalar>::reconcile() {
  const Index count = size();
  const auto as_they_are = [](const Columns& /*u*/, const Columns& /*w*/) {};
  keep(0);
  add(count, as_they_are, nullptr);
}

template <class Scalar>
void LockedTriplets<Scalar>::orthonormalize(Index count) {
  pair_.left(context_).orthonormalize_in_full(u_.first(size() + count), size());
  pair_.right(context_).orthonormalize_in_full(w_.first(size() + count), size());
}

template <class Scalar>
Triplets<Scalar> LockedTriplets<Scalar>::rayleigh_ritz(Index count) {
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  orthonormalize(count);
  const Columns u = u_.columns(size(), count), w = w_.columns(size(), count);
  const Columns pull = pair_.work->get(w);
  pair_.a.apply_adjoint(u, pull);
  const auto ritz = graded_svd(finite(inner(pull, w)), count);
  u.multiply_in_place(u, ritz.left);
  w.multiply_in_place(w, ritz.right);
  if (restore_unseen_parts<Scalar>(pair_, {ritz.values, u, w})) {
    pair_.left(context_).orthonormalize_in_full(u_.first(size() + count), size());
  }
  return {ritz.values, u, w};
}

template <class Scalar>
void LockedTriplets<Scalar>::keep(Index count) {
  adopted_.reset();
  sigma_.resize(count);
  errors_.resize(count);
}

template <class Scalar>
Block<Scalar> LockedTriplets<Scalar>::right_vectors(double low, double high) const {
  return gathered(w_, Selection{Interval{low, high}}.choose(sigma_, errors_));
}

GSVDS_INSTANTIATE(class LockedTriplets);

}  // namespace gsvds::detail
