#pragma once

// These two classes name their methods as Anasazi and Belos do.

#include <Teuchos_Comm.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>

#include <algorithm>
#include <iostream>
#include <optional>
#include <utility>

#include "gsvds/solve.hpp"
#include "gsvds/teuchos/parameters.hpp"
#include "gsvds/teuchos/reporter.hpp"

namespace gsvds {

namespace detail::operation {
template <class MV>
using Process = decltype(Blocks<MV>::process(some<const MV>()));
template <class Op>
using CheckArguments = decltype(&OperatorTraits<Op>::check_arguments);
}  // namespace detail::operation

/// A pair (A, B) and what is known about it. `Op` is any type with OperatorTraits, usually
/// Tpetra::Operator<>.
template <class Op>
class Problem {
 public:
  using MV = MultiVectorOf<Op>;

  /// A null B is the identity. `comm` is that of the operators. Only a rank whose A and B are both
  /// null needs it, to tell the others, and only if it is not MPI_COMM_WORLD.
  explicit Problem(Teuchos::RCP<const Op> a, Teuchos::RCP<const Op> b = Teuchos::null,
                   Teuchos::RCP<const Teuchos::Comm<int>> comm = Teuchos::null)
      : comm_(std::move(comm)) {
    setOperators(std::move(a), std::move(b));
  }

  /// A = B = I, for the eigenpairs of N w = sigma^2 M w with the two weights.
  explicit Problem(Identity /*a*/) {}

  /// Refuses a null A. Ranks that have one learn of that in SolverManager::solve.
  void setOperators(Teuchos::RCP<const Op> a, Teuchos::RCP<const Op> b = Teuchos::null) {
    if (a.is_null()) {
      constexpr const char* complaint = "the operator A of a Problem is null";
      if constexpr (detail::has<detail::operation::CheckArguments, Op>) {
        OperatorTraits<Op>::check_arguments(nullptr, b.get(), !b.is_null(), comm_,
                                            Options().failure_timeout, complaint);
      }
      throw InvalidInput(complaint);
    }
    a_ = std::move(a);
    b_ = std::move(b);
  }

  // Each sets the field of Extras that it names, or clears it when given null.

  /// Extras::start.
  void setInitVec(const Teuchos::RCP<const MV>& start) { extras_.start = optional(start); }

  /// Extras::null_space.
  void setNullSpace(const Teuchos::RCP<const MV>& basis) { extras_.null_space = optional(basis); }

  /// Extras::gram_inverse: an operator near the inverse of B^H B. It needs no transpose.
  void setGramPreconditioner(const Teuchos::RCP<const Op>& inverse) {
    extras_.gram_inverse = nullptr;
    if (inverse.is_null()) return;
    extras_.gram_inverse = [inverse](const MV& x, MV& y) {
      OperatorTraits<Op>::apply(*inverse, x, y);
    };
  }

  /// The same as a function, such as tpetra::gram_inverse makes.
  void setGramPreconditioner(decltype(Extras<MV>::gram_inverse) inverse) {
    extras_.gram_inverse = std::move(inverse);
  }

  /// Extras::preconditioner.
  void setPreconditioner(decltype(Extras<MV>::preconditioner) shifted_inverse) {
    extras_.preconditioner = std::move(shifted_inverse);
  }

  /// Extras::left_weight.
  void setLeftWeight(const Teuchos::RCP<const Op>& n) { set(&Extras<MV>::left_weight, n); }

  /// Extras::right_weight.
  void setRightWeight(const Teuchos::RCP<const Op>& m) { set(&Extras<MV>::right_weight, m); }

  /// Extras::right_weight_inverse.
  void setRightWeightInverse(const Teuchos::RCP<const Op>& inverse) {
    set(&Extras<MV>::right_weight_inverse, inverse);
  }

  /// Extras::a_inverse.
  void setAInverse(const Teuchos::RCP<const Op>& inverse) { set(&Extras<MV>::a_inverse, inverse); }

  Teuchos::RCP<const Op> getA() const { return a_; }  ///< null for the identity
  Teuchos::RCP<const Op> getB() const { return b_; }
  const Extras<MV>& getExtras() const { return extras_; }

 private:
  static std::optional<MV> optional(const Teuchos::RCP<const MV>& x) {
    return x.is_null() ? std::nullopt : std::optional<MV>(*x);
  }

  void set(AnyOperator<MV> Extras<MV>::*field, const Teuchos::RCP<const Op>& op) {
    extras_.*field = {};
    if (op.is_null()) return;
    extras_.*field =
        AnyOperator<MV>(std::shared_ptr<const Op>(op.get(), [op](const Op* /*held*/) {}), {});
  }

