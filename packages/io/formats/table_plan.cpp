#include "formats/table_plan.hpp"

#include <algorithm>
#include <map>

#include "formats/table_edge.hpp"
#include "formats/table_records.hpp"
#include "formats/table_sample.hpp"
#include "input/text.hpp"
#include "output/signatures.hpp"

namespace gsvds::io::detail {
namespace {

using Sketches = std::vector<Sketch>;
using Place = Sketches::const_iterator;

/// Fewer numbers count up by chance too often.
constexpr std::size_t telling_count = 3;
/// A column of descriptions may have a number in one cell of so many.
constexpr std::size_t words_per_number = 10;

/// The longest of the rows that have the usual number of delimiters.
std::size_t usual_width(const Sketches& records) {
  std::map<std::size_t, std::size_t> numbers, widths;
  std::size_t usual = 0;
  for (const Sketch& record : records) {
    if (record.numbers == 0) continue;
    widths[record.written] = std::max(widths[record.written], record.width);
    if ((numbers[record.written] += record.numbers) > numbers[usual]) usual = record.written;
  }
  return widths[usual];
}

/// A title is a single cell, and may stand further left than the table.
std::size_t common_indent(const Sketches& records, std::size_t width) {
  std::size_t margin = width;
  for (const Sketch& record : records) {
    if (record.numbers > 0 || record.texts > 1) margin = std::min(margin, record.indent);
  }
  return margin;
}

/// What the first cells of some rows have in common.
struct FirstColumn {
  FirstColumn(Place begin, Place end) {
    std::size_t rows = 0, texts = 0;
    for (auto row = begin; row != end; ++row, ++rows) {
      // Programs that quote only text also quote a name that is a number.
      const bool is_code = row->first_integer && row->first_is_quoted && row->quoted == 1;
      texts += row->first_is_text || is_code ? 1 : 0;
      integers &= row->first_integer.has_value();
      counts &=
          row->first_integer == static_cast<Index>(rows) + (begin->first_integer == 1 ? 1 : 0);
    }
    words = 2 * texts > rows;
    counts_far = counts && rows >= telling_count;
  }

