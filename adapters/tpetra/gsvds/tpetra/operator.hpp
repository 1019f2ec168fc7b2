#pragma once

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Operator.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <typeinfo>
#include <utility>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/trait_checks.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/kokkos/sparse_operator.hpp"
#include "gsvds/tpetra/argument_check.hpp"
#include "gsvds/tpetra/dense_operator.hpp"
#include "gsvds/tpetra/local_rows.hpp"
#include "gsvds/tpetra/multi_vector.hpp"
#include "gsvds/tpetra/replication.hpp"
#include "gsvds/tpetra/stored_matrix.hpp"

namespace gsvds::detail::tpetra {

/// The rows of a whole column that the local indices of `map` stand for.
template <class Map>
std::vector<Index> positions(const Map& map, const RowLayout& layout) {
  auto ids = my_ids(map);
  for (Index& id : ids) id = layout.position(id);
  return ids;
}

/// The whole matrix on every rank, or null on every rank.
template <class Scalar, class Matrix>
std::shared_ptr<const CsrMatrix<Scalar>> whole_matrix(const Matrix& a) {
  const auto& comm = *a.getComm();
  const Index rows = a.getRangeMap()->getGlobalNumElements();
  const Index cols = a.getDomainMap()->getGlobalNumElements();
  const auto local = a.getLocalMatrixHost();
  const Index count = local.nnz();
  if (!can_replicate(comm, rows, cols, count, sizeof(Scalar))) return nullptr;

  auto row_numbers = positions(*a.getRowMap(), RowLayout(comm, my_ids(*a.getRangeMap())));
  const auto col_numbers = positions(*a.getColMap(), RowLayout(comm, my_ids(*a.getDomainMap())));
  CsrMatrix<Scalar> mine;
  run_together(comm, [&] {
    mine.rows = row_numbers.size();
    mine.cols = cols;
    mine.offsets.resize(mine.rows + 1);
    for (Index i = 1; i <= mine.rows; ++i) mine.offsets[i] = local.graph.row_map(i);
    mine.columns.resize(count);
    for (Index k = 0; k < count; ++k) mine.columns[k] = col_numbers[local.graph.entries(k)];
    const auto* values = reinterpret_cast<const Scalar*>(local.values.data());
    mine.values.assign(values, values + count);
    const auto lacks = [](const auto& list) { return std::count(list.begin(), list.end(), -1); };
    if (lacks(row_numbers) > 0 || lacks(mine.columns) > 0) {
      throw InvalidInput("a Tpetra::CrsMatrix has entries outside its range map or domain map");
    }
  });
  return std::make_shared<const CsrMatrix<Scalar>>(
      replicate(comm, std::move(mine), std::move(row_numbers), rows));
}

template <class Value, class Local, class Global, class Node>
struct Operations {
  using Op = Tpetra::Operator<Value, Local, Global, Node>;
  using Matrix = Tpetra::CrsMatrix<Value, Local, Global, Node>;
  using Points = PointRows<Value, Local, Global, Node>;
  using Dense = DenseOperator<Value, Local, Global, Node>;
  using MultiVector = Tpetra::MultiVector<Value, Local, Global, Node>;
  using MapPointer = Teuchos::RCP<const typename MultiVector::map_type>;
  using Notes = NotesOf<MultiVector>;
  using Scalar = kokkos::ScalarOf<Value>;

  static MultiVector domain_block(const Op& op, Index cols) {
    return block(checked(op).getDomainMap(), "domain", cols);
  }
  static MultiVector range_block(const Op& op, Index cols) {
    return block(checked(op).getRangeMap(), "range", cols);
  }

  static void apply(const Op& op, const MultiVector& x, MultiVector& y) {
    apply_between(op, Teuchos::NO_TRANS, op.getDomainMap(), x, op.getRangeMap(), y);
  }

