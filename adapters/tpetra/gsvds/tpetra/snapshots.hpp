#pragma once

// A Tpetra::MultiVector as A or B.

#include <type_traits>
#include <utility>

#include "gsvds/tpetra/dense_operator.hpp"
#include "gsvds/tpetra/operator.hpp"

namespace gsvds::detail::tpetra {

template <class Value, class Local, class Global, class Node>
struct SnapshotOperations {
  using Traits = Operations<Value, Local, Global, Node>;
  using MultiVector = typename Traits::MultiVector;
  using Dense = typename Traits::Dense;

  static MultiVector domain_block(const MultiVector& a, Index cols) {
    return Traits::domain_block(Dense(a), cols);
  }
  static MultiVector range_block(const MultiVector& a, Index cols) {
    return Traits::range_block(Dense(a), cols);
  }

  // Any deal of the domain costs the same, so each product takes that of its block.
  static void apply(const MultiVector& a, const MultiVector& x, MultiVector& y) {
    Traits::apply(Dense(a, x.getMap()), x, y);
  }
  static void apply_adjoint(const MultiVector& a, const MultiVector& x, MultiVector& y) {
    Traits::apply_adjoint(Dense(a, y.getMap()), x, y);
  }

  static bool is_matrix(const MultiVector& /*a*/) { return true; }
  static auto dense_entries(const MultiVector& a) { return Dense(a).whole_array(); }
};

template <class Value, class Local, class Global, class Node>
SnapshotOperations<Value, Local, Global, Node> snapshot_operations(
    const Tpetra::MultiVector<Value, Local, Global, Node>*);

template <class MV>
using SnapshotOperationsOf = decltype(snapshot_operations(std::declval<const MV*>()));

}  // namespace gsvds::detail::tpetra

namespace gsvds {

template <class MV>
struct OperatorTraits<MV, std::enable_if_t<detail::has<detail::tpetra::SnapshotOperationsOf, MV>>>
    : detail::tpetra::SnapshotOperationsOf<MV> {};

template <class MV>
struct OperatorTraits<Teuchos::RCP<MV>,
                      std::enable_if_t<detail::has<detail::tpetra::SnapshotOperationsOf, MV>>>
    : detail::tpetra::ThroughPointer<MV, detail::tpetra::SnapshotOperationsOf<MV>> {};

namespace tpetra {

/// The matrix that has these columns, and shares their storage. `domain` deals out the indices from
/// 0 to their number less one; a null one deals them evenly. Collective.
template <class Value, class Local, class Global, class Node>
Teuchos::RCP<Tpetra::Operator<Value, Local, Global, Node>> to_operator(
    const Tpetra::MultiVector<Value, Local, Global, Node>& columns,
    const decltype(columns.getMap())& domain = Teuchos::null) {
  using Dense = detail::tpetra::DenseOperator<Value, Local, Global, Node>;
  return Teuchos::rcp(new Dense(columns, domain));
}

}  // namespace tpetra
}  // namespace gsvds
