#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "gsvds/detail/backend/request.hpp"

namespace gsvds::detail {

/// The entries of an operand, checked, scaled, and in the form that suits how many are zero.
template <class Scalar>
struct StoredForm {
  Entries<Scalar> entries;  ///< null for a dense matrix, unless asked for
  DenseEntries<Scalar> dense;
  double scale = 1;  ///< these are `scale` times the operand

  /// Neither form is set where the operand has no entries to read. `name` is for messages.
  static StoredForm of(const Operand<Scalar>& operand, const char* name, bool needs_sparse);

  bool is_stored() const { return entries || dense; }
};

/// The power of four that brings `size` near one, or 1 if it is within 2^`leeway` of that. The root
/// of a weight's scale is then exact too.
template <class Scalar>
double balancing_scale(double size, int leeway = 6) {
  constexpr int most = std::numeric_limits<Real<Scalar>>::max_exponent - 4;
  if (size == 0 || std::abs(std::ilogb(size)) <= leeway) return 1;
  return std::ldexp(1.0, std::clamp(-std::ilogb(size) / 2 * 2, -most, most));
}

}  // namespace gsvds::detail
