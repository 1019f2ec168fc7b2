#pragma once

// Any Tpetra::RowMatrix as a matrix of scalars. The maps and rows of a BlockCrsMatrix count the
// nodes of its mesh, while its vectors count points: the scalars at those nodes.

#include <Tpetra_BlockCrsMatrix.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/support/failure.hpp"
#include "gsvds/tpetra/multi_vector.hpp"
#include "gsvds/tpetra/replication.hpp"

namespace gsvds::detail::tpetra {

template <class Value, class Local, class Global, class Node>
class PointRows {
 public:
  using Rows = Tpetra::RowMatrix<Value, Local, Global, Node>;
  using Blocks = Tpetra::BlockCrsMatrix<Value, Local, Global, Node>;
  using Matrix = Tpetra::CrsMatrix<Value, Local, Global, Node>;
  using MV = Tpetra::MultiVector<Value, Local, Global, Node>;
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;
  using Scalar = kokkos::ScalarOf<Value>;

  explicit PointRows(const Rows& a) : a_(a) {
    if (const auto* blocks = dynamic_cast<const Blocks*>(&a)) block_size_ = blocks->getBlockSize();
  }

  /// A copy without the zeros that fill blocks. Null if a rank cannot read its rows. Collective.
  Teuchos::RCP<const Matrix> copy() const {
    CsrMatrix<Scalar> mine;
    const bool failed = thrown_by([&] { mine = read(); }) != nullptr;
    if (maximum(*a_.getDomainMap()->getComm(), failed ? 1 : 0) != 0) return Teuchos::null;

    std::vector<std::size_t> offsets(mine.offsets.begin(), mine.offsets.end());
    std::vector<Local> columns(mine.columns.begin(), mine.columns.end());
    const auto borrow = [](auto& list) {
      return Teuchos::arcp(list.empty() ? nullptr : list.data(), 0, list.size(), false);
    };
    const auto matrix = Teuchos::rcp(
        new Matrix(points(a_.getRowMap()), points(a_.getColMap()), borrow(offsets), borrow(columns),
                   Teuchos::arcp_reinterpret_cast<Value>(borrow(mine.values))));
    matrix->fillComplete(a_.getDomainMap(), a_.getRangeMap());
    return matrix;
  }

  /// Y = A^H X, straight from the rows, so that no copy can be out of date. Collective.
  void apply_adjoint(const MV& x, MV& y) const {
    const auto x_notes = NotesOf<MV>::of(x.getMap()), y_notes = NotesOf<MV>::of(y.getMap());
    const auto make = [&](const MapPointer& nodes) { return points(nodes); };
    const auto& to_rows = x_notes->import_to_points(a_.getRowMap(), block_size_, make);
    const auto& to_columns = y_notes->import_to_points(a_.getColMap(), block_size_, make);
    MV source = allocate<MV>(to_rows.getTargetMap(), x.getNumVectors());
    MV sums(to_columns.getTargetMap(), x.getNumVectors());
    source.doImport(x, to_rows, Tpetra::INSERT);
    {  // Tpetra refuses to export while a host view is alive
      const auto source_view = source.getLocalViewHost(Tpetra::Access::ReadOnly);
      const auto sums_view = sums.getLocalViewHost(Tpetra::Access::ReadWrite);
      const auto from = kokkos::host_view(source_view);
      const auto to = kokkos::host_view(sums_view);
      for_each_entry([&](Index i, Index j, Scalar value) {
        for (Index k = 0; k < from.cols; ++k) to(j, k) += conjugate(value) * from(i, k);
      });
    }
    y.putScalar(Value(0));
    y.doExport(sums, to_columns, Tpetra::ADD);
  }

 private:
  static Index local_size(const MapPointer& map) {
    if (map.is_null()) throw InvalidInput("a Tpetra::RowMatrix has no row map or no column map");
    return map->getMyGlobalIndices().extent(0);
  }

  MapPointer points(const MapPointer& nodes) const {
    if (block_size_ == 1) return nodes;
    using Vectors = Tpetra::BlockMultiVector<Value, Local, Global, Node>;
    return Teuchos::rcp(new typename MV::map_type(Vectors::makePointMap(*nodes, block_size_)));
  }

  CsrMatrix<Scalar> read() const {
    CsrMatrix<Scalar> mine;
    mine.rows = block_size_ * local_size(a_.getRowMap());
    mine.offsets.assign(mine.rows + 1, 0);
    for_each_entry([&](Index i, Index j, Scalar value) {
      if (value == Scalar(0)) return;
      ++mine.offsets[i + 1];
      mine.columns.push_back(static_cast<std::int32_t>(j));
      mine.values.push_back(value);
    });
    for (Index i = 0; i < mine.rows; ++i) mine.offsets[i + 1] += mine.offsets[i];
    sort_rows(mine);
    return mine;
  }

  /// Calls `visit(row, column, value)` with local indices of points, row after row.
  template <class Visit>
  void for_each_entry(const Visit& visit) const {
    constexpr bool is_row_major =
        std::is_same_v<typename Blocks::little_block_type::array_layout, Kokkos::LayoutRight>;
    const Index b = block_size_;
    const Index rows = local_size(a_.getRowMap()), cols = local_size(a_.getColMap());
    typename Rows::nonconst_local_inds_host_view_type columns;
    typename Rows::nonconst_values_host_view_type values;
    for (Local row = 0; row < rows; ++row) {
      std::size_t count = a_.getNumEntriesInLocalRow(row);
      if (count == 0) continue;
      if (count > columns.extent(0)) {
        columns = decltype(columns)("gsvds::columns", count);
        values = decltype(values)("gsvds::values", count * b * b);
      }
      a_.getLocalRowCopy(row, columns, values, count);
      const auto* blocks = reinterpret_cast<const Scalar*>(values.data());
      for (Index i = 0; i < b; ++i) {
        for (Index k = 0; k < static_cast<Index>(count); ++k) {
          if (columns(k) < 0 || columns(k) >= cols) {
            throw InvalidInput("a Tpetra::RowMatrix has entries outside its column map");
          }
          for (Index j = 0; j < b; ++j) {
            const Index place = is_row_major ? i * b + j : j * b + i;
            visit(row * b + i, columns(k) * b + j, blocks[k * b * b + place]);
          }
        }
      }
    }
  }

  const Rows& a_;
  Local block_size_ = 1;
};

}  // namespace gsvds::detail::tpetra
