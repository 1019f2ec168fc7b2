#pragma once

// What the first lines of a table look like, before any meaning is given to them.

#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gsvds/scalar.hpp"
#include "input/stream.hpp"

namespace gsvds::io::detail {

/// A quantity is a number with a unit or sign attached, such as `45%` or `<0.1`.
enum class CellKind : char { missing, number, quantity, word };

/// The kinds of the cells in one record.
struct Sketch {
  Index line = 0;
  bool comment = false;
  /// Its cells: with the empty ones at the end, without them, and the empty ones at the start.
  std::size_t written = 0, width = 0, indent = 0;
  /// The cells that are not empty. NaN counts as missing.
  std::size_t numbers = 0, missing = 0, texts = 0, quoted = 0;
  /// The numbers that are written as bare digits, and those of them that could be years.
  std::size_t integers = 0, years = 0;
  /// From one number to the next: the steps up less the steps down.
  Index trend = 0;
  double first_number = 0, last_number = 0;
  std::vector<CellKind> kinds;
  /// Whether a cell holds several numbers, as it would with the wrong delimiter.
  bool crowded = false;
  /// Whether it starts with `Name` and `Description`, as the header of a GCT file does.
  bool describes = false;

  /// The first cell that is not empty, in lower case.
  std::string first;
  bool first_is_text = false, first_is_quoted = false;
  std::optional<Index> first_integer;

  bool is_monotone() const { return std::abs(trend) + 1 == static_cast<Index>(numbers); }
  bool counts_from(double start) const {
    return integers == numbers && is_monotone() && first_number == start &&
           last_number + 1 == start + static_cast<double>(numbers);
  }
  std::size_t later_texts() const { return texts - (first_is_text ? 1 : 0); }
  /// As titles and headers are, and a named row of missing values is not.
  bool is_wordy() const {
    return describes || (numbers == 0 && texts > 0 && (missing == 0 || later_texts() > 0));
  }
};

struct TableSample {
  char delimiter = 0;
  std::vector<Sketch> records;
  /// What ended it early, if anything.
  std::string fault;
};

/// Looks ahead in `text`, and finds the delimiter. No records if the bytes are not text.
TableSample sample_table(Stream& text, double memory);

/// Whether most of the first lines are rows of numbers, as those of prose and code are not.
bool looks_like_table(Stream& text, double memory);

}  // namespace gsvds::io::detail
