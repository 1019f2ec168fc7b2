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
/// copies, the factor or multigrid hierarchy of B^H B, and the null spaces.
///
/// An operand given as an lvalue is borrowed, and must outlive its use here. One given as an rvalue
/// is moved in. An operand may be changed in place between solves: the next solve notices, and sets
/// it up again.
template <class MV>
class Solver {
 public:
  template <class OpA, class OpB = Identity,
            class = std::enable_if_t<!std::is_same_v<std::decay_t<OpA>, Solver>>>
  explicit Solver(OpA&& a, OpB&& b = {}) {
    update_a(std::forward<OpA>(a));
    update_b(std::forward<OpB>(b));
  }

  /// Replaces A, and keeps all that belongs to B alone.
  template <class Op>
  void update_a(Op&& a) {
    core_->forget(detail::Side::A);
    const auto held = hold(std::forward<Op>(a));
    bind_a_ = [held](const Binding& binding) { return binding.operand(*held); };
    together_ = [held](const Binding& binding, const Options& options, const Work& work) {
      return binding.together(*held, options, work);
    };
  }

  /// Replaces B, which may be `Identity{}`, and keeps all that belongs to A alone.
  template <class Op>
  void update_b(Op&& b) {
    core_->forget(detail::Side::B);
    bind_b_ = nullptr;
    if constexpr (!std::is_same_v<std::decay_t<Op>, Identity>) {
      bind_b_ = [held = hold(std::forward<Op>(b))](const Binding& binding) {
        return binding.operand(*held);
      };
    }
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
  using Work = std::function<detail::Answer<Scalar>()>;
  using Bind = std::function<detail::Operand<Scalar>(const Binding&)>;

  template <class Op, class Value = std::remove_cv_t<std::remove_reference_t<Op>>>
  static std::shared_ptr<const Value> hold(Op&& op) {
    if constexpr (std::is_lvalue_reference_v<Op>) {
      return {std::shared_ptr<const Value>(), std::addressof(op)};
    } else {
      return std::make_shared<const Value>(std::forward<Op>(op));
    }
  }

  Result<MV> run(const Options& options, const Extras<MV>& extras, bool is_kept) {
    try {
      auto answer = together_(binding_, options, [&] {
        const auto a = bind_a_(binding_);
        const auto b = bind_b_ ? bind_b_(binding_) : detail::Operand<Scalar>::identity(a.domain);
        return core_->solve(binding_.request(a, b, options, extras), is_kept);
      });
      return {std::move(answer.summary),
              {answer.sigma.begin(), answer.sigma.end()},
              Binding::unwrap(answer.u),
              Binding::unwrap(answer.w)};
    } catch (...) {
      // Every process throws, but not at the same step, so what they have kept may differ.
      core_ = detail::SolverCore<Scalar>::create();
      throw;
    }
  }

  Binding binding_;
  Bind bind_a_;
  Bind bind_b_;
  std::function<detail::Answer<Scalar>(const Binding&, const Options&, const Work&)> together_;
  std::unique_ptr<detail::SolverCore<Scalar>> core_ = detail::SolverCore<Scalar>::create();
};

template <class OpA>
Solver(OpA&&) -> Solver<MultiVectorOf<std::decay_t<OpA>>>;
template <class OpA, class OpB>
Solver(OpA&&, OpB&&) -> Solver<MultiVectorOf<std::decay_t<OpA>>>;

}  // namespace gsvds
