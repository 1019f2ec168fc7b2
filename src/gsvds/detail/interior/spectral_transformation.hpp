#pragma once

#include <cmath>
#include "gsvds/detail/verify/residuals.hpp"

namespace gsvds::detail {

/// A Hermitian operator with the right vectors of a pair as its eigenvectors, whose eigenvalues
/// are largest in size for the values near one place. Lanczos through it finds those first.
template <class Scalar>
class SpectralTransformation {
 public:
  using Columns = Block<Scalar>;

  virtual ~SpectralTransformation() = default;

  virtual InnerProductSpace<Scalar>& space() = 0;
  virtual void randomize(const Columns& x) = 0;
  virtual void apply(const Columns& x, const Columns& y) = 0;

  /// The size of its eigenvalue for a value.
  virtual double gain(double sigma) const = 0;
  /// The value for an eigenvalue. Infinite where the eigenvalue does not tell.
  virtual double value(double /*eigenvalue*/) const { return HUGE_VAL; }

  /// At what residual, relative to this eigenvalue, the triplet will meet the tolerance.
  virtual double needed_residual(double eigenvalue, const Accuracy& accuracy) const = 0;

  /// Takes right vectors to those of `space`, in place.
  virtual void enter(const Columns& w) = 0;
  /// From its eigenvectors to left and right vectors, of any length.
  virtual void leave(const Columns& x, const Columns& u, const Columns& w) = 0;

  /// Removes from triplets most of the errors behind their residuals, which it overwrites. False if
  /// it has no way to.
  virtual bool polish(const Residuals<Scalar>& residuals, const Triplets<Scalar>& triplets) = 0;
};

}  // namespace gsvds::detail
