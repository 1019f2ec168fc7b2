#include "formats/table_sample.hpp"

#include <algorithm>
#include <charconv>
#include <iterator>
#include <locale>
#include <utility>

#include "formats/table_numbers.hpp"
#include "formats/table_records.hpp"
#include "input/limits.hpp"
#include "input/text.hpp"

namespace gsvds::io::detail {
namespace {

/// Enough for a title, a header, and rows that outvote them.
constexpr std::ptrdiff_t least_lines = 16;
/// More than any export puts above its numbers, and few enough to try every delimiter.
constexpr std::size_t most_records = 1000;
/// A tenth of random bytes are control characters, and next to none of a text.
constexpr std::size_t bytes_per_control = 20;
/// The years that columns are named after.
constexpr double first_year = 1900, last_year = 2100;

bool is_binary(std::string_view head) {
  const auto is_control = [](unsigned char c) { return c < ' ' && (c < '\t' || c > '\r'); };
  const std::size_t controls = std::count_if(head.begin(), head.end(), is_control);
  return controls > 1 + head.size() / bytes_per_control;
}

/// Whole lines, however long they and the comments above them are.
std::string_view first_lines(Stream& text, double memory) {
  for (std::size_t size = limits::header_bytes;; size *= 2) {
    const std::string_view head = text.peek(size).substr(0, size);
    if (is_binary(head)) return {};
    if (head.size() < size) return head;
    std::ptrdiff_t lines = 0;
    for (std::size_t k = 1; k < size; ++k) {
      const bool starts_line = (head[k - 1] == '\n' || head[k - 1] == '\r') && head[k] != '\n';
      lines += starts_line && table_comment_marks.find(head[k]) == npos ? 1 : 0;
    }
    if (lines >= least_lines || size > limits::line_bytes) {
      return head.substr(0, head.find_last_of("\r\n"));
    }
    require_memory("the line", 2.0 * static_cast<double>(size), memory);
  }
}

std::optional<Index> bare_integer(std::string_view text) {
  Index value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

bool holds_several_numbers(std::string_view text) {
  constexpr Separators delimiters(" \t;,");
  int count = 0;
  for (auto word = delimiters.take_word(text); !word.empty(); word = delimiters.take_word(text)) {
    if (!parse_cell(word)) return false;
    ++count;
  }
  return count > 1;
}

bool is_quantity(std::string_view text) {
  const std::size_t first = text.find_first_of(decimal_digits);
  if (first == npos || (first > 0 && std::isalpha(text[0], std::locale::classic()))) return false;
  return parse_cell(text.substr(first, text.find_last_of(decimal_digits) + 1 - first)).has_value();
}

void count_number(Sketch& sketch, double value, bool is_integer) {
  if (sketch.numbers++ == 0) sketch.first_number = sketch.last_number = value;
  sketch.trend += (value > sketch.last_number ? 1 : 0) - (value < sketch.last_number ? 1 : 0);
  sketch.last_number = value;
  sketch.integers += is_integer ? 1 : 0;
  sketch.years += is_integer && value >= first_year && value <= last_year ? 1 : 0;
}

Sketch sketch_of(Records& records) {
  Sketch sketch;
  sketch.line = records.line();
  sketch.comment = records.is_comment();
  if (sketch.comment) records.drop_comment_mark();
  sketch.written = records.cells_written();
  sketch.width = records.cells().size();
  for (const Cell& cell : records.cells()) {
    CellKind& kind = sketch.kinds.emplace_back(CellKind::missing);
    const bool is_first = sketch.numbers + sketch.missing + sketch.texts == 0;
    if (cell.text.empty()) {
      sketch.indent += is_first ? 1 : 0;
      continue;
    }
    sketch.quoted += cell.quoted ? 1 : 0;
    const auto number = parse_cell(cell.text);
    if (number && is_finite(number->value)) {
      kind = CellKind::number;
      count_number(sketch, number->value.real(), bare_integer(cell.text).has_value());
    } else if (number || is_missing_value(cell.text)) {
      ++sketch.missing;
    } else {
      kind = is_quantity(cell.text) ? CellKind::quantity : CellKind::word;
      ++sketch.texts;
      sketch.crowded |= !cell.quoted && holds_several_numbers(cell.text);
    }
    if (!is_first) continue;
    sketch.first = lower_case(cell.text);
    sketch.first_is_text = sketch.texts > 0;
    sketch.first_is_quoted = cell.quoted;
    sketch.first_integer = bare_integer(cell.text);
  }
  sketch.describes = sketch.first == "name" && sketch.width > 1 &&
                     lower_case(records.cells()[1].text) == "description";
  return sketch;
}

TableSample sample_with(std::string_view head, char delimiter, double memory) {
  MemoryStream text(head);
  Records records(text, delimiter, memory);
  TableSample sample{delimiter, {}, {}};
  try {
    while (sample.records.size() < most_records && records.next()) {
      sample.records.push_back(sketch_of(records));
    }
  } catch (const InvalidInput& error) {
    // The sample may end within quotes. A true fault is met again when the table is read.
    sample.fault = concat("line ", records.line(), ": ", error.what());
  }
  return sample;
}

/// How many records look like rows of numbers with this delimiter.
std::ptrdiff_t votes(const TableSample& sample) {
  return std::count_if(sample.records.begin(), sample.records.end(), [&](const Sketch& record) {
    if (record.comment || record.numbers == 0 || record.crowded) return false;
    return sample.delimiter == blank_delimiter ? record.later_texts() == 0 : record.written > 1;
  });
}

}  // namespace

TableSample sample_table(Stream& text, double memory) {
  const std::string_view head = first_lines(text, memory);
  std::vector<TableSample> samples;
  std::ptrdiff_t most = 0;
  // Each may occur within the cells of those before it: as a decimal comma, or in a name.
  for (const char delimiter : {'\t', ';', ',', blank_delimiter}) {
    if (delimiter != blank_delimiter && head.find(delimiter) == std::string_view::npos) continue;
    samples.push_back(sample_with(head, delimiter, memory));
    most = std::max(most, votes(samples.back()));
  }
  const auto has_majority = [most](const TableSample& sample) { return 2 * votes(sample) >= most; };
  return std::move(*std::find_if(samples.begin(), std::prev(samples.end()), has_majority));
}

bool looks_like_table(Stream& text, double memory) {
  std::ptrdiff_t balance = 0;
  for (const Sketch& record : sample_table(text, memory).records) {
    if (!record.comment) balance += record.numbers > 0 && record.later_texts() == 0 ? 1 : -1;
  }
  return balance > 0;
}

}  // namespace gsvds::io::detail
