#pragma once

#include <string>
#include <vector>

#include "formats/table_numbers.hpp"
#include "formats/table_plan.hpp"
#include "formats/table_records.hpp"

namespace gsvds::io::detail {

/// The first few numbers of some lines, for a note.
struct LineList {
  void add(Index line);
  void note(const char* what, const Request& request) const;

  Index count = 0;
  std::string text;
};

/// Goes through the rows of a table, and is the one place that validates their cells.
class TableRows {
 public:
  TableRows(Stream& text, const TablePlan& plan, const Request& request);

  /// False after the last row. What it refuses has its line and column.
  bool next();

  const std::vector<Complex>& values() const { return values_; }
  /// Whether any cell so far was written as a complex number.
  bool is_complex() const { return complex_; }
  Index line() const { return records_.line(); }
  /// Of this row, where the table has such names.
  std::string name();
  const std::vector<std::string>& column_names() const { return column_names_; }

 private:
  bool is_row() const;
  void finish() const;
  void read_header();
  void read_row();
  Complex read_number(std::size_t column);
  std::string label(const Cell& cell);

  const TablePlan& plan_;
  Stream& text_;
  Records records_;
  const Request& request_;
  DecimalMarks marks_;
  std::vector<Complex> values_;
  std::vector<std::string> column_names_;
  bool complex_ = false, has_code_page_ = false;
  Index rows_ = 0;
  LineList passed_, marked_;
};

}  // namespace gsvds::io::detail
