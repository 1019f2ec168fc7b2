#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include "assembly/assembler.hpp"
#include "formats/table.hpp"
#include "formats/table_rows.hpp"
#include "input/limits.hpp"
#include "input/text.hpp"

namespace gsvds::io::detail {
namespace {

struct Triplet {
  std::int32_t row, col;
  Complex value;
};

using Triplets = std::deque<Triplet>;

Triplet triplet_of(const TableRows& table, const TablePlan& plan) {
  const auto& cells = table.values();
  for (const std::size_t k : {0, 1}) {
    if (is_index(cells[k])) continue;
    refuse("line ", table.line(), ", column ", plan.first_number() + k + 1,
           ": an index must be a whole number from 0 to the limit of ", limits::extent);
  }
  return {static_cast<std::int32_t>(cells[0].real()), static_cast<std::int32_t>(cells[1].real()),
          cells.size() == 3 ? cells[2] : cells[2] + Complex(0, 1) * cells[3]};
}

/// Only the order counts, so a header must not promise another.
void check_order(const std::vector<std::string>& names, Index line) {
  constexpr std::pair<std::string_view, std::size_t> places[] = {
      {"i", 0}, {"row", 0}, {"j", 1}, {"col", 1}, {"column", 1}};
  for (std::size_t k = 0; k < names.size(); ++k) {
    for (const auto& [name, place] : places) {
      if (place == k || lower_case(names[k]) != name) continue;
      refuse("line ", line, ": the columns are ", quote_all(names),
             ", but triplets must have the order row, column, value");
    }
  }
}

/// As in Matrix Market without its banner: the rows, the columns, and how many entries follow.
bool starts_with_size(const Triplets& triplets) {
  const Triplet& size = triplets.front();
  return triplets.size() > 1 && size.value == static_cast<double>(triplets.size() - 1) &&
         std::all_of(triplets.begin(), triplets.end(), [&size](const Triplet& entry) {
           return entry.row <= size.row && entry.col <= size.col;
         });
}

}  // namespace

bool is_index(Complex value) {
  return value == std::floor(value.real()) && value.real() >= 0 && value.real() <= limits::extent;
}

AnyMatrix read_triplets(Stream& text, const TablePlan& plan, Request request) {
  if (plan.columns() != 3 && plan.columns() != 4) {
    refuse("triplets are 'i j value' or 'i j real imaginary', but the lines have ", plan.columns(),
           plan.columns() == 1 ? " number" : " numbers");
  }
  TableRows table(text, plan, request);
  Triplets triplets;
  while (table.next()) {
    if (triplets.empty()) check_order(table.column_names(), plan.header_line);
    spend_memory(sizeof(Triplet), request.memory);
    triplets.push_back(triplet_of(table, plan));
  }

  Layout layout;
  const bool has_size = starts_with_size(triplets);
  if (has_size) {
    layout = {triplets.front().row, triplets.front().col};
    triplets.pop_front();
  }
  const auto has_zero = [](const Triplet& entry) { return entry.row == 0 || entry.col == 0; };
  const Index base = std::any_of(triplets.begin(), triplets.end(), has_zero) ? 0 : 1;
  for (const Triplet& entry : triplets) {
    layout.rows = std::max(layout.rows, entry.row - base + 1);
    layout.cols = std::max(layout.cols, entry.col - base + 1);
  }
  layout.entries = static_cast<Index>(triplets.size());
  layout.complex = table.is_complex() || plan.columns() == 4;
  if (plan.header_line > 0) {
    request.note(
        concat("line ", plan.header_line, " is a header: ", quote_all(table.column_names())));
  }
  request.note(
      concat("the indices count from ", base, ", and the size ", layout.rows, " x ", layout.cols,
             has_size ? " is that of the first line" : " follows from the largest of them"));

  Assembler assembler(layout, request);
  for (; !triplets.empty(); triplets.pop_front()) {
    assembler.add(triplets.front().row - base, triplets.front().col - base, triplets.front().value);
  }
  return assembler.finish();
}

}  // namespace gsvds::io::detail
