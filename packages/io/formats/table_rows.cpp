#include "formats/table_rows.hpp"

#include <algorithm>

#include "input/limits.hpp"
#include "input/text.hpp"

namespace gsvds::io::detail {

void LineList::add(Index line) {
  constexpr Index listed = 6;  // as many as fit into one line of a message
  if (++count <= listed) text += concat(count > 1 ? ", " : "", line);
  if (count == listed + 1) text += " and more";
}

void LineList::note(const char* what, const Request& request) const {
  if (count > 0) request.note(concat(what, count > 1 ? ": lines " : ": line ", text));
}

TableRows::TableRows(Stream& text, const TablePlan& plan, const Request& request)
    : plan_(plan), text_(text), records_(text, plan.delimiter, request.memory), request_(request) {
  if (plan.columns() == 0) refuse("the table has no column beside the names of its rows");
}

bool TableRows::next() {
  const auto this_line = [this] { return concat("line ", line()); };
  const std::uint64_t start = text_.position();
  while (located(this_line, [this] { return records_.next(); })) {
    if (line() == plan_.header_line) {
      located(this_line, [this] { read_header(); });
    } else if (is_row()) {
      if (records_.is_comment()) marked_.add(line());
      read_row();
      return true;
    } else if (text_.position() - start > limits::filler_bytes) {
      refuse(this_line(), ": comments exceed the limit of ", format_bytes(limits::filler_bytes));
    } else {
      passed_.add(line());
    }
  }
  finish();
  return false;
}

bool TableRows::is_row() const {
  if (line() < plan_.body_line) return false;
  if (!records_.is_comment()) return true;
  // Rows have names such as "#3", "% fat" and "# of visits", so their other cells decide.
  const auto& cells = records_.cells();
  return plan_.name_columns > 0 && cells.size() > plan_.first_number() &&
         cells.size() <= plan_.width && records_.cells_written() >= plan_.width &&
         std::all_of(cells.begin() + plan_.first_number(), cells.end(), [](const Cell& cell) {
           return cell.text.empty() || parse_cell(cell.text) || is_missing_value(cell.text);
         });
}

void TableRows::read_header() {
  if (records_.is_comment()) records_.drop_comment_mark();
  const auto& cells = records_.cells();
  if (cells.size() < plan_.margin + plan_.columns()) {
    refuse("there are ", cells.size(), " names for ", plan_.columns(), " columns");
  }
  require_memory("the header", static_cast<double>(cells.size() * sizeof(std::string)),
                 request_.memory);
  for (std::size_t k = cells.size() - plan_.columns(); k < cells.size(); ++k) {
    column_names_.push_back(label(cells[k]));
  }
}

void TableRows::read_row() {
  const auto& cells = records_.cells();
  std::size_t column = 0;
  values_.clear();
  located([&] { return concat("line ", line(), ", column ", column + 1); },
          [&] {
            for (; column < plan_.margin && column < cells.size(); ++column) {
              if (!cells[column].text.empty()) refuse("the column is empty in the first rows");
            }
            for (column = plan_.first_number(); column < plan_.width; ++column) {
              values_.push_back(read_number(column));
            }
            if (cells.size() <= plan_.width) return;
            refuse("the row has ", cells.size(), " cells, but the table has ", plan_.width);
          });
  ++rows_;
}

Complex TableRows::read_number(std::size_t column) {
  const auto& cells = records_.cells();
  if (column >= records_.cells_written()) {
    refuse("the cell is missing: the row has ", records_.cells_written(), " of ", plan_.width);
  }
  if (column >= cells.size() || cells[column].text.empty()) refuse("the cell is empty");
  const std::string_view text = cells[column].text;
  const auto number = parse_cell(text);
  if (!number) {
    const bool may_be_name = rows_ == 0 && !is_missing_value(text);
    refuse(quote(text), " is not a number",
           may_be_name ? "; if it is a name, state the labels" : "");
  }
  if (!is_finite(number->value)) refuse(quote(text), " is not a finite number");
  marks_.weigh(*number, text, line());
  complex_ |= number->complex;
  return number->value;
}

std::string TableRows::name() {
  return label(records_.cells()[plan_.margin]);
}

std::string TableRows::label(const Cell& cell) {
  has_code_page_ |= !is_utf8(cell.text);
  return cell.label();
}

void TableRows::finish() const {
  if (rows_ == 0) refuse("the table has no row below its header");
  marks_.finish(plan_.delimiter);
  passed_.note("passed over as title or comment", request_);
  marked_.note("read as a row, though it starts like a comment", request_);
  if (!has_code_page_) return;
  request_.note(
      "some labels are not UTF-8, and are read as Windows-1252; for another code page, save the "
      "file as UTF-8");
}

}  // namespace gsvds::io::detail
