#pragma once

#include <vector>

#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail {

/// Factors sparse Hermitian matrices of one pattern, which need not be definite, in double
/// precision. That of a Toolbox works on this process alone; see also DistributedTools.
template <class Scalar>
class HermitianSolver {
 public:
  using Precise = Wide<Scalar>;
  enum class Ending { Factored, Singular, TooLarge };

  virtual ~HermitianSolver() = default;

  /// `values` are those of the upper triangle, by rows. The factor may take `bytes` of memory.
  virtual Ending factor(const std::vector<Precise>& values, double bytes) = 0;

  /// How many eigenvalues of the matrix last factored are negative.
  virtual Index negatives() const = 0;

  /// Whether that factor has only small dense blocks, and took its pivots nearly as they came.
  virtual bool is_thin() const = 0;

  /// Of that factor: the work that it took, and that a column takes. See work.hpp.
  virtual double work_of_factor() const { return 0; }
  virtual double work_of_solve() const { return 0; }

  /// Overwrites contiguous right-hand sides with the solutions.
  virtual void solve(HostView<Precise> x) = 0;
};

}  // namespace gsvds::detail
