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

  /// The first `locked` pairs at each end get no new directions.
  void advance(const Precondition& precondition, Index locked) {
    const Index active = k_ - locked;
    space_.reserve(3 * ends_ * k_);
    precondition(residuals(locked, active), space_.slot(ends_ * active));
    std::vector<Index> remembered;
    for (Index j = 0; j < ends_ * k_; ++j) {
      if (j % k_ >= locked) remembered.push_back(j);
    }
    space_.extend(ends_ * active);
    rayleigh_ritz(remembered);
  }

 private:
  Columns residuals(Index first, Index count) {
    const SolveContext::Timer timer(context_, &Timings::residuals);
    const Columns x = vectors().columns(first, count);
    Columns r = residuals_.get(x);
    matrix_(x, r);
    add_weighted(
        space_.ambient().apply_metric(x), [&](Index j) { return -values_[first + j]; }, r);
    return r;
  }

  void rayleigh_ritz(const std::vector<Index>& remembered) {
    const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
    const Index kept = ends_ * k_;
    const auto eigen = Lapack<Scalar>::eigensystem(space_.project(matrix_, space_.basis(), kept));
    auto order = indices(space_.size());
    if (ends_ == 2) std::reverse(order.begin() + k_, order.end());
    values_.clear();
    for (Index j = 0; j < kept; ++j) values_.push_back(eigen.values[order[j]]);
    const auto ritz = columns_of(eigen.vectors, order);
    const auto history = Projection<Scalar>::history(ritz, kept, remembered);
    space_.restart(side_by_side(columns_of(ritz, 0, kept),
                                columns_of(history.coefficients, history.independent)));
  }

  BlockMap<Scalar> matrix_;
  SearchSpace<Scalar> space_;
  Index k_;
  Index ends_;
  SolveContext& context_;
  std::vector<double> values_;
  Scratch<Scalar> residuals_;
};

}  // namespace gsvds::detail
