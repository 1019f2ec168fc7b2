#include "gsvds/detail/lobpcg/stopping_test.hpp"

#include <algorithm>
#include <utility>

namespace gsvds::detail {

template <class Scalar>
bool StoppingTest<Scalar>::operator()(const Triplets<Scalar>& triplets, Index block_size,
                                      bool keeps_left_residuals) {
  if (std::exchange(has_begun_, true)) context_.next_iteration();
  const auto now = test_.of_iterate(triplets, wanted_, keeps_left_residuals);
  findings_.residuals = test_.residuals();
  const Index converged = findings_.converged = now.leading_passes();
  const double worst = *std::max_element(now.residuals.begin(), now.residuals.end());
  if (context_.record(converged, block_size, worst, now.triplets.sigma) || now.passes()) {
    best_ = now;
    return true;
  }
  if (watch_.observe(triplets.sigma, now.excess, test_.noise())) remember(now);
  // What is left of a locked triplet's error can hold the others back, so a stall unlocks all.
  findings_.locked = context_.options().locking && watch_.idle() < 2 ? converged : 0;
  return watch_.has_stalled(context_.iteration()) && !test_.allow_rounding();
}

/// The iteration goes on to overwrite its vectors.
template <class Scalar>
void StoppingTest<Scalar>::remember(const Assessment<Scalar>& iterate) {
  const auto& t = iterate.triplets;
  Triplets<Scalar> kept = best_.triplets;
  if (kept.u.empty()) kept = {{}, t.u.create(t.size()), t.w.create(t.size())};
  kept.sigma = t.sigma;
  kept.u.assign(t.u);
  kept.w.assign(t.w);
  best_ = iterate;
  best_.triplets = kept;
}

GSVDS_INSTANTIATE(class StoppingTest);

}  // namespace gsvds::detail
