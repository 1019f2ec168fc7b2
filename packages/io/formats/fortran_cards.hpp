#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "formats/fortran_format.hpp"
#include "input/lines.hpp"

namespace gsvds::io::detail {

/// A run of numbers in one format. Fields may touch, so a line that keeps to the format is cut by
/// its columns; many writers do not keep to it, and their lines are cut at blanks.
class Cards {
 public:
  /// `what` names the numbers in messages. Lines may be indented by `indent`.
  Cards(Lines& lines, const CardFormat& format, Index count, const char* what, std::size_t indent)
      : lines_(lines), format_(format), count_(count), what_(what), indent_(indent) {}

  double next_real();
  Index next_integer();

 private:
  void read_line();
  bool cut_by_columns(std::string_view line, const Card& card);
  void cut_at_blanks(std::string_view line, const Card& card);

  Lines& lines_;
  const CardFormat& format_;
  Index count_, done_ = 0;
  const char* what_;
  std::size_t indent_;
  std::vector<double> numbers_;
  std::size_t next_ = 0, cards_read_ = 0;
  /// What the lines so far have shown of their writer.
  bool has_full_card_ = false, has_free_line_ = false;
  /// Whether Fortran's rules have shifted a point, and whether they would have on a free line.
  bool shift_applied_ = false, shift_ignored_ = false;
};

}  // namespace gsvds::io::detail
