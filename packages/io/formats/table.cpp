#include "formats/table.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "assembly/assembler.hpp"
#include "formats/table_edge.hpp"
#include "formats/table_rows.hpp"
#include "input/text.hpp"

namespace gsvds::io::detail {
namespace {

/// The cells by rows. A deque grows without holding its content twice.
class Cells {
 public:
  void add_row(const TableRows& table, double& memory) {
    const std::size_t held = reals_.size() + imaginaries_.size();
    const std::size_t parts = table.is_complex() ? 2 : 1;
    const std::size_t added = parts * (reals_.size() + table.values().size()) - held;
    spend_memory(static_cast<double>(added * sizeof(double)), memory);
    if (table.is_complex()) imaginaries_.resize(reals_.size());
    for (const Complex& value : table.values()) {
      reals_.push_back(value.real());
      if (table.is_complex()) imaginaries_.push_back(value.imag());
      layout_.entries += value != 0.0 ? 1 : 0;
    }
    layout_.cols = static_cast<Index>(table.values().size());
    layout_.complex = table.is_complex();
    check_shape(++layout_.rows, layout_.cols);
  }

  /// The first row or column, without the `skipped` cells at the start of each.
  Edge edge(bool is_row, Index skipped) const {
    Edge edge;
    if ((is_row ? layout_.rows : layout_.cols) < 2) return edge;
    auto cell = reals_.begin();
    for (Index row = 0; row < layout_.rows; ++row) {
      for (Index col = 0; col < layout_.cols; ++col, ++cell) {
        if ((is_row ? col : row) < skipped) continue;
        const Index line = is_row ? row : col;
        if (line < 2) (line == 0 ? edge.first : edge.second).push_back(*cell);
        if (line > 0) edge.largest_other = std::max(edge.largest_other, std::abs(*cell));
      }
    }
    return edge;
  }

  /// Gives up each cell as the assembler takes it.
  AnyMatrix assemble(const Request& request) {
    const auto take = [](std::deque<double>& parts) {
      const double part = parts.front();
      parts.pop_front();
      return part;
    };
    Assembler assembler(layout_, request);
    for (Index row = 0; row < layout_.rows; ++row) {
      for (Index col = 0; col < layout_.cols; ++col) {
        assembler.add(row, col, {take(reals_), layout_.complex ? take(imaginaries_) : 0});
      }
    }
    return assembler.finish();
  }

 private:
  Layout layout_;
  std::deque<double> reals_, imaginaries_;
};

/// Named rows are a table's, unless R or pandas numbered the triplets that they wrote.
bool has_shape_of_triplets(const TablePlan& plan, const std::vector<std::string>& names) {
  if (plan.columns() != 3) return false;
  if (plan.name_columns == 0) return true;
  return !names.empty() && (lower_case(names[0]) == "i" || lower_case(names[0]) == "row");
}

void refuse_totals(const std::string& last_name, Index line) {
  constexpr std::string_view totals[] = {"total", "totals", "grand total", "sum"};
  if (std::find(std::begin(totals), std::end(totals), lower_case(last_name)) == std::end(totals)) {
    return;
  }
  refuse("line ", line, ": the last row is named ", quote(last_name),
         ", and seems to sum up the others; delete it, or to keep it state the labels");
}

/// Only the user knows whether numbers are labels, so they are never dropped on suspicion.
void check_edge(const Cells& cells, bool is_row, Index place, const Request& request) {
  const std::string name = concat(is_row ? "line " : "column ", place);
  const char* const named = is_row ? "columns" : "rows";
  const Edge edge = cells.edge(is_row, 0);
  // Where both edges are labels, the corner belongs to neither.
  if (looks_like_labels(edge, is_row) ||
      (edge.first.size() > telling_length && looks_like_labels(cells.edge(is_row, 1), is_row))) {
    refuse(name, " is unlike the numbers that follow, and may name the ", named,
           ", so state the labels");
  }
  if (!may_be_labels(edge)) return;
  request.note(concat(name, " is taken as numbers; if it names the ", named, ", state the labels"));
}

void describe(const TablePlan& plan, const std::vector<std::string>& columns,
              const std::vector<std::string>& rows, const Request& request) {
  if (!columns.empty()) {
    request.note(concat("line ", plan.header_line, " names the columns: ", quote_all(columns)));
  }
  if (!rows.empty()) {
    request.note(concat("column ", plan.margin + 1, " names the rows: ", quote_all(rows)));
  }
  for (std::size_t k = plan.margin + 1; k < plan.first_number(); ++k) {
    request.note(concat("column ", k + 1, " is passed over as text"));
  }
}

}  // namespace

AnyMatrix read_table(Stream& text, const TablePlan& plan, Request request) {
  TableRows table(text, plan, request);
  Cells cells;
  std::vector<std::string> names;
  bool starts_with_indices = request.options.format == TextFormat::Detect && plan.columns() > 1;
  Index first_line = 0, last_line = 0;
  while (table.next()) {
    last_line = table.line();
    if (first_line == 0) first_line = last_line;
    starts_with_indices =
        starts_with_indices && is_index(table.values()[0]) && is_index(table.values()[1]);
    cells.add_row(table, request.memory);
    if (plan.name_columns == 0) continue;
    names.push_back(table.name());
    // Twice the string, since the list grows by doubling.
    spend_memory(static_cast<double>(2 * sizeof(std::string) + names.back().size()),
                 request.memory);
  }
  if (starts_with_indices && has_shape_of_triplets(plan, table.column_names())) {
    refuse(
        "the text could be a table of three columns or 'i j value' triplets, so state the format");
  }
  describe(plan, table.column_names(), names, request);
  if (request.options.labels == TableLabels::Detect) {
    if (plan.header_line == 0) check_edge(cells, true, first_line, request);
    if (plan.name_columns == 0) {
      check_edge(cells, false, static_cast<Index>(plan.margin) + 1, request);
    } else {
      refuse_totals(names.back(), last_line);
    }
  }
  if (request.labels != nullptr) {
    request.labels->columns = table.column_names();
    request.labels->rows = std::move(names);
  }
  return cells.assemble(request);
}

}  // namespace gsvds::io::detail
