#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/backend/known_inverse.hpp"
#include "gsvds/detail/backend/local_rows.hpp"
#include "gsvds/options.hpp"
#include "gsvds/summary.hpp"

namespace gsvds::detail {

/// An operator as the caller gave it.
template <class Scalar>
struct Operand {
  Block<Scalar> domain;  ///< prototypes, to make blocks from
  Block<Scalar> range;
  BlockMap<Scalar> apply;
  BlockMap<Scalar> apply_adjoint;
  std::function<Entries<Scalar>()> entries;  ///< may be empty, or give null
  DenseEntries<Scalar> dense;                ///< in its place, for an array in host memory
  RowReader<Scalar> local_rows;              ///< may be empty, or give null
  /// Divides row j by the squared norm of column j of `scale` times the operator. May be empty, or
  /// give an empty map. Unlike `entries`, it leaves the matrix where it is.
  std::function<BlockMap<Scalar>(double scale)> jacobi;
  bool is_matrix = false;  ///< so it does the same at every call
  bool is_dense = false;   ///< its own products beat sparse ones
  bool is_identity = false;
  bool is_hermitian = false;  ///< as the caller says
  double norm = 0;            ///< an estimate to measure residuals by, if there is one already
  const char* name = "A";     ///< in messages
  std::shared_ptr<const void> object;  ///< that the functions above refer to

  /// The inner product of its results, if not the Euclidean one. A left weight is that of A, and a
  /// right weight that of B = I. No other field takes account of it.
  std::shared_ptr<const Operand> weight;

  /// It stands for itself less the means of its columns, above `ridge` times the identity. No other
  /// field takes account of these either.
  bool is_centered = false;
  double ridge = 0;

  static Operand identity(const Block<Scalar>& like) {
    Operand unit;
    unit.domain = unit.range = like;
    unit.is_identity = true;
    return unit;
  }
};

enum class Side { A, B };

/// [F_U; F_W] = T [R_U; R_W], with T near the inverse of [-shift I, A; A^H, -shift B^H B].
template <class Scalar>
using ShiftedSolve =
    std::function<void(double shift, const Block<Scalar>& r_u, const Block<Scalar>& r_w,
                       const Block<Scalar>& f_u, const Block<Scalar>& f_w)>;

/// The arguments of gsvds::solve, without their types.
template <class Scalar>
struct Request {
  Operand<Scalar> a;
  Operand<Scalar> b;
  Options options;
  Block<Scalar> start;
  Block<Scalar> null_space;
  BlockMap<Scalar> gram_inverse;
  PreconditionerFacts gram_inverse_facts;
  ShiftedSolve<Scalar> preconditioner;
  std::shared_ptr<const Operand<Scalar>> right_weight_inverse;
  std::shared_ptr<const Operand<Scalar>> a_inverse;
  const Toolbox<Scalar>* toolbox = nullptr;
  std::shared_ptr<const Index> reductions;  ///< counted by the blocks
  double default_tolerance = 0;             ///< that of the caller's pair, if this is another
  /// The smallest values stand for a target of zero or an interval from zero, so the zeros count
  /// too.
  bool includes_zeros = false;
  bool wants_all = false;  ///< `options.nsv` is then only the most that there can be
  /// The rank tolerance has made directions null. `null_space` and `gram_inverse` are then ours.
  bool is_truncated = false;
  bool stands_in = false;  ///< for the caller's request, whose solver then fixes the signs

  /// These describe the pair as it was given, and so keep another from being solved in its place.
  bool has_own_aids() const { return !null_space.empty() || gram_inverse || preconditioner; }
};

/// Whether even the zero values that have no left vector are wanted.
template <class Scalar>
bool wants_whole(const Request<Scalar>& request) {
  return request.wants_all && request.options.include_infinite;
}

template <class Scalar>
struct Answer {
  Summary summary;
  std::vector<double> sigma;
  Block<Scalar> u;
  Block<Scalar> w;
};

/// gsvds::Solver, without the types.
template <class Scalar>
class SolverCore {
 public:
  static std::unique_ptr<SolverCore> create();
  virtual ~SolverCore() = default;

  /// Unless it `is_kept`, this is its last solve.
  virtual Answer<Scalar> solve(const Request<Scalar>& request, bool is_kept) = 0;
  /// The next request has another operand on this side.
  virtual void forget(Side side) = 0;
};

}  // namespace gsvds::detail
