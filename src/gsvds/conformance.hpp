#pragma once

#include <optional>
#include <string>

#include "gsvds/detail/backend/binding.hpp"

namespace gsvds {

/// An operation of the traits that does not do what the solver expects.
struct Violation {
  std::string operation;  ///< as the traits name it, such as "apply_adjoint"
  std::string message;
};

namespace detail {
template <class Scalar>
std::optional<Violation> check_conformance(const Request<Scalar>& request);
}  // namespace detail

/// Tries an operator, and the traits of its blocks, on a few random vectors. Returns the first
/// violation, if there is one. Collective where the blocks are distributed.
template <class Op>
std::optional<Violation> check_conformance(const Op& op) {
  const detail::Binding<typename detail::CheckedOperator<Op>::MultiVector> binding{};
  return binding.together(
      op, {}, [&] { return detail::check_conformance(binding.request(op, {}, {}, {})); });
}

}  // namespace gsvds
