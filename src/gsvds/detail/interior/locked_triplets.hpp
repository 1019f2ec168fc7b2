#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "gsvds/detail/interior/spectral_transformation.hpp"
#include "gsvds/detail/run/selection.hpp"
#include "gsvds/detail/verify/accuracy_test.hpp"

namespace gsvds::detail {

/// The triplets found so far, in one orthonormal left basis and one M-orthonormal right basis.
template <class Scalar>
class LockedTriplets {
 public:
  using Columns = Block<Scalar>;
  /// Writes first approximations to left and right vectors.
  using Source = std::function<void(const Columns& u, const Columns& w)>;

  LockedTriplets(const PreparedPair<Scalar>& pair, const Accuracy& accuracy, SolveContext& context);

  Index size() const { return sigma_.size(); }
  const std::vector<double>& values() const { return sigma_; }
  /// How far each value may be from a true one.
  const std::vector<double>& errors() const { return errors_; }

  /// Throws InvalidInput if a result of so many triplets cannot fit in memory.
  void require_room(Index count) const;

  Triplets<Scalar> triplets() const { return {sigma_, u_.first(size()), w_.first(size())}; }

  /// Begins anew, with these.
  void adopt(const Assessment<Scalar>& found);

  /// Adds the triplets that the structure-preserving Rayleigh-Ritz step finds in so many vectors of
  /// each side, beside those held. False if some miss the stopping test, even when polished.
  bool add(Index count, const Source& source, SpectralTransformation<Scalar>* polisher);
  /// The same, from eigenvectors of a transformation.
  bool add(const Columns& vectors, SpectralTransformation<Scalar>& transformation);

  /// One Rayleigh-Ritz step on all that are held. It frees each from the errors of those before it.
  void reconcile();

  /// For a source: makes its vectors orthonormal, also to those held.
  void orthonormalize(Index count);

  /// Drops all but the first triplets.
  void keep(Index count);

  /// A copy of the right vectors of the values from `low` to `high`.
  Columns right_vectors(double low, double high) const;

  /// What the accuracy test found, if all of them were adopted at once and need no other look.
  const std::optional<Assessment<Scalar>>& adopted() const { return adopted_; }

 private:
  void reserve(Index count);
  Triplets<Scalar> rayleigh_ritz(Index count);

  const PreparedPair<Scalar>& pair_;
  Accuracy accuracy_;
  SolveContext& context_;
  ResidualEvaluator<Scalar> evaluator_;
  AccuracyTest<Scalar> test_;
  Columns u_;
  Columns w_;
  std::vector<double> sigma_;
  std::optional<Assessment<Scalar>> adopted_;
  std::vector<double> errors_;
};

}  // namespace gsvds::detail
