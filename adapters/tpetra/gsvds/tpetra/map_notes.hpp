#pragma once

#include <Teuchos_RCP.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_Map.hpp>

#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/error.hpp"
#include "gsvds/tpetra/block_widths.hpp"
#include "gsvds/tpetra/row_layout.hpp"

namespace gsvds::detail::tpetra {

/// The global ids of this rank's rows.
template <class Map>
std::vector<Index> my_ids(const Map& map) {
  const auto ids = map.getMyGlobalIndices();
  return {ids.data(), ids.data() + ids.extent(0)};
}

/// What is worked out once about a map. Blocks carry it in the RCP of their map, which still points
/// to the caller's map, so it ends with the last block and the caller's objects stay untouched.
template <class Map>
class MapNotes {
 public:
  using MapPointer = Teuchos::RCP<const Map>;
  using Import = Tpetra::Import<typename Map::local_ordinal_type, typename Map::global_ordinal_type,
                                typename Map::node_type>;

  explicit MapNotes(MapPointer map) : map_(std::move(map)) {}

  /// The notes that this pointer carries, or else new ones.
  static std::shared_ptr<MapNotes> of(const MapPointer& map) {
    const auto cargo = Teuchos::getOptionalEmbeddedObj<const Map, Cargo>(map);
    return cargo.is_null() ? std::make_shared<MapNotes>(map) : cargo->notes;
  }

  /// The same map, with notes. The buffers in them are freed with the pointer that `owns_buffers`:
  /// a result outlives its solve, but should not keep them.
  static MapPointer attach(const MapPointer& map, bool owns_buffers) {
    Cargo cargo{of(map), nullptr};
    if (owns_buffers) {
      cargo.lease = {nullptr, [notes = cargo.notes](void* /*nothing*/) {
                       if (notes->layout_) notes->layout_->release_buffers();
                     }};
    }
    return Teuchos::rcpWithEmbeddedObj(map.get(), cargo, false);
  }

  /// Collective.
  RowLayout& layout() {
    if (!layout_) layout_.emplace(*map_->getComm(), my_ids(*map_));
    return *layout_;
  }

  /// RowLayout::map_columns, for this rank's rows of blocks on these maps.
  template <class Scalar>
  static void map_columns(const MapPointer& x_map, HostView<const Scalar> x,
                          const MapPointer& y_map, HostView<Scalar> y,
                          const ColumnKernel<Scalar>& kernel) {
    const auto from = of(x_map), to = of(y_map);
    RowLayout& source = from->layout();  // collective, so not left to the order of arguments
    RowLayout::map_columns(source, x, to->layout(), y, kernel);
  }

  /// The plan that brings rows from `source` to this map; null if they lie alike. Collective.
  const Import* import_from(const MapPointer& source) {
    if (source.get() == map_.get()) return nullptr;
    for (const auto& [known, plan] : imports_) {
      if (known.get() == source.get()) return plan.get();
    }
    // A BlockCrsMatrix hands out a new copy of its map each time, and those must not pile up.
    if (source.has_ownership() && source.strong_count() == 1) {
      for (const auto& [known, plan] : imports_) {
        if (known->isSameAs(*source)) return plan.get();
      }
    }
    const MapPointer bare = of(source)->map_;  // notes that held each other would never end
    std::unique_ptr<Import> plan;
    if (!map_->isSameAs(*bare)) {
      plan = std::make_unique<Import>(bare, map_);
      const bool matches =
          plan->isLocallyComplete() && bare->getGlobalNumElements() == map_->getGlobalNumElements();
      if (maximum(*map_->getComm(), matches ? 0 : 1) != 0) {
        throw InvalidInput(
            "the domain maps of A and B, and the maps of any vectors given, must hold the same "
            "global indices");
      }
    }
    return imports_.emplace_back(bare, std::move(plan)).second.get();
  }

  /// The plan that brings rows from this map to `points(nodes)`, which may overlap. Collective.
  template <class Points>
  const Import& import_to_points(const MapPointer& nodes, int block_size, const Points& points) {
    auto& [held, plan] = point_imports_[{nodes.get(), block_size}];
    if (!plan) {
      held = of(nodes)->map_;  // so that no other map takes its address
      plan = std::make_unique<Import>(map_, points(held));
    }
    return *plan;
  }

  /// For an operator that is applied to blocks on this map.
  BlockWidths& widths_of(const void* op, bool is_adjoint) { return widths_[{op, is_adjoint}]; }

 private:
  struct Cargo {
    std::shared_ptr<MapNotes> notes;
    std::shared_ptr<void> lease;
  };

  MapPointer map_;
  std::optional<RowLayout> layout_;
  std::vector<std::pair<MapPointer, std::unique_ptr<Import>>> imports_;
  std::map<std::pair<const Map*, int>, std::pair<MapPointer, std::unique_ptr<Import>>>
      point_imports_;
  std::map<std::pair<const void*, bool>, BlockWidths> widths_;
};

}  // namespace gsvds::detail::tpetra
