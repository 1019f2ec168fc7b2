#include "gsvds/detail/lobpcg/structured_lobpcg.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/lobpcg/projection.hpp"

namespace gsvds::detail {
namespace {

/// Whether columns with this Gram matrix are as orthogonal as a rotation would leave them.
template <class Scalar>
bool is_diagonal(const DenseMatrix<Scalar>& gram) {
  constexpr double cosine = 32 * epsilon<Scalar>;
  for (Index j = 0; j < gram.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      if (std::abs(gram(i, j)) >
          cosine * std::sqrt(1.0 * std::abs(gram(i, i)) * std::abs(gram(j, j))))
        return false;
    }
  }
  return true;
}

}  // namespace

template <class Scalar>
StructuredLobpcg<Scalar>::StructuredLobpcg(const Pair<Scalar>& pair,
                                           Preconditioning<Scalar>& preconditioning,
                                           Start<Scalar> start, SolveContext& context)
    : pair_(pair),
      preconditioning_(preconditioning),
      context_(context),
      wanted_(start.wanted),
      block_size_(start.w.cols()),
      left_(pair.left(context), pair.a.range.create(start.leading)),
      right_(pair.right(context), std::move(start.w)),
      largest_block_(start.largest_block),
      is_coupled_(start.is_coupled),
      skips_jacobi_(start.is_whole) {
  extract(start.leading, start.is_random && !is_coupled_);
}

template <class Scalar>
void StructuredLobpcg<Scalar>::run(StoppingTest<Scalar>& stop) {
  while (!stop(triplets(), block_size_, !is_coupled_)) {
    const Index directions = precondition(stop.findings());  // F = T R
    if (!extend(directions)) {                               // S = [X, P, F]
      extract(block_size_);  // a space that cannot grow can still shed its rounding errors
      continue;
    }
    const auto active = indices(block_size_ - directions, block_size_);
    grow_on_cluster();

    const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
    const auto ritz = rayleigh_ritz();    // the SVD of S_U^H A S_W
    restart(with_history(ritz, active));  // the new X and P
  }
}

template <class Scalar>
Triplets<Scalar> StructuredLobpcg<Scalar>::triplets() const {
  return {sigma_, left_.basis().first(sigma_.size()), right_.basis().first(sigma_.size())};
}

/// Writes new directions into the free columns of the spaces, and returns how many.
template <class Scalar>
Index StructuredLobpcg<Scalar>::precondition(const Findings<Scalar>& findings) {
  // Where only the leading columns of the start were tried, the rest join them first.
  if (static_cast<Index>(sigma_.size()) < block_size_) return 0;
  const auto& [residuals, converged, locked] = findings;
  preconditioning_.adapt(sigma_, residuals.scaled[0], converged);
  if (block_size_ == right_.ambient().dimension()) return 0;

  const Index active = block_size_ - locked;
  left_.reserve(3 * block_size_);
  right_.reserve(3 * block_size_);
  const Columns r_w = residuals.w.from(locked), f_w = right_.slot(active);
  if (is_coupled_) {
    preconditioning_.apply_filtered(sigma_, r_w, f_w);
  } else {
    preconditioning_.apply(residuals.u.from(locked), r_w, left_.slot(active), f_w);
  }
  return active;
}

/// Takes the new directions into the bases. False if they bring nothing new.
template <class Scalar>
bool StructuredLobpcg<Scalar>::extend(Index directions) {
  if (directions == 0) return false;
  if (is_coupled_) {
    if (right_.extend(directions).empty()) return false;
    couple_left();
    return true;
  }

  const auto left = left_.extend(directions), right = right_.extend(directions);
  // Where one side's residuals vanish, the common-index rule would leave no direction at all.
  if (const auto common = common_indices(left, right); context_.as_published() && !common.empty()) {
    left_.retain(left, common);
    right_.retain(right, common);
  }
  return !left.empty() || !right.empty();
}

/// Makes the left space A times the right one. Building it afresh costs about as much as updating
/// it, and leaves no error to accumulate in A W - U Sigma.
template <class Scalar>
void StructuredLobpcg<Scalar>::couple_left() {
  left_.clear();
  pair_.a.apply(right_.basis(), left_.slot(right_.size()));
  left_.extend(right_.size());
  left_.fill_to(std::min(right_.size(), block_size_));
}

template <class Scalar>
Svd<Scalar> StructuredLobpcg<Scalar>::rayleigh_ritz() {
  const Index at_a_time = sigma_.empty() ? right_.size() : sigma_.size();
  const auto& a = pair_.a;
  const auto op = a.weight ? in_turn(a.apply, a.weight->apply, a.range) : a.apply;
  return decompose(left_.project(op, right_.basis(), at_a_time));
}

