#pragma once

#include <any>
#include <functional>
#include <limits>
#include <optional>
#include <string>

#include "gsvds/any_operator.hpp"
#include "gsvds/scalar.hpp"
#include "gsvds/summary.hpp"

namespace gsvds {

enum class Which { Largest, Smallest };
enum class Method { Lobpcg, LobpcgEig, Augmented, Gram, Dense };
enum class Preconditioner { Auto, None, Direct, Minres };
enum class GramSolver { Auto, Cholmod, Amesos2, Iterative, Mumps };
enum class GramPreconditioner { Auto, None, Jacobi, Ifpack2, MueLu };
enum class DirectForm { Auto, Gram, Augmented };
enum class MinresPreconditioner { Auto, None, BlockDiagonal };

/// As Options::nsv, it asks for every triplet that the pair has.
inline constexpr Index all_values = std::numeric_limits<Index>::max();

/// From `low` to `high`, both included. `high` may be infinite.
struct Interval {
  double low = 0;
  double high = 0;
};

/// What a monitor answers.
enum class Action { Continue, Stop };

/// What a stopping test knows of one triplet.
struct TripletState {
  Index index = 0;      ///< 0 is the most wanted
  double residual = 0;  ///< the larger of the two scaled residuals
  double value = 0;     ///< the present approximation
};

/// docs/parameters.md describes the plain fields.
struct Options {
  Index nsv = 6;
  Which which = Which::Largest;
  Index block_size = 0;  ///< 0 chooses
  double tolerance = 0;  ///< 0 chooses, by the precision and the rows of A
  Index max_iterations = 3000;
  Index seed = 0;
  Method method = Method::Lobpcg;
  Preconditioner preconditioner = Preconditioner::Auto;
  bool locking = true;
  GramSolver gram_solver = GramSolver::Auto;
  std::string direct_solver = "KLU2";
  double minres_tolerance = 1e-2;
  Index minres_iterations = 30;

  /// Empty, or a Teuchos::ParameterList for that package.
  std::any amesos2_parameters;
  std::any belos_parameters;

  /// Called once an iteration, on every process. One that answers Stop stops them all.
  std::function<Action(const Progress&)> monitor;

  /// Replaces the default stopping test. It must answer alike on every process.
  std::function<bool(const TripletState&)> stopping_test;

  double failure_timeout = 10;  ///< seconds

  GramPreconditioner gram_preconditioner = GramPreconditioner::Auto;
  DirectForm direct_form = DirectForm::Auto;
  MinresPreconditioner minres_preconditioner = MinresPreconditioner::Auto;
  /// Empty, or a Teuchos::ParameterList for that package.
  std::any ifpack2_parameters;
  std::any muelu_parameters;

  std::optional<double> target;      ///< asks for the `nsv` values nearest to it
  std::optional<Interval> interval;  ///< asks for all values in it, whatever `nsv` is
  bool certify = false;
  /// The preset for the iteration as published. It overrides `preconditioner` and `locking`.
  bool published = false;

  /// Asked between factorizations and within long solves, about ten times a second. True on one
  /// process stops them all, without waiting for the end of the iteration.
  std::function<bool()> interrupted = {};

  bool hermitian = false;  ///< A is its own adjoint, so only its `apply` is called

  Index operator_width = 1;  ///< how many columns A takes for about the price of one
  Index max_products = 0;    ///< the most that `counts.a` may reach; 0 for no limit

  /// Asks for the fewest largest values whose squares make up this share of the sum over all,
  /// whatever `nsv` is. 0 for none.
  double energy = 0;

  /// The infinite values count among the largest, and come first.
  bool include_infinite = false;
  /// A direction counts as null if B takes it to no more than this share of its norm. 0 for the
  /// level of rounding errors.
  double rank_tolerance = 0;

  bool center = false;  ///< subtracts from A and B the means of their columns
  double ridge = 0;     ///< takes [B; ridge I] for B
};

/// The optional inputs that depend on the type of the vectors. With Which::Smallest the solver
/// works on the pair (B, A), and `null_space` and the two preconditioners refer to that pair.
template <class MV>
struct Extras {
  /// Approximations to W, any number of columns.
  std::optional<MV> start;

  /// A basis of the null space of B, for a B whose entries the solver cannot read.
  std::optional<MV> null_space;

  /// Y = T X for a Hermitian positive definite T near the inverse of B^H B. It preconditions the
  /// iterative solve that then takes the place of a factorization.
  std::function<void(const MV& x, MV& y)> gram_inverse;

  /// [F_U; F_W] = T [R_U; R_W] for a T near the inverse of [-shift I, A; A^H, -shift B^H B].
  /// Replaces Options::preconditioner.
  std::function<void(double shift, const MV& r_u, const MV& r_w, MV& f_u, MV& f_w)> preconditioner;

  /// N, the inner product of the left vectors: A^H N u = sigma M w, and u^H N u = 1. A weight is
  /// Hermitian and positive semidefinite, and its adjoint is never called.
  AnyOperator<MV> left_weight = {};

  /// M, in place of B^H B. B must then be `Identity{}`.
  AnyOperator<MV> right_weight = {};

  /// An accurate inverse of M. It may be given alone.
  AnyOperator<MV> right_weight_inverse = {};

  /// Near the inverse of a square A, with its adjoint. It serves the smallest values.
  AnyOperator<MV> a_inverse = {};
};

}  // namespace gsvds
