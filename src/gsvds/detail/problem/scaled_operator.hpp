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
///
/// With a weight N its results have that inner product, so the adjoint is A^H N. It then has no
/// entries of its own, and its norm is that of A times the root of that of N.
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
  bool has_rough_norm = false;  ///< from two products, which is enough for the largest values
  double noise = 0;  ///< the relative error of a product, where that is more than rounding
  Index* count = nullptr;
  const char* name = "";

  std::shared_ptr<const ScaledOperator> weight;
  std::shared_ptr<const ScaledOperator> unweighted;  ///< set with `weight`
  bool is_definite = false;                          ///< of a weight, where that has been shown
  Index nullity = 0;                                 ///< of a weight, as far as it is known

  /// What `center` and `ridge` leave. A centred operator has no entries unless it is dense. Its
  /// uncentred part differs from it by a matrix of rank one, and may have them.
  std::shared_ptr<const ScaledOperator> uncentered;
  bool is_shifted = false;      ///< the entries lack the means of some columns
  double ridge = 0;             ///< after scaling
  double indirect_entries = 0;  ///< that a product passes in the tuned kernels that it is built on

  static ScaledOperator identity(const Block<Scalar>& like) {
    ScaledOperator op;
    op.domain = op.range = like;
    op.is_identity = true;
    op.apply = op.apply_adjoint = op.apply_gram = [](const auto& x, const auto& y) { y.assign(x); };
    return op;
  }

  static ScaledOperator of(const Request<Scalar>& request, Side side, SolveContext& context);

  /// The same, but a replicated matrix is applied by its local rows, if it has such. That sends a
  /// halo in place of whole columns, which suits many products with few columns. Collective.
  ScaledOperator on_own_rows(SolveContext& context) const;

  /// The matrix that tells most of its Gram matrix: for the identity in a weight, that weight.
  const ScaledOperator& source() const {
    return !weight ? stored_part() : unweighted->is_identity ? *weight : *unweighted;
  }
  const ScaledOperator& stored_part() const { return uncentered ? *uncentered : *this; }
  bool is_weight() const { return weight && unweighted->is_identity; }

  /// The most vectors that can be orthonormal in its range.
  Index range_dimension() const { return range.rows() - (weight ? weight->nullity : 0); }

  /// Times the Euclidean norm of a result, this is about the most that its own norm can be.
  double root_of_weight() const { return weight ? std::sqrt(weight->norm) : 1; }
};

/// The tolerance in force, for exact operators.
template <class Scalar>
double tolerance_of(const Request<Scalar>& request) {
  if (request.options.tolerance > 0) return request.options.tolerance;
  if (request.default_tolerance > 0) return request.default_tolerance;
  if (std::is_same_v<Real<Scalar>, float>) return 1e-5;
  return 1e-14 * std::sqrt(static_cast<double>(request.a.range.rows()));
}

/// Whether the largest values are among the wanted ones.
inline bool reaches_the_top(const Options& options) {
  return options.which == Which::Largest && !options.target &&
         (!options.interval || std::isinf(options.interval->high));
}

inline bool wants_counts(const Options& options) {
  return options.certify || options.interval;
}

/// An interval's values are not counted yet when the solve begins.
inline Index least_wanted(const Options& options) {
  return options.interval ? 1 : options.nsv;
}

/// Where a good part of all values is wanted, a few solves by iteration take more products than
/// reading the operator column by column.
template <class Scalar>
bool is_worth_reading(const Operand<Scalar>& operand, const Options& options) {
  const auto is_applied = [](const Operand<Scalar>& op) {
    return !op.is_identity && !op.is_matrix && !op.dense;
  };
  return (is_applied(operand) || (operand.weight && is_applied(*operand.weight))) &&
         operand.domain.rows() <= tuning::columns_a_value * least_wanted(options);
}

/// Whether the caller has given or chosen a preconditioner for B^H B, and so wants it iterated on.
template <class Scalar>
bool names_preconditioner(const Request<Scalar>& request) {
  const bool has_own_inverse = request.options.which == Which::Smallest
                                   ? request.a_inverse != nullptr
                                   : request.right_weight_inverse != nullptr;
  return request.gram_inverse || has_own_inverse ||
         request.options.gram_preconditioner != GramPreconditioner::Auto;
}

/// The norm of the longest column, even where its square is out of range. Rescales X.
template <class Scalar>
double magnitude(const Block<Scalar>& x);

}  // namespace gsvds::detail