template <class Scalar>
Svd<Scalar> StructuredLobpcg<Scalar>::decompose(const DenseMatrix<Scalar>& projected) {
  const bool by_eigenproblem = context_.options().method == Method::LobpcgEig;
  auto ritz = by_eigenproblem
                  ? Projection<Scalar>::by_eigenproblem(projected)
                  : graded_svd(projected, std::exchange(skips_jacobi_, false) ? 1 : wanted_);
  if (by_eigenproblem && !context_.as_published()) {
    ritz = keeping_small_values(projected, std::move(ritz), wanted_);
  }
  sigma_ = ritz.values;
  sigma_.resize(std::min<Index>(sigma_.size(), block_size_));
  return ritz;
}

template <class Scalar>
Restart<Scalar> StructuredLobpcg<Scalar>::with_history(const Svd<Scalar>& ritz,
                                                       const std::vector<Index>& remembered) const {
  const Index k = sigma_.size();
  auto right = Projection<Scalar>::history(ritz.right, k, remembered);
  auto left =
      Projection<Scalar>::history(ritz.left, k, is_coupled_ ? std::vector<Index>{} : remembered);
  if (context_.as_published()) {
    const auto common = common_indices(left.independent, right.independent);
    if (!common.empty()) left.independent = right.independent = common;
    left.coefficients = columns_of(left.coefficients, left.independent);
    right.coefficients = columns_of(right.coefficients, right.independent);
  }
  return {side_by_side(columns_of(ritz.left, 0, k), left.coefficients),
          side_by_side(columns_of(ritz.right, 0, k), right.coefficients)};
}

/// Starts over with the triplets that the first `count` right vectors hold.
template <class Scalar>
void StructuredLobpcg<Scalar>::extract(Index count, bool random_left) {
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  left_.clear();
  right_.clear();
  left_.reserve(count);
  if (!random_left && extract_directly(count)) return;

  right_.extend(count);
  right_.fill_to(count);
  if (random_left) {
    left_.fill_to(count);
  } else {
    couple_left();
  }
  restart(with_history(rayleigh_ritz(), {}));
}

template <class Scalar>
void StructuredLobpcg<Scalar>::restart(const Restart<Scalar>& next) {
  right_.restart(next.right);
  left_.restart(next.left);
  if (!restore_unseen_parts(pair_, triplets())) return;
  const Index k = sigma_.size();
  left_.clear();
  left_.extend(k);
  left_.fill_to(k);
}

/// Where W and A W have nearly orthogonal columns, as after the Krylov start, the orthonormal
/// bases need not be formed: S_W = W T_W, S_U = A W T_U, and S_U^H A S_W follows from Gram
/// matrices.
template <class Scalar>
bool StructuredLobpcg<Scalar>::extract_directly(Index count) {
  const Columns w = right_.slot(count), image = left_.slot(count);
  right_.ambient().excluded().remove_from(w);
  const auto right_gram = finite(inner(w, right_.ambient().apply_metric(w)));
  const auto right = CholeskyQr<Scalar>::of(right_gram);
  if (!right.is_accurate()) return false;
  pair_.a.apply(w, image);
  pair_.null_image.remove_from(image);
  const auto gram = finite(inner(image, left_.ambient().apply_metric(image)));
  const auto left = CholeskyQr<Scalar>::of(gram);
  if (!left.is_accurate()) return false;

  // Eigenvectors of the Gram operator need only be scaled, unless their values are graded.
  std::vector<double> quotients(count);
  for (Index j = 0; j < count; ++j)
    quotients[j] = std::sqrt(1.0 * std::real(gram(j, j)) / std::real(right_gram(j, j)));
  if (is_diagonal(gram) && is_diagonal(right_gram) &&
      std::is_sorted(quotients.rbegin(), quotients.rend())) {
    sigma_ = quotients;
    left_.take_orthogonal(gram);
    right_.take_orthogonal(right_gram);
    return true;
  }

  const auto ritz = decompose(inner(left.transform, gram) * right.transform);
  left_.restart(left.transform * ritz.left);
  right_.restart(right.transform * ritz.right);
  return true;
}

/// Convergence is as slow as the gap below the block is narrow, so a block that still lies within
/// a cluster after many steps takes in more of the search space.
template <class Scalar>
void StructuredLobpcg<Scalar>::grow_on_cluster() {
  const double last_wanted = sigma_[wanted_ - 1];
  if (++steps_ % 25 != 0 || last_wanted - sigma_.back() > 1e-4 * last_wanted) return;
  block_size_ = std::min({2 * block_size_, largest_block_, left_.size(), right_.size()});
}

GSVDS_INSTANTIATE(class StructuredLobpcg);

}  // namespace gsvds::detail
