#pragma once

#include <optional>

#include "formats/request.hpp"

namespace gsvds::io::detail {

/// Where the labels and the numbers of a table are.
struct TablePlan {
  char delimiter = 0;
  /// The empty cells that every row starts with, and all cells of a row.
  std::size_t margin = 0, width = 0;
  /// The line that names the columns, or 0, and the first that may be a row.
  Index header_line = 0, body_line = 0;
  /// The columns of text before the numbers. The first of them names the rows.
  std::size_t name_columns = 0;

  std::size_t first_number() const { return margin + name_columns; }
  std::size_t columns() const { return width - first_number(); }
};

/// From the first lines, which stay in `text`. Nothing if they hold no number.
std::optional<TablePlan> plan_table(Stream& text, const Request& request);

}  // namespace gsvds::io::detail