  static void apply_adjoint(const Op& op, const MultiVector& x, MultiVector& y) {
    if (!op.hasTransposeApply()) {
      const auto* rows = dynamic_cast<const typename Points::Rows*>(&op);
      if (rows != nullptr) return Points(*rows).apply_adjoint(x, y);
      throw InvalidInput(
          "a Tpetra::Operator used as A or B must have a transpose: override hasTransposeApply() "
          "to return true, and handle Teuchos::TRANS (CONJ_TRANS if complex) in apply()");
    }
    apply_between(op, adjoint_mode<Scalar>, op.getRangeMap(), x, op.getDomainMap(), y);
  }

  /// The `apply` of a derived class may be the caller's code, and is watched as such.
  static bool is_matrix(const Op& op) {
    const std::array types{&typeid(Matrix), &typeid(typename Points::Blocks), &typeid(Dense)};
    return std::any_of(types.begin(), types.end(), [&](auto* type) { return *type == typeid(op); });
  }

  static std::function<void(const MultiVector&, MultiVector&)> jacobi(const Op& op, double scale) {
    const auto a = stored_matrix(op);
    if (a.is_null()) return nullptr;
    auto squares = allocate<MultiVector>(a->getColMap(), 1);
    kokkos::portable::column_squares(kokkos::csr_views(a->getLocalMatrixDevice()), scale,
                                     output(squares));
    if (const auto plan = a->getGraph()->getImporter(); !plan.is_null()) {
      MultiVector sums(a->getDomainMap(), 1);
      sums.doExport(squares, *plan, Tpetra::ADD);
      squares = sums;
    }
    return [squares](const MultiVector& x, MultiVector& y) {
      kokkos::portable::divide_rows(input_like(squares, y), input_like(x, y), output(y));
    };
  }

  static std::shared_ptr<const CsrMatrix<Scalar>> entries(const Op& op) {
    const auto a = stored_matrix(op);
    return a.is_null() ? nullptr : whole_matrix<Scalar>(*a);
  }

  static DenseEntries<Scalar> dense_entries(const Op& op) {
    const auto* a = dynamic_cast<const Dense*>(&op);
    return a != nullptr ? a->whole_array() : DenseEntries<Scalar>{};
  }

  static SharedRows<Scalar> local_rows([[maybe_unused]] const Op& op) {
    if constexpr (kokkos::is_tuned<typename MultiVector::device_type>) {
      const auto a = stored_matrix(op);
      if (!a.is_null() && a->getRowMap()->isSameAs(*a->getRangeMap())) {
        return std::make_shared<LocalRows<Scalar>>(rows_of<Scalar>(*a));
      }
    }
    return nullptr;
  }

  /// Refuses on every rank what is wrong on any: a `complaint`, or a matrix not fill-complete. A
  /// rank without an A finds the others through `known`, or else through B.
  static void check_arguments(const Op* a, const Op* b, bool has_b,
                              const Teuchos::RCP<const Comm>& known, double timeout,
                              const char* complaint) {
    auto comm = communicator_of(a);
    if (comm.is_null()) comm = known.is_null() ? communicator_of(b) : known;
    tpetra::check_arguments(comm, has_b, timeout, [&] {
      if (complaint != nullptr) throw InvalidInput(complaint);
      checked(*a);
      if (b != nullptr) checked(*b);
    });
  }

 private:
  static const Op& checked(const Op& op) {
    const auto* a = dynamic_cast<const Matrix*>(&op);
    if (a != nullptr && !a->isFillComplete()) {
      throw InvalidInput("call fillComplete() on a Tpetra::CrsMatrix before solving with it");
    }
    return op;
  }

  static MultiVector block(const MapPointer& map, const char* name, Index cols) {
    if (map.is_null()) throw InvalidInput(text("a Tpetra::Operator has no ", name, " map"));
    if (map->getComm()->getSize() > 1 && map->getGlobalNumElements() > 0 &&
        !(map->isDistributed() && map->isOneToOne())) {
      throw InvalidInput(text("the ", name, " map of a Tpetra::Operator must give each index to ",
                              "one rank; this one is replicated or overlaps"));
    }
    return allocate<MultiVector>(Notes::attach(map, true), cols);
  }