  Teuchos::RCP<const Op> a_;
  Teuchos::RCP<const Op> b_;
  Teuchos::RCP<const Teuchos::Comm<int>> comm_;
  Extras<MV> extras_;
};

/// Solves a Problem as a parameter list says. Like a Solver, it keeps the set-up between solves.
template <class Op>
class SolverManager {
 public:
  using MV = MultiVectorOf<Op>;

  /// `base` supplies what a list cannot hold: a monitor and a stopping test.
  explicit SolverManager(Teuchos::RCP<const Problem<Op>> problem,
                         const Teuchos::RCP<const Teuchos::ParameterList>& parameters = {},
                         Options base = {})
      : problem_(std::move(problem)), options_(std::move(base)) {
    if (problem_.is_null()) throw InvalidInput("the Problem of a SolverManager is null");
    setParameters(parameters);
  }

  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() {
    return teuchos::valid_parameters();
  }

  /// Changes the parameters that the list names, or none if one is invalid. The list is not
  /// changed.
  void setParameters(const Teuchos::RCP<const Teuchos::ParameterList>& parameters) {
    if (parameters.is_null()) return;
    options_ = teuchos::to_options(*parameters, options_);
    given_.setParameters(*parameters);
    // The solver cannot see whether the list of another package has changed.
    const auto is_sublist = [](const auto& entry) { return entry.second.isList(); };
    if (std::any_of(parameters->begin(), parameters->end(), is_sublist)) kept_.solver.reset();
  }

  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const {
    return Teuchos::rcp(new Teuchos::ParameterList(teuchos::to_parameters(options_, given_)));
  }

  const Problem<Op>& getProblem() const { return *problem_; }

  /// Collective. Not converging is a status, and getResult() then has the partial result.
  Status solve() {
    result_.reset();
    const auto a = problem_->getA();
    const auto b = problem_->getB();
    if constexpr (detail::has<detail::operation::CheckArguments, Op>) {
      if (!a.is_null()) {
        OperatorTraits<Op>::check_arguments(a.get(), b.get(), !b.is_null(), Teuchos::null,
                                            options_.failure_timeout, nullptr);
      }
    }
    teuchos::Reporter reporter(given_, is_first_process(), std::cout);
    const Options options = reporter.watching(options_);
    result_ = solver_for(a, b).solve(options, problem_->getExtras());
    reporter.finish(*result_);
    return result_->status;
  }

  const Result<MV>& getResult() const {
    if (!result_) throw InvalidInput("there is no result before solve() has returned");
    return *result_;
  }

  int getNumIters() const { return static_cast<int>(getResult().iterations); }

 private:
  /// A copy of the manager starts without.
  struct Kept {
    Kept() = default;
    Kept(const Kept& /*other*/) {}
    Kept& operator=(Kept /*other*/) {
      solver.reset();
      return *this;
    }
    ~Kept() = default;

    Teuchos::RCP<const Op> a;
    Teuchos::RCP<const Op> b;
    std::optional<Solver<MV>> solver;
  };

  Solver<MV>& solver_for(const Teuchos::RCP<const Op>& a, const Teuchos::RCP<const Op>& b) {
    const bool is_new = !kept_.solver;
    Solver<MV>& solver = is_new ? kept_.solver.emplace(Identity{}) : *kept_.solver;
    if (is_new || a.get() != kept_.a.get()) {
      a.is_null() ? solver.update_a(Identity{}) : solver.update_a(*a);
    }
    if (is_new || b.get() != kept_.b.get()) {
      b.is_null() ? solver.update_b(Identity{}) : solver.update_b(*b);
    }
    kept_.a = a;
    kept_.b = b;
    return solver;
  }

  bool is_first_process() const {
    if constexpr (detail::has<detail::operation::Process, MV>) {
      using Binding = detail::Binding<MV>;
      const auto a = problem_->getA();
      const auto given = a.is_null() ? AnyOperator<MV>() : AnyOperator<MV>(*a);
      return MultiVectorTraits<MV>::process(
                 Binding::domain_of(Binding::first_of(given, {}, problem_->getExtras()))) == 0;
    } else {
      return true;
    }
  }

  Teuchos::RCP<const Problem<Op>> problem_;
  Options options_;
  Teuchos::ParameterList given_;
  Kept kept_;
  std::optional<Result<MV>> result_;
};

}  // namespace gsvds
