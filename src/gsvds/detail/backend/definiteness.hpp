#pragma once

// When a weight counts as singular, and when as indefinite.

#include <cmath>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/scalar.hpp"

namespace gsvds::detail {

class Indefinite : public InvalidInput {
 public:
  explicit Indefinite(const char* name)
      : InvalidInput(text(name,
                          " is not positive semidefinite: x^H M x is negative for some x, by "
                          "more than rounding explains")) {}
};

/// Scaled to a unit diagonal, a weight has no null vector with a Rayleigh quotient above this. The
/// errors of a row's entries add up like random ones.
template <class Scalar>
double null_quotient(double longest_row) {
  constexpr double roundings = 8;
  return roundings * std::sqrt(longest_row) * epsilon<Scalar>;
}

/// A quotient below minus this share of the norm is no error of computing the weight.
template <class Scalar>
double negative_quotient() {
  return std::pow(epsilon<Scalar>, 2.0 / 3);
}

}  // namespace gsvds::detail
