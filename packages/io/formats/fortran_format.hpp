#pragma once

#include <string_view>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds::io::detail {

/// The columns of one number, and the rules that hold in them.
struct CardField {
  /// Counted from 0. The columns that the format skips before a field count as its own, since
  /// writers in other languages put signs and digits there.
  Index start = 0, end = 0, skipped = 0;
  /// The digits after a point that is left out, and the scale factor of a number without exponent.
  int decimals = 0, scale = 0;
  bool integer = false, blanks_are_zeros = false;
};

using Card = std::vector<CardField>;

/// A Fortran format such as (16I5) or (1X,1P,3(D20.12,1X)), as the fields of each line.
class CardFormat {
 public:
  /// Removes the first format from `line`.
  static CardFormat take(std::string_view& line);

  /// Of the line with this number, counted from 0. Never empty.
  const Card& card(std::size_t line) const {
    return line < first_.size() ? first_[line] : later_[(line - first_.size()) % later_.size()];
  }

 private:
  /// At its end, Fortran takes a format up again from its last group.
  std::vector<Card> first_, later_;
};

}  // namespace gsvds::io::detail
