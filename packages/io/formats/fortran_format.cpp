#include "formats/fortran_format.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "input/limits.hpp"
#include "input/lines.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace gsvds::io::detail {
namespace {

/// Keeps counts and columns far from overflow.
constexpr std::size_t most_digits = 6;

/// One item of a format.
struct Edit {
  enum Kind : std::uint8_t { integer, real, move, tab, scale, blanks_are_zeros, next_line };

  Kind kind;
  /// The width of a number, or else the item's argument.
  int amount = 0;
  int decimals = 0;
};

bool is_number(const Edit& edit) {
  return edit.kind == Edit::integer || edit.kind == Edit::real;
}

/// Writes out the repeats of a format. It stops at the first thing that it does not know, so that
/// a misprint after the numbers does no harm.
class FormatParser {
 public:
  /// In lower case, without blanks, and after the opening parenthesis.
  explicit FormatParser(std::string_view text) : rest_(text) {
    while (!rest_.empty() && take_item()) continue;
    while (!groups_.empty()) close_group();
  }

  const std::vector<Edit>& edits() const { return edits_; }

  /// Where the last outer group starts.
  std::size_t reversion() const { return reversion_; }

 private:
  struct Group {
    std::size_t start;
    int repeats;
  };

  bool take(std::string_view text) {
    const bool found = starts_with(rest_, text);
    if (found) rest_.remove_prefix(text.size());
    return found;
  }

  bool take_any(std::initializer_list<std::string_view> texts) {
    return std::any_of(texts.begin(), texts.end(), [this](auto text) { return take(text); });
  }

  std::optional<int> take_count() {
    const std::string_view digits = rest_.substr(0, rest_.find_first_not_of(decimal_digits));
    const auto count = digits.size() <= most_digits ? parse_integer(digits) : std::nullopt;
    if (!count) return std::nullopt;
    rest_.remove_prefix(digits.size());
    return static_cast<int>(*count);
  }

  bool take_item() {
    // Of these only output takes notice. A decimal comma is read in any case.
    if (take_any(
            {",", ":", "+", "sp", "ss", "s", "dc", "dp", "rn", "rz", "ru", "rd", "rc", "rp"})) {
      return true;
    }
    if (!groups_.empty() && take(")")) {
      close_group();
      return true;
    }
    const int sign = take("-") ? -1 : 1;
    const int count = take_count().value_or(1);
    if (take("(")) {
      if (groups_.empty()) reversion_ = edits_.size();
      groups_.push_back({edits_.size(), count});
    } else if (const auto control = take_control(sign * count)) {
      edits_.push_back(*control);
    } else if (const auto number = take_number()) {
      edits_.push_back(*number);
      repeat({edits_.size() - 1, count});
    } else {
      return false;
    }
    return true;
  }

  std::optional<Edit> take_control(int count) {
    if (take("p")) return Edit{Edit::scale, count};
    if (take("x")) return Edit{Edit::move, count};
    if (take("/")) return Edit{Edit::next_line};
    if (take("bn")) return Edit{Edit::blanks_are_zeros, 0};
    if (take("bz")) return Edit{Edit::blanks_are_zeros, 1};
    if (take("tr")) return Edit{Edit::move, take_count().value_or(0)};
    if (take("tl")) return Edit{Edit::move, -take_count().value_or(0)};
    if (take("t")) return Edit{Edit::tab, take_count().value_or(1) - 1};
    return std::nullopt;
  }

  std::optional<Edit> take_number() {
    const bool integer = take("i");
    if (!integer && !take_any({"es", "en", "e", "d", "f", "g"})) return std::nullopt;
    Edit edit{integer ? Edit::integer : Edit::real, take_count().value_or(0)};
    // A real needs its decimals, so a comma after its width is a point that a locale has changed.
    if (take(".") || (!integer && take(","))) edit.decimals = take_count().value_or(0);
    if (!integer && take("e")) take_count();  // The digits of the exponent.
    return edit;
  }

  void close_group() {
    repeat(groups_.back());
    groups_.pop_back();
  }

  void repeat(const Group& group) {
    const std::size_t total = (edits_.size() - group.start) * group.repeats;
    if (group.start + total > limits::format_items) {
      refuse("the Fortran format exceeds the limit of ", limits::format_items, " items");
    }
    for (std::size_t k = group.start; edits_.size() < group.start + total; ++k) {
      edits_.push_back(Edit(edits_[k]));
    }
  }

  std::string_view rest_;
  std::vector<Edit> edits_;
  std::vector<Group> groups_;
  std::size_t reversion_ = 0;
};

/// The lines that the edits from `first` on describe. The rules in `field` outlast them.
std::vector<Card> lay_out(const std::vector<Edit>& edits, std::size_t first, CardField& field) {
  std::vector<Card> cards(1);
  Index column = 0;
  for (std::size_t k = first; k < edits.size(); ++k) {
    const Edit& edit = edits[k];
    if (edit.kind == Edit::move) column = std::max<Index>(column + edit.amount, 0);
    if (edit.kind == Edit::tab) column = std::max(edit.amount, 0);
    if (edit.kind == Edit::scale) field.scale = edit.amount;
    if (edit.kind == Edit::blanks_are_zeros) field.blanks_are_zeros = edit.amount != 0;
    if (edit.kind == Edit::next_line) {
      column = 0;
      if (!cards.back().empty()) cards.emplace_back();
    }
    if (!is_number(edit)) continue;
    field.start = cards.back().empty() ? 0 : cards.back().back().end;
    if (column < field.start) refuse("the Fortran format moves back over a number");
    field.skipped = column - field.start;
    column += edit.amount;
    // Without a width, a number has no columns that it could keep to.
    field.end = edit.amount > 0 ? column : field.start;
    field.decimals = edit.decimals;
    field.integer = edit.kind == Edit::integer;
    cards.back().push_back(field);
  }
  if (cards.back().empty()) cards.pop_back();
  return cards;
}

}  // namespace

CardFormat CardFormat::take(std::string_view& line) {
  line = blanks.trim_front(line);
  if (!starts_with(line, "(")) refuse("expected a Fortran format such as (16I5) at ", quote(line));
  std::size_t length = 1;
  for (Index depth = 1; depth > 0 && length < line.size(); ++length) {
    depth += (line[length] == '(') - (line[length] == ')');
  }
  const std::string_view written = line.substr(0, length);
  line.remove_prefix(length);

  std::string plain = lower_case(written.substr(1, limits::header_bytes));
  plain.erase(std::remove(plain.begin(), plain.end(), ' '), plain.end());
  const FormatParser parser(plain);
  CardFormat format;
  CardField rules;
  format.first_ = lay_out(parser.edits(), 0, rules);
  if (format.first_.empty()) {
    refuse(quote(written), " is not a Fortran format for a row of numbers");
  }
  format.later_ = lay_out(parser.edits(), parser.reversion(), rules);
  if (format.later_.empty()) format.later_ = format.first_;
  return format;
}

}  // namespace gsvds::io::detail
