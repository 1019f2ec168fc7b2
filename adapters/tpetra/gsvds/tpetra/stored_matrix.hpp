#pragma once

// Whether an operator is the matrix that it stores. A class of the caller's need not be.

#include <Tpetra_CrsMatrix.hpp>

#include <typeinfo>

#include "gsvds/detail/backend/process_group.hpp"
#include "gsvds/tpetra/collectives.hpp"
#include "gsvds/tpetra/multi_vector.hpp"
#include "gsvds/tpetra/row_matrix.hpp"

namespace gsvds::detail::tpetra {

template <class Scalar>
constexpr Teuchos::ETransp adjoint_mode = is_complex<Scalar> ? Teuchos::CONJ_TRANS : Teuchos::TRANS;

/// Whether `op` and the entries of `a` agree on a random vector. If `op` is `a` itself, its product
/// must do so bit for bit, which fixes the matrix. Otherwise the order of the sums may differ, as
/// it does between threads for the adjoint. A false no merely costs the speed of the entries.
template <class Value, class Local, class Global, class Node>
bool applies_entries(const Tpetra::Operator<Value, Local, Global, Node>& op,
                     const Tpetra::CrsMatrix<Value, Local, Global, Node>& a, Teuchos::ETransp mode,
                     ProcessGroup& group) {
  using Matrix [[maybe_unused]] = Tpetra::CrsMatrix<Value, Local, Global, Node>;  // Clang misses it
  using MV = Tpetra::MultiVector<Value, Local, Global, Node>;
  const bool is_plain = mode == Teuchos::NO_TRANS;
  MV x(is_plain ? a.getDomainMap() : a.getRangeMap(), 1);
  MV applied(is_plain ? a.getRangeMap() : a.getDomainMap(), 1), stored(applied.getMap(), 1);
  MultiVectorTraits<MV>::fill_random(x, 1);
  a.Matrix::apply(x, stored, mode);
  group.call([&] { op.apply(x, applied, mode); });
  group.prepare_reduction();
  applied.update(Value(-1), stored, Value(1));
  const auto gap = applied.getVector(0), exact = stored.getVector(0);
  if (is_plain && &op == &a) return gap->norm1() == 0;
  constexpr int reordering_ulps = 100;  // ample for sums of 10,000 random terms
  const auto rounding = reordering_ulps * Teuchos::ScalarTraits<Value>::eps();
  // The first sees a NaN, and the second a single row among many.
  return gap->norm1() <= rounding * exact->norm1() &&
         (!is_plain || gap->normInf() <= rounding * exact->normInf());
}

/// The operator as a CrsMatrix, if it is a RowMatrix and its products are those of its entries:
/// itself, or else a copy. Collective.
template <class Value, class Local, class Global, class Node>
Teuchos::RCP<const Tpetra::CrsMatrix<Value, Local, Global, Node>> stored_matrix(
    const Tpetra::Operator<Value, Local, Global, Node>& op) {
  using Points = PointRows<Value, Local, Global, Node>;
  using Matrix = typename Points::Matrix;
  const auto* rows = dynamic_cast<const typename Points::Rows*>(&op);
  if (rows == nullptr) return Teuchos::null;
  const auto* own = dynamic_cast<const Matrix*>(&op);
  auto a = own != nullptr ? Teuchos::rcpFromRef(*own) : Points(*rows).copy();
  if (a.is_null() || typeid(op) == typeid(Matrix) ||
      typeid(op) == typeid(typename Points::Blocks)) {
    return a;
  }
  if (own != nullptr &&
      (!a->hasTransposeApply() || !a->getDomainMap()->isSameAs(*a->Matrix::getDomainMap()) ||
       !a->getRangeMap()->isSameAs(*a->Matrix::getRangeMap()))) {
    return Teuchos::null;
  }
  const auto& comm = *a->getComm();
  bool agrees = false;
  ProcessGroup group;  // the caller's `apply` may throw on one rank alone
  group.run(comm.getSize() > 1 ? failure_watch(comm, Options()) : nullptr, [&] {
    agrees = applies_entries(op, *a, Teuchos::NO_TRANS, group) &&
             (!op.hasTransposeApply() ||
              applies_entries(op, *a, adjoint_mode<kokkos::ScalarOf<Value>>, group));
  });
  return agrees ? a : Teuchos::null;
}

}  // namespace gsvds::detail::tpetra
