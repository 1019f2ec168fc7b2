#pragma once

#include <cstdint>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds::detail::host {

/// The rows of a sparse upper triangle, dealt to threads by subtrees of its elimination tree. A row
/// of a subtree reaches only rows of the same one and of the crown, which is above them all.
struct Subtrees {
  static constexpr std::int32_t crown = -1;

  int tasks = 0;                     ///< 0 where all rows are in the crown
  std::vector<std::int32_t> owners;  ///< a task, or the crown, for each row

  /// From the pattern by rows, each of which starts with its diagonal entry.
  static Subtrees of(const std::vector<Index>& offsets, const std::vector<std::int32_t>& columns);
};

}  // namespace gsvds::detail::host
