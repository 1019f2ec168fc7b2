#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {

/// The rows that complete a factor S come last, and S^-1 takes their unit vectors to null vectors.
template <class Scalar>
Block<Scalar> null_vectors(const Factor<Scalar>& factor, const Block<Scalar>& like) {
  Block<Scalar> basis = like.create(factor.nullity);
  set_unit_vectors(like.rows() - factor.nullity, basis);
  factor.inverse(basis, basis);
  return basis;
}

/// Zeroes the rows from `first` to before `end`.
template <class Scalar>
void clear_rows(const Factor<Scalar>& factor, const Block<Scalar>& y, Index first, Index end) {
  if (y.empty() || (factor.clear_rows != nullptr && factor.clear_rows(y, first, end))) return;
  y.map_columns(y, [=](HostView<const Scalar> from, HostView<Scalar> to, Index /*first*/) {
    for (Index j = 0; j < to.cols; ++j) {
      for (Index i = 0; i < to.rows; ++i) to(i, j) = i >= first && i < end ? 0 : from(i, j);
    }
  });
}

/// Zero for an operator that can only be applied.
template <class Scalar>
double stored_entries(const ScaledOperator<Scalar>& a) {
  const double full = static_cast<double>(a.range.rows()) * a.domain.rows();
  return a.dense ? full : a.entries ? a.entries->values.size() : 0;
}

/// A rank-revealing factor, on every process or on none.
template <class Scalar>
std::optional<Factor<Scalar>> factor_everywhere(const CsrMatrix<Scalar>& b, double most_entries,
                                                const Toolbox<Scalar>& toolbox,
                                                SolveContext& context) {
  if (!toolbox.can_factor()) return std::nullopt;
  auto factor = toolbox.factor(b, std::min(most_entries, factor_room<Scalar>(context)));
  if (context.maximum(factor ? 0 : 1) > 0) return std::nullopt;
  ++context.counts().factorizations;
  return toolbox.solves(std::move(*factor));
}

/// Adds to w the null vector of B that makes F w shortest, with no basis N of that space. All it
/// takes is G = N (N^H F^H F N)^+ N^H: the projection is I - G F^H F.
template <class Scalar>
class NullProjector {
 public:
  using Columns = Block<Scalar>;

  /// F is `pair.a`, and `factor` is that of `pair.b`. Nothing if no way is found that is accurate,
  /// and that passes about `most_entries` sparse entries at most.
  static std::optional<NullProjector> of(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                                         double most_entries, const Toolbox<Scalar>& toolbox,
                                         SolveContext& context);

  /// Whether it is done by iteration, since a factor of F and B together would be heavy.
  bool iterates() const { return steps_.size() == 1; }

  /// These count `size` directions.
  Exclusion<Scalar> on_the_right(Index size) const;
  Exclusion<Scalar> on_the_left(Index size) const;

 private:
  NullProjector(ScaledOperator<Scalar> f, BlockMap<Scalar> g, std::vector<Scalar> steps)
      : f_(std::move(f)), g_(std::move(g)), steps_(std::move(steps)) {}

  static NullProjector by_gradients(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                                    Index most_steps, SolveContext& context);
  static std::optional<NullProjector> by_weights(const Pair<Scalar>& pair,
                                                 const Factor<Scalar>& factor, double most_fill,
                                                 double most_entries,
                                                 const Toolbox<Scalar>& toolbox,
                                                 SolveContext& context);
  bool is_accurate(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                   SolveContext& context) const;
  typename Exclusion<Scalar>::Projection in_steps(BlockMap<Scalar> before,
                                                  BlockMap<Scalar> after) const;

  ScaledOperator<Scalar> f_;
  BlockMap<Scalar> g_;         ///< X may be Y
  std::vector<Scalar> steps_;  ///< w += step G F^H F w, for each in turn
};

}  // namespace gsvds::detail
