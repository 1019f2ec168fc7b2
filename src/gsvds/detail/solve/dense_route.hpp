#pragma once

#include <cstdint>
#include <optional>

#include "gsvds/detail/prepare/dense_pair.hpp"
#include "gsvds/detail/solve/solution.hpp"

namespace gsvds::detail {

/// Answers any request from the whole decomposition, and says when that is the way. It is open to a
/// pair that fits in memory, unless the options name a way to iterate.
template <class Scalar>
class DenseRoute {
 public:
  /// `pair` is scaled. `kept` holds the decomposition from one solve to the next.
  DenseRoute(const Request<Scalar>& request, const Pair<Scalar>& pair,
             std::optional<DensePair<Scalar>>& kept, SolveContext& context);

  /// Whether the iterative routes cost more than this one, with what they have spent and what so
  /// many more triplets would take. Their factor of M has so many entries.
  bool is_cheaper(Index triplets, double factor_entries);

  /// Whether it is worth its cost where they have failed.
  bool is_affordable(double factor_entries);

  /// Nothing if it does not suit the pair. As a last resort it takes graded pairs too.
  std::optional<Solution<Scalar>> run(bool is_last_resort);

 private:
  bool fits();
  double spent(double factor_entries) const;
  double work_for(Index triplets) const;
  Solution<Scalar> select(DensePair<Scalar>& dense);

  const Request<Scalar>& request_;
  Pair<Scalar> pair_;
  std::optional<DensePair<Scalar>>& kept_;
  SolveContext& context_;
  std::uint64_t work_before_ = work_done();
  double work_;
  bool is_open_;
  bool has_run_ = false;
  bool is_graded_ = false;
  std::optional<bool> fits_;
};

}  // namespace gsvds::detail
