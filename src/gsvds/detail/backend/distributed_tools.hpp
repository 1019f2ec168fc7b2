#pragma once

// What the adapter of a distributed matrix does with its local rows. All of it is collective.

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/backend/hermitian_solver.hpp"
#include "gsvds/detail/backend/known_inverse.hpp"
#include "gsvds/detail/backend/local_rows.hpp"
#include "gsvds/options.hpp"

namespace gsvds::detail {

/// The largest real or imaginary part of this process's entries; infinite if one is not finite.
template <class Scalar>
double largest_part(const LocalRows<Scalar>& a) {
  double largest = 0;
  for (const Scalar value : a.matrix.values) {
    const double real = std::abs(std::real(value)), imag = std::abs(std::imag(value));
    if (std::isnan(real + imag)) return HUGE_VAL;
    largest = std::max({largest, real, imag});
  }
  return largest;
}

/// Y = A X, A^H X and A^H A X, on this process's rows.
template <class Scalar>
struct RowProducts {
  RowKernel<Scalar> apply;
  RowKernel<Scalar> apply_adjoint;
  RowKernel<Scalar> apply_gram;
};

/// Y = T X, for a T near the inverse of B^H B.
template <class Scalar>
struct RowPreconditioner {
  RowKernel<Scalar> apply;
  PreconditionerFacts facts;
};

/// What the pattern of B tells of B^H B.
struct GramShape {
  Index long_rows = 0;     ///< the few that would fill it, and are left out of it
  double fill = 0;         ///< its entries at most, over those of B
  bool is_banded = false;  ///< each process's diagonal block has a factor without fill, or nearly

  /// Up to rows of B about this long, B^H B is sparse enough for the packages to pay.
  bool is_worth_forming() const { return fill <= 64; }
};

/// What is known of the null space of B.
template <class Scalar>
struct NullHint {
  bool is_singular = false;
  DenseMatrix<Scalar> vectors;  ///< this process's rows of some null vectors; none for constants
};

/// The matrix that a preconditioner is for. All but the first need `has_own_diagonal`.
enum class Preconditioned {
  Gram,     ///< B^H B
  Weight,   ///< B itself, which is Hermitian and positive semidefinite
  Square,   ///< B itself, which is neither
  Adjoint,  ///< and its adjoint
};

/// Makes preconditioners for one B. What it returns outlives it.
template <class Scalar>
class GramPreconditioners {
 public:
  virtual ~GramPreconditioners() = default;

  virtual GramShape shape() const = 0;
  virtual RowPreconditioner<Scalar> jacobi() = 0;
  virtual bool has(GramPreconditioner package) const = 0;
  /// Ifpack2's or MueLu's, as `options` configure it.
  virtual RowPreconditioner<Scalar> from(GramPreconditioner package, const Options& options,
                                         const NullHint<Scalar>& null_space) = 0;
};

/// The connected sets of columns on which every row sums to zero. An empty column is one.
struct FloatingParts {
  static constexpr Index anchored = -1;

  Index count = 0;
  std::vector<Index> part_of;  ///< each of this process's columns, from 0; or `anchored`
};

/// The columns of a matrix that is the sum of one part from each process. As in LocalRows, a part
/// has the process's own columns first, and then its halo.
template <class Scalar>
class SharedColumns {
 public:
  virtual ~SharedColumns() = default;

  /// The sum of the processes' counts.
  virtual Index total(Index mine) = 0;
  /// With one item for each column: adds those of the halo to their owners'.
  virtual void sum_on_owners(std::vector<double>& items) = 0;
  /// For the sum of Hermitian parts with the patterns of these upper triangles, whose unknowns
  /// beyond the columns are each process's own. Its `solve` ignores the rows of the halo, and all
  /// but its destructor is collective. Null on every process if one lacks the library.
  virtual std::unique_ptr<HermitianSolver<Scalar>> hermitian_solver(
      const CsrMatrix<Scalar>& upper) = 0;
};

template <class Scalar>
struct DistributedTools {
  RowProducts<Scalar> (*products)(const SharedRows<Scalar>& a) = nullptr;
  std::unique_ptr<GramPreconditioners<Scalar>> (*preconditioners)(const SharedRows<Scalar>& b,
                                                                  Preconditioned matrix) = nullptr;
  /// Finds none where they wind between the processes too often to follow.
  FloatingParts (*floating_parts)(const LocalRows<Scalar>& b) = nullptr;
  /// Reads only the columns and the communicator.
  std::unique_ptr<SharedColumns<Scalar>> (*shared_columns)(const LocalRows<Scalar>&) = nullptr;
  /// A with these rows: its own, and then some of other processes. Nothing on every process if one
  /// of the latter has more entries than `longest`.
  std::optional<LocalRows<Scalar>> (*with_rows)(const LocalRows<Scalar>& a,
                                                const std::vector<Index>& row_ids,
                                                double longest) = nullptr;
};

}  // namespace gsvds::detail
