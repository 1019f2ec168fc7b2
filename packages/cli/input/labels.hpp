#pragma once

#include <string>
#include <vector>

#include "gsvds/io/parts.hpp"
#include "options/extra_operands.hpp"

namespace gsvds::cli {

/// Those of the matrices as they are solved, after any transposing. Only the first process has
/// them.
struct PairLabels {
  io::detail::Labels a;
  io::detail::Labels b;
  PerExtra<io::detail::Labels> extras;

  const std::vector<std::string>& columns() const {
    return a.columns.empty() ? b.columns : a.columns;
  }
};

/// Throws InvalidInput if both matrices name their columns, but not alike. Letter case may differ.
void check_column_names(const PairLabels& labels);

}  // namespace gsvds::cli
