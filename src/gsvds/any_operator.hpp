#pragma once

#include <memory>
#include <type_traits>
#include <utility>

#include "gsvds/traits.hpp"

namespace gsvds {
namespace detail {
template <class Scalar>
struct Operand;
template <class MV>
class Binding;
}  // namespace detail

/// Holds an operator of any type that works on blocks of type `MV`, or none. An lvalue is borrowed,
/// and must outlive its use here. An rvalue is moved in.
template <class MV>
class AnyOperator {
 public:
  AnyOperator() = default;

  template <class Op, class Value = std::remove_cv_t<std::remove_reference_t<Op>>,
            class = std::enable_if_t<!std::is_same_v<Value, AnyOperator>>,
            class = typename OperatorTraits<Value>::MultiVector>
  AnyOperator(Op&& op) : AnyOperator(hold<Value>(std::forward<Op>(op)), Held{}) {}

  explicit operator bool() const { return bind_ != nullptr; }

 private:
  using Scalar = typename MultiVectorTraits<MV>::Scalar;
  using Binding = detail::Binding<MV>;
  friend Binding;
  template <class Op>
  friend class Problem;

  struct Held {};

  template <class Value, class Op>
  static std::shared_ptr<const Value> hold(Op&& op) {
    if constexpr (std::is_lvalue_reference_v<Op>) {
      return {std::shared_ptr<const Value>(), std::addressof(op)};
    } else {
      return std::make_shared<const Value>(std::forward<Op>(op));
    }
  }

  template <class Value>
  AnyOperator(std::shared_ptr<const Value> op, Held /*tag*/) : held_(std::move(op)) {
    bind_ = [](const Binding& binding, const void* held) {
      return binding.operand(*static_cast<const Value*>(held));
    };
    domain_ = [](const void* held) -> MV {
      return OperatorTraits<Value>::domain_block(*static_cast<const Value*>(held), 1);
    };
  }

  std::shared_ptr<const void> held_;
  detail::Operand<Scalar> (*bind_)(const Binding&, const void*) = nullptr;
  MV (*domain_)(const void*) = nullptr;
};

}  // namespace gsvds
