#pragma once

#include <Tpetra_MultiVector.hpp>

#include <any>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gsvds/kokkos/block.hpp"
#include "gsvds/tpetra/map_notes.hpp"
#include "gsvds/tpetra/over_ranks.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail::tpetra {

template <class MV>
using NotesOf = MapNotes<typename MV::map_type>;

/// The contents are unspecified.
template <class MV>
MV allocate(const Teuchos::RCP<const typename MV::map_type>& map, Index cols) {
  MV block(map, static_cast<std::size_t>(cols), false);
  if constexpr (kokkos::is_tuned<typename MV::device_type>) {
    const auto local = block.getLocalViewDevice(Tpetra::Access::OverwriteAll);
    host::prefer_huge_pages(local.data(), local.span() * sizeof(typename MV::scalar_type));
  }
  return block;
}

/// This rank's rows of X, for reading.
template <class MV>
auto input(const MV& x) {
  if (x.isConstantStride()) return x.getLocalViewDevice(Tpetra::Access::ReadOnly);
  return MV(x, Teuchos::Copy).getLocalViewDevice(Tpetra::Access::ReadOnly);
}

/// The rows of X that this rank has of Y, for reading.
template <class MV>
auto input_like(const MV& x, const MV& y) {
  if (x.getMap().get() == y.getMap().get()) return input(x);
  const auto notes = NotesOf<MV>::of(y.getMap());
  const auto* plan = notes->import_from(x.getMap());
  if (plan == nullptr) return input(x);
  MV moved = allocate<MV>(y.getMap(), x.getNumVectors());
  moved.doImport(x, *plan, Tpetra::INSERT);
  return input(moved);
}

template <class MV>
auto output(MV& y) {
  if (!y.isConstantStride()) throw InvalidInput("a block to be written must have constant stride");
  return y.getLocalViewDevice(Tpetra::Access::ReadWrite);
}

/// Numbers local rows on a device.
template <class LocalMap>
struct GlobalRow {
  LocalMap map;
  Index first_id;
  KOKKOS_INLINE_FUNCTION Index operator()(Index row) const {
    return map.getGlobalElement(row) - first_id;
  }
};

/// The operations that differ between host memory and a device.
template <class MV, bool tuned = kokkos::is_tuned<typename MV::device_type>>
struct PlacedOperations {
  static void fill_random(MV& y, std::uint64_t seed) {
    const auto map = y.getMap();
    const GlobalRow<typename MV::map_type::local_map_type> rows{map->getLocalMap(),
                                                                map->getMinAllGlobalIndex()};
    kokkos::portable::fill_random(seed, rows, output(y));
  }

  static std::any device_columns(MV x) {
    const auto& map = *x.getMap();
    if (map.getComm()->getSize() > 1 || !map.isContiguous() || !x.isConstantStride()) return {};
    return kokkos::Columns<typename MV::scalar_type, typename MV::device_type>(output(x));
  }
};

template <class MV>
struct PlacedOperations<MV, true> {
  using Scalar = kokkos::ScalarOf<typename MV::scalar_type>;

  static void fill_random(MV& y, std::uint64_t seed) {
    const auto map = y.getMap();
    const Index first_id = map->getMinAllGlobalIndex();
    const auto local = output(y);
    if (local.extent(0) == 0) return;
    auto rows = map->isContiguous() ? std::vector<Index>() : my_ids(*map);
    for (Index& row : rows) row -= first_id;
    host::DenseKernels<Scalar>::fill_random(kokkos::host_view(local), seed,
                                            map->getMinGlobalIndex() - first_id,
                                            rows.empty() ? nullptr : rows.data());
  }

  static void multiply_in_place(const MV& x, const DenseMatrix<Scalar>& c, MV& y) {
    kokkos::LocalKernels<Scalar, typename MV::device_type>::multiply_in_place(input(x), c,
                                                                              output(y));
  }
};

}  // namespace gsvds::detail::tpetra

namespace gsvds {

/// Blocks whose maps deal the same global indices differently may be mixed; X is then imported.
template <class Value, class Local, class Global, class Node>
struct MultiVectorTraits<Tpetra::MultiVector<Value, Local, Global, Node>>
    : detail::tpetra::PlacedOperations<Tpetra::MultiVector<Value, Local, Global, Node>>,
      detail::tpetra::OverRanks<Tpetra::MultiVector<Value, Local, Global, Node>,
                                detail::kokkos::ScalarOf<Value>> {
  using MV = Tpetra::MultiVector<Value, Local, Global, Node>;
  using Scalar = detail::kokkos::ScalarOf<Value>;
  using Kernels = detail::kokkos::LocalKernels<Scalar, typename MV::device_type>;
  using Weights = std::vector<Scalar>;

  static auto map(const MV& x) { return x.getMap(); }
  static Index cols(const MV& x) { return x.getNumVectors(); }
  static const Toolbox<Scalar>& toolbox() {
    return detail::kokkos::toolbox_for<Scalar, typename MV::device_type>();
  }

  static MV create(const MV& like, Index cols) {
    const auto map = detail::tpetra::NotesOf<MV>::attach(like.getMap(), false);
    return detail::tpetra::allocate<MV>(map, cols);
  }

  static MV view(const MV& x, Index first, Index count) {
    // Tpetra takes the wrong column for a view of one among scattered ones. Those are only read.
    if (!x.isConstantStride()) return view(MV(x, Teuchos::Copy), first, count);
    return *x.subView(Teuchos::Range1D(first, first + count - 1));
  }

  static DenseMatrix<Scalar> local_inner(const MV& x, const MV& y) {
    return Kernels::inner(detail::tpetra::input_like(x, y), detail::tpetra::input(y));
  }

  static Weights local_dots(const MV& x, const MV& y) {
    return Kernels::dots(detail::tpetra::input_like(x, y), detail::tpetra::input(y));
  }

  static void multiply(const MV& x, const DenseMatrix<Scalar>& c, Scalar beta, MV& y) {
    Kernels::multiply(detail::tpetra::input_like(x, y), c, beta, detail::tpetra::output(y));
  }

  static void add(const MV& x, const Weights& alpha, const Weights& beta, MV& y) {
    Kernels::add(detail::tpetra::input_like(x, y), alpha, beta, detail::tpetra::output(y));
  }

  static void map_rows(const MV& x, MV& y, const detail::RowKernel<Scalar>& kernel) {
    detail::kokkos::on_host(detail::tpetra::input(x), detail::tpetra::output(y), kernel);
  }

  static bool is_dealt_like(const MV& x, const MV& y) {
    return detail::tpetra::NotesOf<MV>::of(y.getMap())->import_from(x.getMap()) == nullptr;
  }

  static void map_columns(const MV& x, MV& y, const ColumnKernel<Scalar>& kernel) {
    const auto deal = [&](HostView<const Scalar> from, HostView<Scalar> to) {
      detail::tpetra::NotesOf<MV>::map_columns(x.getMap(), from, y.getMap(), to, kernel);
    };
    detail::kokkos::on_host(detail::tpetra::input(x), detail::tpetra::output(y), deal);
  }
};

}  // namespace gsvds
