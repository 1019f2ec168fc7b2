#pragma once

#include <complex>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace gsvds {

/// Counts rows, columns and entries.
using Index = std::int64_t;

/// The real type under `float`, `double` or their `std::complex`.
template <class Scalar>
using Real = decltype(std::abs(Scalar{}));

template <class Scalar>
inline constexpr bool is_complex = !std::is_same_v<Scalar, Real<Scalar>>;

/// Unlike std::conj, keeps a real argument real.
template <class Scalar>
Scalar conjugate(Scalar x) {
  if constexpr (is_complex<Scalar>) {
    return std::conj(x);
  } else {
    return x;
  }
}

namespace detail {

template <class Scalar>
inline constexpr double epsilon = std::numeric_limits<Real<Scalar>>::epsilon();

}  // namespace detail
}  // namespace gsvds

/// Expands `DO(Scalar)` for the four supported scalars, for explicit instantiation.
#define GSVDS_FOR_EACH_SCALAR(DO) \
  DO(float)                       \
  DO(double)                      \
  DO(std::complex<float>)         \
  DO(std::complex<double>)

/// The same for one class template: `GSVDS_INSTANTIATE(class SearchSpace);`.
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is part of a declaration
#define GSVDS_INSTANTIATE(Template)       \
  template Template<float>;               \
  template Template<double>;              \
  template Template<std::complex<float>>; \
  template Template<std::complex<double>>
/// And for a function template that is not overloaded.
#define GSVDS_INSTANTIATE_FUNCTION(name)                                  \
  template decltype(name<float>) name<float>;                             \
  template decltype(name<double>) name<double>;                           \
  template decltype(name<std::complex<float>>) name<std::complex<float>>; \
  template decltype(name<std::complex<double>>) name<std::complex<double>>
// NOLINTEND(bugprone-macro-parentheses)
