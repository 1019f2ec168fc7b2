#pragma once

#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

#include "gsvds/detail/backend/binding.hpp"
#include "gsvds/detail/backend/request.hpp"
#include "gsvds/options.hpp"
#include "gsvds/result.hpp"

namespace gsvds {

/// The type of block that an operator works on.
template <class Op>
using MultiVectorOf = typename detail::CheckedOperator<Op>::MultiVector;

/// Solves with one pair (A, B) many times, and keeps the set-up in between: the scaling, the tuned
/// copies, the factor or multigrid hierarchy of M, and the null spaces.
///
/// An operand given as an lvalue is borrowed, and must outlive its use here. One given as an rvalue
/// is moved in. An operand may be changed in place between solves: the next solve notices, and sets
/// it up again. The same holds for the weights, which come with each solve.
template <class MV>
class Solver {
 public:
  template <class OpA, class OpB = Identity,
            class = std::enable_if_t<!std::is_same_v<std::decay_t<OpA>, Solver>>>
  explicit Solver(OpA&& a, OpB&& b = {}) {
    update_a(std::forward<OpA>(a));
    update_b(std::forward<OpB>(b));
  }

  /// Replaces A, and keeps all that belongs to B alone. A may be `Identity{}` where B or a weight
  /// gives it a size.
  template <class Op>
  void update_a(Op&& a) {
    core_->forget(detail::Side::A);
    a_ = Binding::hold(std::forward<Op>(a));
  }

  /// Replaces B, which may be `Identity{}`, and keeps all that belongs to A alone.
  template <class Op>
  void update_b(Op&& b) {
    core_->forget(detail::Side::B);
    b_ = Binding::hold(std::forward<Op>(b));
  }

  /// As the function `solve`. After an exception, the next solve sets everything up again.
  Result<MV> solve(const Options& options, const Extras<MV>& extras = {}) & {
    return run(options, extras, true);
  }

  /// A solver that is used only once records nothing for a next solve.
  Result<MV> solve(const Options& options, const Extras<MV>& extras = {}) && {
    return run(options, extras, false);
  }

 private:
  using Binding = detail::Binding<MV>;
  using Scalar = typename Result<MV>::Scalar;

  Result<MV> run(const Options& options, const Extras<MV>& extras, bool is_kept) {
    try {
      auto answer = binding_.together(Binding::first_of(a_, b_, extras), options, [&] {
        return core_->solve(binding_.request(a_, b_, options, extras), is_kept);
      });
      return {std::move(answer.summary),
              {answer.sigma.begin(), answer.sigma.end()},
              Binding::unwrap(answer.u),
              Binding::unwrap(answer.w),
              options.center,
              options.ridge};
    } catch (...) {
      // Every process throws, but not at the same step, so what they have kept may differ.
      core_ = detail::SolverCore<Scalar>::create();
      throw;
    }
  }

  Binding binding_;
  AnyOperator<MV> a_;  ///< none for the identity
  AnyOperator<MV> b_;
  std::unique_ptr<detail::SolverCore<Scalar>> core_ = detail::SolverCore<Scalar>::create();
};

template <class OpA>
Solver(OpA&&) -> Solver<MultiVectorOf<std::decay_t<OpA>>>;
template <class OpA, class OpB>
Solver(OpA&&, OpB&&) -> Solver<MultiVectorOf<std::decay_t<OpA>>>;

}  // namespace gsvds
