#pragma once

// A rank whose operators are unusable cannot reach the collectives of a solve, where the others
// would wait for it. So all ranks first say whether they can go on.

#include <Tpetra_CrsMatrix.hpp>

#include <functional>

#include "gsvds/tpetra/collectives.hpp"

namespace gsvds::detail::tpetra {

inline constexpr const char* null_operator = "an operator is a null RCP; for B = I pass Identity{}";

/// Throws on every rank what `check` throws on any. Without a `comm` it tries all ranks of the
/// program. Collective.
void check_arguments(const Teuchos::RCP<const Comm>& comm, bool has_b, double timeout,
                     const std::function<void()>& check);

/// Null for an operator that has none. A matrix has one before it is fill-complete.
template <class... Types>
Teuchos::RCP<const Comm> communicator_of(const Tpetra::Operator<Types...>* op) {
  if (op == nullptr) return Teuchos::null;
  if (const auto* matrix = dynamic_cast<const Tpetra::CrsMatrix<Types...>*>(op)) {
    return matrix->getComm();
  }
  const auto map = op->getDomainMap();
  return map.is_null() ? Teuchos::null : map->getComm();
}

}  // namespace gsvds::detail::tpetra