  bool words = false, integers = true;
  /// From 0 or 1.
  bool counts = true, counts_far = false;
};

bool is_one_of(const std::string& word, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Such as `ID_REF`, `Gene ID` and `sample_id`, or `No.` above 1, 2, 3.
bool is_heading_of_names(const std::string& heading, const FirstColumn& below) {
  constexpr Separators gaps(" _-.:");
  std::string_view rest = heading;
  for (auto word = gaps.take_word(rest); !word.empty(); word = gaps.take_word(rest)) {
    if ((word == "id" || word == "name") && below.integers) return true;
  }
  return is_one_of(heading, {"id", "index", "unnamed: 0", signatures::corner}) ||
         (below.counts_far &&
          is_one_of(heading, {"no", "no.", "nr", "nr.", "obs", "row", "rownames", "sample"}));
}

class Planner {
 public:
  Planner(const TableSample& sample, const ReadOptions& options)
      : options_(options), by_blanks_(sample.delimiter == blank_delimiter) {
    for (const Sketch& record : sample.records) {
      (record.comment ? comments_ : records_).push_back(record);
    }
    plan_.delimiter = sample.delimiter;
    plan_.width = usual_width(records_);
    plan_.margin = common_indent(records_, plan_.width);
    const auto is_row = [this](const Sketch& record) {
      return !record.is_wordy() &&
             (record.width == plan_.width || record.numbers + record.missing > record.texts);
    };
    top_ = std::find_if(records_.cbegin(), records_.cend(), is_row);
    // A short line of numbers above a header is a title, such as the size in a GCT file.
    if (records_.cend() - top_ > 2 && top_->width < plan_.width && top_[1].is_wordy() &&
        top_[1].width == plan_.width && is_row(top_[2])) {
      top_ += 2;
    }
  }

  std::optional<TablePlan> plan() {
    if (plan_.width == 0) return std::nullopt;
    const TableLabels stated = options_.labels;
    const bool guesses = stated == TableLabels::Detect;
    // Such as "Error 404".
    if (guesses && records_.size() == 1 && top_->first_is_text) return std::nullopt;
    const bool has_header = stated == TableLabels::Columns || stated == TableLabels::Both;
    const Sketch* header = guesses || has_header ? header_of_words() : nullptr;
    if (header == nullptr && (has_header || (guesses && top_is_header()))) header = &*top_;
    if (guesses && (header == nullptr || header->width < plan_.width)) refuse_decimal_column();
    const auto rows = header == &*top_ ? top_ + 1 : top_;
    const FirstColumn first(rows, records_.end());

    if (header != nullptr) plan_.width = std::max(plan_.width, header->width);
    const std::size_t names = name_columns(rows, header != nullptr && header->describes);
    const bool has_corner =
        header != nullptr && (header->indent > plan_.margin || header->width < plan_.width ||
                              is_heading_of_names(header->first, first));
    const bool is_named = first.words || has_corner || (first.counts_far && names > 1);
    if (guesses ? is_named && plan_.width > plan_.margin + 1
                : stated == TableLabels::Rows || stated == TableLabels::Both) {
      plan_.name_columns = names;
    }
    plan_.header_line = header != nullptr ? header->line : 0;
    plan_.body_line = (header != nullptr ? header->line : last_title_line()) + 1;
    return plan_;
  }

 private:
  /// R and pandas may write no cell above the names of the rows. A title may be as long by chance.
  bool is_short_header(const Sketch& record, const FirstColumn& below) const {
    return record.width + 1 == plan_.width && record.written == record.width &&
           (below.words || below.counts_far);
  }

  /// The first column and those of text that follow it. Quantities may be data that must not be
  /// lost, so they count as text only where the labels are stated.
  std::size_t name_columns(Place rows, bool has_descriptions) const {
    const CellKind text =
        options_.labels == TableLabels::Detect ? CellKind::word : CellKind::quantity;
    std::size_t column = plan_.margin + 1;
    for (; column + 1 < plan_.width; ++column) {
      std::size_t words = 0, numbers = 0;
      for (auto row = rows; row != records_.end(); ++row) {
        if (column >= row->width || row->kinds[column] == CellKind::missing) continue;
        ++(row->kinds[column] >= text ? words : numbers);
      }
      if (words <= words_per_number * numbers && !(column == 1 && has_descriptions)) break;
    }
    return column - plan_.margin;
  }

  const Sketch* header_of_words() const {
    const FirstColumn below(top_, records_.end());
    const auto fits = [&](const Sketch& record) {
      return record.is_wordy() && (record.width == plan_.width || is_short_header(record, below));
    };
    const Sketch* header = nullptr;
    for (auto record = records_.cbegin(); record != top_; ++record) {
      if (!fits(*record) && (by_blanks_ || !record->is_wordy() || record->width < plan_.width)) {
        continue;
      }
      header = &*record;
      // Whatever follows a name for every column must be numbers: it is not passed over.
      const std::size_t names = record->texts + record->missing;
      if (!by_blanks_ && names > 1 && record->width == plan_.width &&
          plan_.margin + names + (record->indent > plan_.margin ? 1 : 0) == plan_.width) {
        break;
      }
    }
    if (header != nullptr) return header;
    // NumPy writes the header as a comment.
    const auto last =
        std::find_if(comments_.rbegin(), comments_.rend(),
                     [this](const Sketch& record) { return record.line < top_->line; });
    const bool adjoins =
        last != comments_.rend() && (top_ == records_.begin() || (top_ - 1)->line < last->line);
    return adjoins && fits(*last) ? &*last : nullptr;
  }

  /// Whether the first line with numbers names the columns nonetheless.
  bool top_is_header() const {
    const Sketch& top = *top_;
    const auto next = top_ + 1;
    if (next == records_.end() || options_.format == TextFormat::Triplets) return false;
    const FirstColumn below(next, records_.end());
    const std::size_t names = name_columns(next, false);
    const std::size_t start = plan_.margin + (below.words || names > 1 ? names : 0);
    const auto words = static_cast<std::size_t>(
        std::count_if(top.kinds.begin() + std::min(start, top.width), top.kinds.end(),
                      [](CellKind kind) { return kind >= CellKind::quantity; }));
    // Among words a number is a name, but among numbers a word may be a broken cell.
    if (words > top.numbers + top.missing) return true;
    const bool has_years = top.numbers > 1 && top.years == top.numbers && top.is_monotone();
    const bool is_axis = top.numbers >= telling_length && top.is_monotone();
    const bool counts = top.counts_from(0) || top.counts_from(1);
    if ((top.indent > plan_.margin && top.width == plan_.width) || is_short_header(top, below)) {
      return below.words || has_years || is_axis || (counts && below.counts) ||
             ((words > 0 || (top.counts_from(0) && top.numbers > 1)) && below.integers);
    }
    if (top.width != plan_.width || (top.missing > 0 && words == 0)) return false;
    if (has_years) return next->years == 0;
    if (words > 0 && is_axis && !next->is_monotone()) return true;
    // pandas numbers the columns from 0, and writes every real number with a point.
    const auto has_no_integer = [](const Sketch& row) { return row.integers == 0; };
    return (top.counts_from(0) || (counts && top.first_is_text)) && top.numbers >= telling_count &&
           ((words > 0 && !next->is_monotone()) ||
            std::all_of(next, records_.end(), has_no_integer));
  }

  /// A single column has no delimiter that would show its commas to be decimal marks.
  void refuse_decimal_column() const {
    if (plan_.delimiter != ',' || top_ == records_.begin() || (top_ - 1)->written != 1) return;
    const auto is_split = [](const Sketch& row) { return row.written == 2 && row.integers == 2; };
    if (!std::all_of(top_, records_.end(), is_split)) return;
    refuse("line ", (top_ - 1)->line,
           " could name one column with decimal commas, or be a title above two columns; write "
           "decimal points, or delete the title");
  }

  /// Or 0. A named row that lacks some numbers must not pass for a title.
  Index last_title_line() const {
    const auto row = std::find_if(records_.cbegin(), top_, [this](const Sketch& record) {
      return plan_.name_columns > 0 && record.numbers > 0 &&
             record.later_texts() < plan_.name_columns;
    });
    return row == records_.begin() ? 0 : (row - 1)->line;
  }

  const ReadOptions& options_;
  bool by_blanks_;
  Sketches records_, comments_;
  /// The first record that looks like a row.
  Place top_;
  TablePlan plan_;
};

}  // namespace

std::optional<TablePlan> plan_table(Stream& text, const Request& request) {
  const TableSample sample = sample_table(text, request.memory);
  auto plan = Planner(sample, request.options).plan();
  if (!plan && !sample.fault.empty()) refuse(sample.fault);
  return plan;
}

}  // namespace gsvds::io::detail
