#pragma once

// Vectors of 16, 32 and 64 bytes, and the dispatch that lets one binary use the widest that the
// processor has.

#include <complex>
#include <type_traits>

#include "gsvds/scalar.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

/// A kernel takes the instruction set of the function it is inlined into, so it must be inlined.
#define GSVDS_KERNEL __attribute__((always_inline))

namespace gsvds::detail::host {

/// One row of a group of columns.
template <class Scalar, int Bytes>
struct alignas(Bytes) Pack {
  typedef Scalar Vector __attribute__((vector_size(Bytes)));  // NOLINT(modernize-use-using)
  static constexpr int lanes = Bytes / sizeof(Scalar);
  Vector value;

  GSVDS_KERNEL Scalar get(int lane) const { return value[lane]; }
  GSVDS_KERNEL void set(int lane, Scalar x) { value[lane] = x; }
  GSVDS_KERNEL Pack operator+(const Pack& x) const { return {value + x.value}; }
  GSVDS_KERNEL Pack operator-(const Pack& x) const { return {value - x.value}; }
  GSVDS_KERNEL Pack operator*(Scalar factor) const { return {value * factor}; }
  GSVDS_KERNEL Pack operator*(const Pack& factors) const { return {value * factors.value}; }
};

/// The real and imaginary parts are kept apart, so that a product needs no shuffle.
template <class Part, int Bytes>
struct Pack<std::complex<Part>, Bytes> {
  using Half = Pack<Part, Bytes>;
  static constexpr int lanes = Half::lanes;
  Half real;
  Half imag;

  GSVDS_KERNEL std::complex<Part> get(int lane) const { return {real.get(lane), imag.get(lane)}; }
  GSVDS_KERNEL void set(int lane, std::complex<Part> x) {
    real.set(lane, x.real());
    imag.set(lane, x.imag());
  }
  GSVDS_KERNEL Pack operator+(const Pack& x) const { return {real + x.real, imag + x.imag}; }
  GSVDS_KERNEL Pack operator-(const Pack& x) const { return {real - x.real, imag - x.imag}; }
  GSVDS_KERNEL Pack operator*(std::complex<Part> factor) const {
    return {real * factor.real() - imag * factor.imag(),
            real * factor.imag() + imag * factor.real()};
  }
  GSVDS_KERNEL Pack operator*(const Half& factors) const {
    return {real * factors, imag * factors};
  }
};

template <int Bytes>
using Width = std::integral_constant<int, Bytes>;

constexpr int narrowest_vector = 16;

#if defined(__x86_64__)

inline int widest_vector() {
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  return !avx2 ? 16 : __builtin_cpu_supports("avx512f") ? 64 : 32;
}

template <int Bytes, class Kernel>
[[gnu::target("avx512f,avx2,fma")]] void with_avx512(const Kernel& kernel) {
  kernel(Width<Bytes>{});
}

template <int Bytes, class Kernel>
[[gnu::target("avx2,fma")]] void with_avx2(const Kernel& kernel) {
  kernel(Width<Bytes>{});
}

/// Calls `kernel(Width<bytes>{})`, compiled for vectors of that size.
template <class Kernel>
void with_vectors(int bytes, const Kernel& kernel) {
  if (bytes == 64) return with_avx512<64>(kernel);
  if (bytes == 32) return with_avx2<32>(kernel);
  kernel(Width<16>{});
}

/// Solutions that decay along a band pass through the subnormal numbers, which are many times
/// slower and of no weight beside vectors of unit length.
class FlushSubnormals {
 public:
  FlushSubnormals() { _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
};

#else

inline int widest_vector() {
  return 32;
}

template <class Kernel>
void with_vectors(int bytes, const Kernel& kernel) {
  if (bytes == 32) return kernel(Width<32>{});
  kernel(Width<16>{});
}

struct FlushSubnormals {};

#endif

}  // namespace gsvds::detail::host
