#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "input/lines.hpp"

namespace gsvds::io::detail {

/// Stands for any run of spaces and tabs.
inline constexpr char blank_delimiter = ' ';

/// The last is that of the Gene Expression Omnibus.
inline constexpr std::string_view table_comment_marks = "#%!";

struct Cell {
  std::string_view text;  ///< without its quotes and padding
  bool quoted = false;
  bool backslashes = false;  ///< whether they escape quotes in it

  /// The text as UTF-8, with the quotes within it unescaped.
  std::string label() const;
};

/// Splits delimited text into records of cells. A record is a line, or several within quotes.
class Records {
 public:
  Records(Stream& text, char delimiter, double memory)
      : text_(text), lines_(text), delimiter_(delimiter), memory_(memory) {}

  /// Goes to the next record that is not blank. What it refuses is on line().
  bool next();

  /// Without the empty ones at the end. Valid until the next record.
  const std::vector<Cell>& cells() const { return cells_; }
  /// With them.
  std::size_t cells_written() const { return cells_written_; }
  /// Where the record starts.
  Index line() const { return line_; }

  /// Whether it starts with a comment mark, and not with a spreadsheet's error such as `#N/A`.
  bool is_comment() const;
  void drop_comment_mark();

 private:
  /// False if the text ends within quotes.
  bool split(std::string_view rest);
  bool take_cell(std::string_view& rest, Cell& cell) const;
  std::size_t closing_quote(std::string_view text, bool backslashes) const;
  std::size_t cell_length(std::string_view text) const;
  void join_quoted_lines(std::string_view first);

  Stream& text_;
  Lines lines_;
  char delimiter_;
  double memory_;
  std::vector<Cell> cells_;
  std::size_t cells_written_ = 0;
  Index line_ = 0;
  std::string joined_;
};

/// Whether this is how some program writes that it has no number: `NA`, `null`, `#DIV/0!`.
bool is_missing_value(std::string_view text);

}  // namespace gsvds::io::detail