  /// Y = op(X), where the operator expects X on `from` and gives Y on `to`.
  static void apply_between(const Op& op, Teuchos::ETransp mode, const MapPointer& from,
                            const MultiVector& x, const MapPointer& to, MultiVector& y) {
    const auto x_notes = Notes::of(x.getMap());
    const auto y_notes = Notes::of(y.getMap());
    const auto* x_plan = x_notes->import_from(from);
    const auto* y_plan = y_notes->import_from(to);
    MultiVector source = x_plan ? allocate<MultiVector>(from, x.getNumVectors()) : x;
    MultiVector target = y_plan ? allocate<MultiVector>(to, y.getNumVectors()) : y;
    if (x_plan) source.doExport(x, *x_plan, Tpetra::INSERT);
    const auto product = [&](Index first, Index count) {
      const auto columns = [&](const MultiVector& all) {
        const bool is_all = count == static_cast<Index>(all.getNumVectors());
        return is_all ? all : MultiVectorTraits<MultiVector>::view(all, first, count);
      };
      MultiVector part = columns(target);
      // A user's operator may well compute beta Y with a zero beta, and so keep a NaN.
      part.putScalar(Value(0));
      op.apply(columns(source), part, mode);
    };
    if (is_matrix(op)) {
      op.apply(source, target, mode);
    } else {
      x_notes->widths_of(&op, mode != Teuchos::NO_TRANS)
          .apply(*x.getMap()->getComm(), typeid(op), x.getNumVectors(), product);
    }
    if (y_plan) y.doImport(target, *y_plan, Tpetra::INSERT);
  }
};

template <class Value, class Local, class Global, class Node>
Operations<Value, Local, Global, Node> operations(
    const Tpetra::Operator<Value, Local, Global, Node>*);

template <class Op>
using OperationsOf = decltype(operations(std::declval<const Op*>()));

/// The traits of an RCP, from those of what it points to.
template <class Op, class Traits>
struct ThroughPointer {
  using MultiVector = typename Traits::MultiVector;
  using Pointer = Teuchos::RCP<Op>;

  static const Op& get(const Pointer& op) {
    if (op.is_null()) throw InvalidInput(null_operator);
    return *op;
  }
  static MultiVector domain_block(const Pointer& op, Index cols) {
    return Traits::domain_block(get(op), cols);
  }
  static MultiVector range_block(const Pointer& op, Index cols) {
    return Traits::range_block(get(op), cols);
  }
  static void apply(const Pointer& op, const MultiVector& x, MultiVector& y) {
    Traits::apply(get(op), x, y);
  }
  static void apply_adjoint(const Pointer& op, const MultiVector& x, MultiVector& y) {
    Traits::apply_adjoint(get(op), x, y);
  }
  static bool is_matrix(const Pointer& op) { return Traits::is_matrix(get(op)); }
  static auto dense_entries(const Pointer& op) { return Traits::dense_entries(get(op)); }
};

template <class Op, class Traits = OperationsOf<Op>>
struct ThroughOperatorPointer : ThroughPointer<Op, Traits> {
  using Pointer = Teuchos::RCP<Op>;
  using ThroughPointer<Op, Traits>::get;

  static auto jacobi(const Pointer& op, double scale) { return Traits::jacobi(get(op), scale); }
  static auto entries(const Pointer& op) { return Traits::entries(get(op)); }
  static auto local_rows(const Pointer& op) { return Traits::local_rows(get(op)); }
};

}  // namespace gsvds::detail::tpetra

namespace gsvds {

/// Tpetra::Operator and every class derived from it. Clang takes all std::void_t for one, so two
/// adapters' specializations by it would clash.
template <class Op>
struct OperatorTraits<Op, std::enable_if_t<detail::has<detail::tpetra::OperationsOf, Op>>>
    : detail::tpetra::OperationsOf<Op> {};

template <class Op>
struct OperatorTraits<Teuchos::RCP<Op>,
                      std::enable_if_t<detail::has<detail::tpetra::OperationsOf, Op>>>
    : detail::tpetra::ThroughOperatorPointer<Op> {};

}  // namespace gsvds
