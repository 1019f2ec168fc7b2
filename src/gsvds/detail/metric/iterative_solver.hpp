#pragma once

#include <string>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/backend/known_inverse.hpp"

namespace gsvds::detail {

/// A preconditioner for M.
template <class Scalar>
struct RoughInverse {
  BlockMap<Scalar> apply;  ///< may be empty
  PreconditionerFacts facts;
  bool is_callers = false;  ///< so nothing says that it is definite

  /// One that takes more than a pass over the vectors.
  bool is_strong() const { return *facts.name != '\0'; }
};

/// Solves with M by an iteration. The functions are those of Metric.
template <class Scalar>
class IterativeSolver {
 public:
  using Columns = Block<Scalar>;

  virtual ~IterativeSolver() = default;

  virtual std::string name() const = 0;
  virtual RoughInverse<Scalar> preconditioner() const = 0;
  virtual bool is_accurate() const = 0;
  virtual bool can_solve() = 0;
  virtual double steps() const = 0;
  virtual Index shortfalls() const = 0;

  virtual bool solve(double accuracy, const Columns& x, const Columns& y) = 0;
  virtual void precondition(const Columns& x, const Columns& y) = 0;
  virtual bool solve_fully(const Columns& x, const Columns& y) = 0;
  virtual bool solve_for_bounds(const Columns& x, const Columns& y) = 0;
};

}  // namespace gsvds::detail
