#pragma once

#include <type_traits>

#include "gsvds/solve.hpp"
#include "gsvds/tpetra/operator.hpp"

namespace gsvds {

namespace detail::tpetra {

template <class Pointer>
using PointsToOperator = OperationsOf<typename Pointer::element_type>;

/// B as a Tpetra::Operator, or null if it is of another kind.
template <class Op, class B>
const Op* as_operator([[maybe_unused]] const B& b) {
  if constexpr (std::is_base_of_v<Op, B>) return &b;
  return nullptr;
}
template <class Op, class B>
const Op* as_operator(const Teuchos::RCP<B>& b) {
  return b.is_null() ? nullptr : as_operator<Op>(*b);
}

}  // namespace detail::tpetra

/// `solve` for an RCP, which may be null on some ranks only. All ranks then throw.
template <class OpA, class OpB, class Traits = detail::tpetra::OperationsOf<OpA>>
Result<typename Traits::MultiVector> solve(
    const Teuchos::RCP<OpA>& a, const OpB& b, const Options& options,
    const Extras<MultiVectorOf<Teuchos::RCP<OpA>>>& extras = {}) {
  using Op = typename Traits::Op;
  const auto& given = extras.start ? extras.start : extras.null_space;
  const auto map = given ? given->getMap() : Teuchos::null;
  const Op* other = detail::tpetra::as_operator<Op>(b);
  const bool is_missing = other == nullptr && detail::has<detail::tpetra::PointsToOperator, OpB>;
  Traits::check_arguments(a.get(), other, !std::is_same_v<OpB, Identity>,
                          map.is_null() ? Teuchos::null : map->getComm(), options.failure_timeout,
                          a.is_null() || is_missing ? detail::tpetra::null_operator : nullptr);
  return solve(*a, b, options, extras);
}

}  // namespace gsvds
