#pragma once

#include <memory>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/options.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail::amesos2 {

/// Factors matrices of one pattern on this process alone, and analyses that pattern once.
class SparseLu {
 public:
  /// Whether Kokkos is initialized, which Amesos2 needs.
  static bool can_run();

  /// Throws InvalidInput for a solver or parameters that cannot be used.
  SparseLu(const CsrMatrix<double>& pattern, const Options& options);
  ~SparseLu();

  /// False where the factorization breaks down.
  bool factor(std::vector<double> values);

  /// Y = K^-1 X. X may be Y. They may be shorter than K: X is padded with zeros, Y is cut.
  /// Throws Error where Amesos2's solution is wrong.
  template <class T>
  void solve(HostView<const T> x, HostView<T> y);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gsvds::detail::amesos2
