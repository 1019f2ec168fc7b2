// A complex number in single precision is as long as a real double, and a real number in quadruple
// precision as long as a complex double. Only the values tell them apart.

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "formats/petsc.hpp"
#include "input/messages.hpp"

namespace gsvds::io::detail {
namespace {

/// Enough to judge by, taken evenly from all entries.
constexpr Index judged_entries = 4096;

std::vector<Complex> some_of(const BinaryArray& values) {
  std::vector<Complex> some;
  // An odd step does not keep to one diagonal of a stencil of 2, 4 or 8 points.
  const Index step = values.size / judged_entries | 1;
  for (Index k = 0; k < values.size; k += step) some.push_back(values.value(k));
  return some;
}

/// The binary places from the highest bit of any part to the lowest. A fraction of more than 16
/// bits was rounded, as was any huge or tiny number. They count with all `digits` of their type.
double bit_span(const std::vector<Complex>& values, int digits) {
  constexpr int exact_bits = 16;
  double highest = -HUGE_VAL, lowest = HUGE_VAL;
  for (const Complex& value : values) {
    for (const double part : {value.real(), value.imag()}) {
      if (!std::isfinite(part)) return HUGE_VAL;
      if (part == 0) continue;
      const int top = std::ilogb(part);
      int bits = 0;
      while (std::fmod(std::ldexp(part, bits - top), 1) != 0) ++bits;
      highest = std::max<double>(highest, top + 1);
      const bool is_rounded = bits > std::max(exact_bits, top) || std::abs(top) > digits;
      lowest = std::min<double>(lowest, top - (is_rounded ? digits : bits));
    }
  }
  return std::max(highest - lowest, 0.0);
}

/// By what factor the values are simpler as complex singles than as real doubles.
double gain_as_single(BinaryArray values) {
  // Half of the ends of doubles are larger than their starts, when both are read as floats.
  constexpr std::size_t telling_parts = 32;
  constexpr double largest_ratio = 1e3;
  const double as_double = bit_span(some_of(values), std::numeric_limits<double>::digits);
  values.width = sizeof(float);
  values.imaginary = values.data + sizeof(float);
  const auto some = some_of(values);
  const double as_single = bit_span(some, std::numeric_limits<float>::digits);
  if (!std::isfinite(as_single) || as_single == 0) return 0;
  std::set<double> imaginary;
  double largest = 0;
  for (const Complex& value : some) {
    imaginary.insert(std::abs(value.imag()));
    largest = std::max(largest, std::abs(value.real()));
  }
  const bool is_telling =
      imaginary.size() >= telling_parts && *imaginary.rbegin() < largest_ratio * largest;
  return is_telling ? HUGE_VAL : as_double / as_single;
}

/// Read as complex doubles, their last digits make wild imaginary parts. Short numbers from 1e-10
/// to 1e10 have none, and become fractions from 0.5 to 8: 4 becomes 2.125.
bool seems_quadruple(const BinaryArray& values) {
  constexpr int wild_exponent = 200;
  Index wild = 0;
  bool is_short = true, has_eighths = false;
  for (const Complex& value : some_of(values)) {
    const double size = std::abs(value.real());
    if (size != 0 && value.imag() != 0) {
      wild += std::abs(std::logb(value.imag() / size)) < wild_exponent ? -1 : 1;
    }
    is_short &= value.imag() == 0 && (size == 0 || (size >= 0.5 && size < 8)) &&
                std::fmod(size, 0x1p-32) == 0;
    has_eighths |= std::fmod(size, 0.25) != 0;
  }
  return wild > 0 || (is_short && has_eighths);
}

}  // namespace

bool check_double_precision(const BinaryArray& values) {
  // Doubles with a single mantissa, as in a stencil, gain so much once in 50 and in 10 times.
  constexpr double refused_gain = 2, doubtful_gain = 1.5;
  if (values.imaginary != nullptr && seems_quadruple(values)) {
    refuse(
        "the PETSc file seems to be in quadruple precision, which is not read; if it holds "
        "complex numbers in double, state the precision");
  }
  const double gain = values.imaginary == nullptr && values.size > 0 ? gain_as_single(values) : 0;
  if (gain > refused_gain) {
    refuse(
        "the PETSc file seems to hold complex numbers in single precision, but could hold real "
        "ones in double, so state the precision");
  }
  return gain <= doubtful_gain;
}

}  // namespace gsvds::io::detail
