#include "formats/binary_array.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "input/messages.hpp"

namespace gsvds::io::detail {
namespace {

template <class Number>
Number load(const char* bytes, bool swapped) {
  char ordered[sizeof(Number)];
  std::memcpy(ordered, bytes, sizeof(Number));
  if (swapped) std::reverse(ordered, ordered + sizeof(Number));
  Number number;
  std::memcpy(&number, ordered, sizeof(Number));
  return number;
}

template <class Signed>
double load_integer(const char* bytes, const BinaryArray& array) {
  return array.kind == BinaryArray::Kind::signed_integer
             ? static_cast<double>(load<Signed>(bytes, array.swapped))
             : static_cast<double>(load<std::make_unsigned_t<Signed>>(bytes, array.swapped));
}

double from_half_precision(std::uint16_t bits) {
  const int exponent = bits >> 10 & 0x1f, fraction = bits & 0x3ff;
  const double special = fraction == 0 ? HUGE_VAL : std::numeric_limits<double>::quiet_NaN();
  const double magnitude = exponent == 0x1f ? special
                           : exponent == 0  ? std::ldexp(fraction, -24)
                                            : std::ldexp(fraction + 0x400, exponent - 25);
  return bits >> 15 != 0 ? -magnitude : magnitude;
}

double load_real(const char* bytes, const BinaryArray& array) {
  if (array.kind == BinaryArray::Kind::floating) {
    if (array.width == 8) return load<double>(bytes, array.swapped);
    if (array.width == 4) return load<float>(bytes, array.swapped);
    return from_half_precision(load<std::uint16_t>(bytes, array.swapped));
  }
  if (array.width == 8) return load_integer<std::int64_t>(bytes, array);
  if (array.width == 4) return load_integer<std::int32_t>(bytes, array);
  if (array.width == 2) return load_integer<std::int16_t>(bytes, array);
  return load_integer<std::int8_t>(bytes, array);
}

}  // namespace

bool BinaryArray::is_supported() const {
  return width == 8 || width == 4 || width == 2 || (width == 1 && kind != Kind::floating);
}

Complex BinaryArray::value(Index position) const {
  if (position < 0 || position >= size) {
    refuse("an array of ", size, " numbers is too short for the entries that it should describe");
  }
  const std::size_t offset = position * stride;
  return {load_real(data + offset, *this), imaginary ? load_real(imaginary + offset, *this) : 0};
}

Index BinaryArray::index(Index position) const {
  const double number = value(position).real();
  if (!(std::abs(number) <= 0x1p53) || number != std::floor(number)) {
    refuse("an index or size is not a whole number within the limits");
  }
  return static_cast<Index>(number);
}

bool is_little_endian() {
  return load<std::uint16_t>("\x01", false) == 1;
}

AnyMatrix assemble_dense(Index rows, Index cols, const BinaryArray& values, bool by_columns,
                         const Request& request) {
  check_shape(rows, cols);
  Index nonzeros = 0;
  for (Index k = 0; k < rows * cols; ++k) nonzeros += values.value(k) != 0.0;
  Assembler assembler(values.layout(rows, cols, nonzeros), request);
  for (Index k = 0; k < rows * cols; ++k) {
    assembler.add(by_columns ? k % rows : k / cols, by_columns ? k / rows : k % cols,
                  values.value(k));
  }
  return assembler.finish();
}

AnyMatrix assemble_compressed(const Compressed& matrix, const Request& request) {
  const auto& [rows, cols, by_columns, starts, indices, values, block_rows, block_cols] = matrix;
  check_shape(rows, cols);
  const Index lines = by_columns ? cols / block_cols : rows / block_rows;
  if (starts.size != lines + 1 || starts.index(0) != 0) {
    refuse("the index pointers do not fit a ", rows, " x ", cols, " matrix");
  }
  const Index blocks = starts.index(lines), block_size = block_rows * block_cols;
  if (blocks < 0 || blocks > indices.size || blocks > values.size / block_size) {
    refuse("the index pointers call for ", blocks, " entries, which the file does not hold");
  }
  Assembler assembler(values.layout(rows, cols, blocks * block_size), request);
  for (Index line = 0; line < lines; ++line) {
    const Index first = starts.index(line), last = starts.index(line + 1);
    if (last < first || last > blocks) refuse("index pointer ", line + 2, " is out of order");
    for (Index block = first; block < last; ++block) {
      const Index index = indices.index(block);
      if (index < 0 || index >= (by_columns ? rows : cols)) {
        refuse("the stored index ", index, " lies outside the ", rows, " x ", cols, " matrix");
      }
      const Index top = (by_columns ? index : line) * block_rows;
      const Index left = (by_columns ? line : index) * block_cols;
      for (Index k = 0; k < block_size; ++k) {
        assembler.add(top + k / block_cols, left + k % block_cols,
                      values.value(block * block_size + k));
      }
    }
  }
  return assembler.finish();
}

}  // namespace gsvds::io::detail
