#pragma once

#include <cmath>
#include <memory>
#include <type_traits>

#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/detail/problem/stored_form.hpp"
#include "gsvds/detail/run/solve_context.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {

/// An operand made ready for the iteration: on the fastest kernels there are for it, counted, and
/// scaled by a power of two where its norm is far from one, so that squares stay in range.
template <class Scalar>
struct ScaledOperator : Products<Scalar>, StoredForm<Scalar> {
  Block<Scalar> domain;
  Block<Scalar> range;
  std::function<BlockMap<Scalar>(double scale)> jacobi;  ///< the operand's
  /// Of the scaled matrix, read at the first call. Never empty, but may give null.
  RowReader<Scalar> local_rows = [] { return nullptr; };
  double spread_entries = 0;        ///< as if all had the most, where products run on local rows
  bool has_sparse_kernels = false;  ///< on `entries`
  bool is_identity = false;
  bool has_exact_adjoint = true;  ///< false where that is the caller's code
  double norm = 1;  ///< a lower estimate, after scaling, so the stopping test errs to the strict
  Index* count = nullptr;

  static ScaledOperator of(const Request<Scalar>& request, Side side, SolveContext& context);

  /// The same, but a replicated matrix is applied by its local rows, if it has such. That sends a
  /// halo in place of whole columns, which suits many products with few columns. Collective.
  ScaledOperator on_own_rows() const;
};

/// The tolerance in force.
template <class Scalar>
double tolerance_of(const Request<Scalar>& request) {
  if (request.options.tolerance > 0) return request.options.tolerance;
  if (std::is_same_v<Real<Scalar>, float>) return 1e-5;
  return 1e-14 * std::sqrt(static_cast<double>(request.a.range.rows()));
}

/// An interval's values are not counted yet when the solve begins.
inline Index least_wanted(const Options& options) {
  return options.interval ? 1 : options.nsv;
}

/// Where a good part of all values is wanted, a few solves by iteration take more products than
/// reading the operator column by column.
template <class Scalar>
bool is_worth_reading(const Operand<Scalar>& operand, const Options& options) {
  return !operand.is_matrix && !operand.dense &&
         operand.domain.rows() <= tuning::columns_a_value * least_wanted(options);
}

/// Whether the caller has given or chosen a preconditioner for B^H B, and so wants it iterated on.
template <class Scalar>
bool names_preconditioner(const Request<Scalar>& request) {
  return request.gram_inverse || request.options.gram_preconditioner != GramPreconditioner::Auto;
}

/// Y = A^H A X, by way of a block like `range`.
template <class Scalar>
BlockMap<Scalar> gram_of(const BlockMap<Scalar>& apply, const BlockMap<Scalar>& apply_adjoint,
                         const Block<Scalar>& range) {
  return [=, middle = std::make_shared<Scratch<Scalar>>()](const auto& x, const auto& y) {
    const auto image = middle->get(range, x.cols());
    apply(x, image);
    apply_adjoint(image, y);
  };
}

/// The norm of the longest column, even where its square is out of range. Rescales X.
template <class Scalar>
double magnitude(const Block<Scalar>& x);

}  // namespace gsvds::detail
