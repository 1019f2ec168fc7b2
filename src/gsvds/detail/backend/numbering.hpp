#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds::detail {

/// Numbers global indices from 0, in the order in which it meets them.
class Numbering {
 public:
  explicit Numbering(const std::vector<Index>& first) { places_of(first); }

  std::int32_t place_of(Index id) {
    const auto [found, is_new] = places_.try_emplace(id, static_cast<std::int32_t>(ids_.size()));
    if (is_new) ids_.push_back(id);
    return found->second;
  }

  std::vector<std::int32_t> places_of(const std::vector<Index>& ids) {
    std::vector<std::int32_t> places;
    places.reserve(ids.size());
    for (const Index id : ids) places.push_back(place_of(id));
    return places;
  }

  Index size() const { return ids_.size(); }
  const std::vector<Index>& ids() const { return ids_; }

 private:
  std::unordered_map<Index, std::int32_t> places_;
  std::vector<Index> ids_;
};

}  // namespace gsvds::detail
