#pragma once

#include <functional>
#include <vector>

#include "gsvds/detail/interior/spectral_transformation.hpp"
#include "gsvds/detail/krylov/lanczos_driver.hpp"

namespace gsvds::detail {

/// What a run on a spectral transformation is to find: the eigenpairs that are at least a threshold
/// in size.
struct RitzSelection {
  /// From the Ritz values, the largest in size first.
  std::function<double(const std::vector<double>&)> threshold;
  Index expected = 0;       ///< about so many
  bool is_counted = false;  ///< so many are known to be there, and are enough
  Index width = 1;
  Index most = 0;      ///< the basis grows for up to so many
  Index restarts = 0;  ///< after so many it gives up
};

/// Block Lanczos on a spectral transformation, from random vectors and beside known ones.
template <class Scalar>
class InteriorLanczos final : LanczosRun<Scalar> {
 public:
  using Columns = Block<Scalar>;

  /// `known` are right vectors, and `reported` counts the wanted triplets found before.
  InteriorLanczos(SpectralTransformation<Scalar>& transformation, const Columns& known,
                  Index reported, const Accuracy& accuracy, SolveContext& context);

  /// False if it gave up, or if the solve is to stop. May be called again, to go on.
  bool run(const RitzSelection& aim);

  /// The Ritz values, the largest in size first.
  const std::vector<double>& values() const { return ritz_.values; }
  /// So many of them reach the threshold.
  Index selected() const { return selected_; }
  Index width() const { return lanczos_.width(); }
  double threshold() const { return threshold_; }

  /// Whether a run that ended well is evidence that no other eigenvalue reaches the threshold.
  bool is_evidence() const;

  /// The Ritz vectors of the selected values that have converged.
  Columns converged_vectors() const;
  Columns first_vectors(Index count) const;

 private:
  using End = typename LanczosRun<Scalar>::End;

  void begin();
  void transform(const Columns& x, const Columns& y) override { transformation_.apply(x, y); }
  Index steps_to_next_check() override;
  std::optional<End> check_convergence(Index steps) override;
  bool make_room(Index& restarts) override;
  bool has_found_all();
  bool has_converged(Index j) const;
  bool is_clearly_outside(Index j) const;
  Columns vectors(const std::vector<Index>& chosen) const;

  SpectralTransformation<Scalar>& transformation_;
  RitzSelection aim_;
  Accuracy accuracy_;
  SolveContext& context_;
  Index reported_;
  BlockLanczos<Scalar> lanczos_;
  Index room_;  ///< the dimension beside the known vectors
  RitzPairs<Scalar> ritz_;
  std::vector<double> residuals_;
  double threshold_ = 0;
  Index selected_ = 0;
};

}  // namespace gsvds::detail
