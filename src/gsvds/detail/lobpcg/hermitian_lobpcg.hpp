#pragma once

// Knyazev, SIAM J. Sci. Comput. 23 (2001); Hetmaniuk and Lehoucq, J. Comput. Phys. 218 (2006).

#include <functional>
#include <utility>
#include <vector>

#include "gsvds/detail/lobpcg/projection.hpp"
#include "gsvds/detail/lobpcg/search_space.hpp"

namespace gsvds::detail {

/// LOBPCG with the IHL update for a Hermitian-definite pencil, whose second matrix is the metric of
/// the space. It carries the k largest pairs, and after them the k smallest if asked.
template <class Scalar>
class HermitianLobpcg {
 public:
  using Columns = Block<Scalar>;
  /// Fills the directions F, for each end in turn, from the residuals R of the largest pairs.
  using Precondition = std::function<void(const Columns& r, const Columns& f)>;

  /// Takes over `start`, which has k columns for each end of the spectrum.
  HermitianLobpcg(BlockMap<Scalar> matrix, InnerProductSpace<Scalar> ambient, const Columns& start,
                  Index ends, SolveContext& context)
      : matrix_(std::move(matrix)),
        space_(std::move(ambient), start),
        k_(start.cols() / ends),
        ends_(ends),
        context_(context) {
    space_.extend(start.cols());
    space_.fill_to(start.cols());
    rayleigh_ritz({});
  }

  Index block_size() const { return k_; }
  const std::vector<double>& values() const { return values_; }
  Columns vectors() const { return space_.basis().first(ends_ * k_); }

  /// Of so many adjacent pairs. They are valid until the next call.
  Columns residuals(Index first, Index count) {
    const SolveContext::Timer timer(context_, &Timings::residuals);
    const Columns x = vectors().columns(first, count);
    Columns r = residuals_.get(x);
    matrix_(x, r);
    add_weighted(
        space_.ambient().apply_metric(x), [&](Index j) { return -values_[first + j]; }, r);
    return r;
  }

  /// R are the residuals of the last of the largest pairs. The others get no new directions.
  void advance(const Precondition& precondition, const Columns& r) {
    const Index active = r.cols();
    space_.reserve(3 * ends_ * k_);
    precondition(r, space_.slot(ends_ * active));
    std::vector<Index> remembered;
    for (Index j = 0; j < ends_ * k_; ++j) {
      if (j % k_ >= k_ - active) remembered.push_back(j);
    }
    space_.extend(ends_ * active);
    rayleigh_ritz(remembered);
  }

 private:
  /// The projection onto the old part of the basis follows from the last one.
  void rayleigh_ritz(const std::vector<Index>& remembered) {
    const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
    const Index kept = ends_ * k_, old = projected_.cols();
    const auto fresh = space_.project(matrix_, space_.basis().from(old), kept);
    const auto whole = tabulate<Scalar>(space_.size(), space_.size(), [&](Index i, Index j) {
      return j >= old   ? fresh(i, j - old)
             : i >= old ? conjugate(fresh(j, i - old))
                        : projected_(i, j);
    });
    const auto eigen = Lapack<Scalar>::eigensystem(whole);
    auto order = indices(space_.size());
    if (ends_ == 2) std::reverse(order.begin() + k_, order.end());
    values_.clear();
    for (Index j = 0; j < kept; ++j) values_.push_back(eigen.values[order[j]]);

    const auto ritz = columns_of(eigen.vectors, order);
    const auto history = Projection<Scalar>::history(ritz, kept, remembered);
    const auto next = side_by_side(columns_of(ritz, 0, kept),
                                   columns_of(history.coefficients, history.independent));
    space_.restart(next);
    projected_ = ++steps_ % steps_between_projections == 0 ? DenseMatrix<Scalar>()
                                                           : inner(next, whole * next);
  }

  /// Each step adds a rounding of the largest value to the projection that is carried along.
  static constexpr Index steps_between_projections = 16;

  BlockMap<Scalar> matrix_;
  SearchSpace<Scalar> space_;
  Index k_;
  Index ends_;
  SolveContext& context_;
  std::vector<double> values_;
  DenseMatrix<Scalar> projected_;
  Index steps_ = 0;
  Scratch<Scalar> residuals_;
};

}  // namespace gsvds::detail
