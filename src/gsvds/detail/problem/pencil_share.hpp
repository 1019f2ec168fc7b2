#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/distributed_tools.hpp"
#include "gsvds/detail/backend/hermitian_solver.hpp"
#include "gsvds/detail/backend/pencil_assembly.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"

namespace gsvds::detail {

/// Whether all rows of A, and of B, stay unknowns of their own, so that nothing of it is squared.
struct Unsquared {
  bool a = false;
  bool b = false;
};

/// How the processes hold a matrix that they factor.
enum class Holding {
  Whole,   ///< each has all of it, and solves for its share of the columns
  Spread,  ///< it is the sum of what their local rows give, and they have one factor between them
};

/// What one process holds of the parts of the pencil. Its first unknowns are the columns that it
/// owns. In a spread pencil, those of others that its rows touch come next, and then its border.
/// Every function is collective.
template <class Scalar>
class PencilShare {
 public:
  using Precise = Wide<Scalar>;
  using Columns = Block<Scalar>;
  using Operator = ScaledOperator<Scalar>;

  /// Whether the entries of the operator, and of its weight, are at hand in that form.
  static bool can_hold(const Operator& op, Holding holding);

  /// With a null A, of M alone. Nothing if it would not fit in memory.
  static std::optional<PencilShare> of(const Operator* a, const Operator& b, Unsquared unsquared,
                                       Holding holding, SolveContext& context);

  /// Their `squares` are those of the whole columns, for the columns that this process owns.
  const PencilParts<Precise>& parts() const { return parts_; }
  Index own_columns() const { return own_columns_; }
  /// The bytes that a factor may take on each process.
  double memory() const { return memory_; }

  /// The pattern of the upper triangle, without values.
  CsrMatrix<Scalar> upper() const {
    return {parts_.of_a.rows, parts_.of_a.rows, parts_.of_a.offsets, parts_.of_a.columns, {}};
  }

  /// Null on every process if one lacks the library. The toolbox may be null.
  std::unique_ptr<HermitianSolver<Scalar>> solver(const Toolbox<Scalar>* toolbox,
                                                  SolveContext& context) const;

  /// Solves in place, with W at the columns and U at the first rows of the border. U may be empty.
  void solve(HermitianSolver<Scalar>& solver, const Columns& u, const Columns& w) const;

  /// A count for the whole pencil, from that for this share.
  Index total(Index mine) const { return shared_ ? shared_->total(mine) : mine; }
  /// Multiplies the rows of X that stand for this process's own columns.
  void scale_rows(const Columns& x, const std::vector<double>& factors) const;
  /// The real parts of a vector in those rows.
  std::vector<double> own_entries(const Columns& vector) const;

 private:
  void in_place(const Columns& x, const Columns& like, const ColumnKernel<Scalar>& kernel) const;

  PencilParts<Precise> parts_;
  Index own_columns_ = 0;
  double memory_ = 0;
  std::shared_ptr<SharedColumns<Scalar>> shared_;  ///< null for a whole pencil
  Columns domain_;  ///< prototypes that are dealt like the columns, and like the rows of A
  Columns range_;
};

}  // namespace gsvds::detail
