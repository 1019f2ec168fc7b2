#include "formats/table_records.hpp"

#include <algorithm>

#include "input/limits.hpp"
#include "input/text.hpp"

namespace gsvds::io::detail {
namespace {

constexpr std::string_view no_break_space = "\xc2\xa0";

/// With the end-of-file mark of DOS, and the NUL of fixed-width exports. Unlike `blanks`, it leaves
/// alone the bytes that a no-break space shares with letters.
bool is_padding(char c) {
  return c == ' ' || c == '\t' || c == '\v' || c == '\f' || c == '\x1a' || c == '\0';
}

/// Of the padding character that `text` starts with, or 0.
std::size_t padding_length(std::string_view text) {
  if (text.empty()) return 0;
  if (is_padding(text[0])) return 1;
  return text[0] == no_break_space[0] && starts_with(text, no_break_space) ? 2 : 0;
}

std::string_view trim_front(std::string_view text, char kept = '\n') {
  while (padding_length(text) > 0 && text[0] != kept) text.remove_prefix(padding_length(text));
  return text;
}

std::string_view trim(std::string_view text) {
  text = trim_front(text);
  while (!text.empty()) {
    const bool wide = text.size() > 1 && padding_length(text.substr(text.size() - 2)) == 2;
    if (!wide && !is_padding(text.back())) break;
    text.remove_suffix(wide ? 2 : 1);
  }
  return text;
}

}  // namespace

std::string Cell::label() const {
  std::string plain;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool escapes = quoted && (text[k] == '"' || (backslashes && text[k] == '\\'));
    if (escapes && text.substr(k + 1, 1) == "\"") ++k;
    plain += text[k];
  }
  return is_utf8(plain) ? plain : from_windows_1252(plain);
}

bool is_missing_value(std::string_view text) {
  constexpr std::string_view words[] = {"na",      "n/a", "#n/a", "<na>", "null",
                                        "missing", "-",   "--",   "?",    "none"};
  if (text.size() > 2 && text[0] == '#' && (text.back() == '!' || text.back() == '?')) {
    return text.find(' ') == npos;
  }
  return std::find(std::begin(words), std::end(words), lower_case(text)) != std::end(words);
}

bool Records::next() {
  const std::uint64_t start = text_.position();
  do {
    line_ = lines_.number() + 1;
    if (text_.position() - start > limits::filler_bytes) {
      refuse("blank lines exceed the limit of ", format_bytes(limits::filler_bytes));
    }
    const auto line = lines_.next();
    if (!line) return false;
    if (!split(*line) && !is_comment()) join_quoted_lines(*line);
    cells_written_ = cells_.size();
    // A lone "" is how pandas writes a missing value in a single column.
    if (cells_written_ == 1 && cells_[0].quoted) break;
    while (!cells_.empty() && cells_.back().text.empty()) cells_.pop_back();
  } while (cells_.empty());
  return true;
}

bool Records::is_comment() const {
  if (cells_.empty() || cells_[0].quoted || cells_[0].text.empty()) return false;
  return table_comment_marks.find(cells_[0].text[0]) != npos && !is_missing_value(cells_[0].text);
}

void Records::drop_comment_mark() {
  std::string_view& first = cells_[0].text;
  first = trim(first.substr(std::min(first.find_first_not_of(table_comment_marks), first.size())));
  if (first.empty() && delimiter_ == blank_delimiter) cells_.erase(cells_.begin());
}

void Records::join_quoted_lines(std::string_view first) {
  joined_ = first;
  for (int count = 1; count < limits::record_lines && joined_.size() <= limits::line_bytes;
       ++count) {
    const auto line = lines_.next();
    if (!line) break;
    joined_.append("\n").append(*line);
    if (line->find('"') != npos && split(joined_)) return;
  }
  refuse("a quote is not closed at the end of its cell, within ", limits::record_lines, " lines");
}

bool Records::split(std::string_view rest) {
  cells_.clear();
  const bool by_blanks = delimiter_ == blank_delimiter;
  while (true) {
    rest = by_blanks ? trim_front(rest) : trim_front(rest, delimiter_);
    if (by_blanks && rest.empty()) return true;
    if (cells_.size() == cells_.capacity()) {
      // A growing list holds its old cells and twice as many new ones at once.
      require_memory("the line", 3.0 * sizeof(Cell) * cells_.size(), memory_);
    }
    Cell cell;
    if (!take_cell(rest, cell)) return false;
    cells_.push_back(cell);
    if (rest.empty()) return true;
    if (!by_blanks) rest.remove_prefix(1);
  }
}

bool Records::take_cell(std::string_view& rest, Cell& cell) const {
  const bool opens = !rest.empty() && rest[0] == '"';
  std::size_t close = opens ? closing_quote(rest, false) : 0;
  // RFC 4180 doubles a quote within quotes. R's backslash is tried only where that rule fails.
  if (opens && (close == npos ||
                !trim(rest.substr(close + 1, cell_length(rest.substr(close + 1)))).empty())) {
    cell.backslashes = true;
    close = closing_quote(rest, true);
  }
  if (close == npos) return false;
  const std::string_view whole = trim(rest.substr(0, close + cell_length(rest.substr(close))));
  cell.quoted = opens && whole.size() == close + 1;
  // Text after the closing quote: the quotes were part of a name, unless they swallowed a row.
  if (opens && !cell.quoted && whole.find('\n') != npos) return false;
  cell.text = cell.quoted ? trim(whole.substr(1, close - 1)) : whole;
  rest.remove_prefix(whole.size());
  rest.remove_prefix(cell_length(rest));
  return true;
}

std::size_t Records::closing_quote(std::string_view text, bool backslashes) const {
  for (std::size_t at = text.find('"', 1); at != npos; at = text.find('"', at + 1)) {
    const std::string_view after = text.substr(at + 1);
    if (backslashes && text[at - 1] == '\\' && cell_length(after) > 0) continue;
    if (!starts_with(after, "\"")) return at;
    ++at;
  }
  return npos;
}

std::size_t Records::cell_length(std::string_view text) const {
  if (delimiter_ != blank_delimiter) return std::min(text.find(delimiter_), text.size());
  std::size_t length = 0;
  while (length < text.size() && padding_length(text.substr(length)) == 0) ++length;
  return length;
}

}  // namespace gsvds::io::detail
