#pragma once

// The operations of MultiVectorTraits on the rows that one process holds in host memory, spread
// over its threads. A view may have no rows.

#include <cstdint>
#include <vector>

#include "gsvds/dense_matrix.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail::host {

template <class Scalar>
struct DenseKernels {
  using Input = HostView<const Scalar>;
  using Output = HostView<Scalar>;
  using Weights = std::vector<Scalar>;

  static DenseMatrix<Scalar> inner(Input x, Input y);
  static Weights dots(Input x, Input y);
  static void multiply(Input x, const DenseMatrix<Scalar>& c, Scalar beta, Output y);
  static void multiply_in_place(Input x, const DenseMatrix<Scalar>& c, Output y);
  static void add(Input x, const Weights& alpha, const Weights& beta, Output y);

  /// Y = A X or A^H X, for an A that may be large in both directions.
  static void product(bool adjoint, Input a, Input x, Output y);

  /// Row i has the global number `global_rows[i]`, or `first_row + i` if that is null.
  static void fill_random(Output y, std::uint64_t seed, Index first_row = 0,
                          const Index* global_rows = nullptr);
};

}  // namespace gsvds::detail::host
