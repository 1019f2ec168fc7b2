#pragma once

// The choice between KokkosKernels, with the vendors' libraries behind it, and our own kernels.

#include <Kokkos_Core.hpp>

// Its headers are slow to compile, so a program whose spaces are all tuned is spared them.
#if defined(GSVDS_HAS_KOKKOS_KERNELS) && !defined(GSVDS_WITHOUT_KOKKOS_KERNELS) && \
    (defined(GSVDS_PORTABLE_KERNELS) || defined(KOKKOS_ENABLE_CUDA) ||             \
     defined(KOKKOS_ENABLE_HIP) || defined(KOKKOS_ENABLE_SYCL))
#define GSVDS_USES_KOKKOS_KERNELS
#pragma GCC diagnostic push
#ifndef __clang__
// The functor of its transposed product is copied with a member that is not set.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <KokkosBlas3_gemm.hpp>
#include <KokkosSparse_CrsMatrix.hpp>
#include <KokkosSparse_spmv.hpp>
#pragma GCC diagnostic pop

#if defined(KOKKOSKERNELS_ENABLE_TPL_CUSPARSE) && KOKKOS_VERSION < 30500
namespace KokkosSparse::Impl {
/// This version attaches cuSPARSE only to the scalars that it was compiled for, although it sends
/// all there. The others would not link.
template <class AT, class AO, class AD, class AM, class AS, class XT, class XL, class XD, class XM,
          class YT, class YL, class YD, class YM>
struct SPMV<AT, AO, AD, AM, AS, XT, XL, XD, XM, YT, YL, YD, YM, true, false>
    : SPMV<AT, AO, AD, AM, AS, XT, XL, XD, XM, YT, YL, YD, YM, true, true> {};
}  // namespace KokkosSparse::Impl
#endif
#endif

#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <type_traits>

#include "gsvds/kokkos/sparse_kernels.hpp"

namespace gsvds::detail::kokkos {

/// Y = f(X), on whole columns in a space.
template <class Block>
using DeviceMap = std::function<void(const typename Block::const_type& x, const Block& y)>;

/// Whether KokkosKernels has a BLAS for this memory. Its own product gives a tall block to a single
/// team, or adds atomically.
template <class Memory>
inline constexpr bool has_blas = false;

#ifdef GSVDS_USES_KOKKOS_KERNELS
#ifdef KOKKOSKERNELS_ENABLE_TPL_BLAS
template <>
inline constexpr bool has_blas<Kokkos::HostSpace> = true;
#endif
#ifdef KOKKOSKERNELS_ENABLE_TPL_CUBLAS
template <>
inline constexpr bool has_blas<Kokkos::CudaSpace> = true;
template <>
inline constexpr bool has_blas<Kokkos::CudaUVMSpace> = true;
#endif
#ifdef KOKKOSKERNELS_ENABLE_TPL_ROCBLAS
template <>
inline constexpr bool has_blas<Kokkos::HIPSpace> = true;
#endif
#endif

/// The vendors' libraries count in an int.
inline bool fits_an_int(std::size_t count) {
  return count <= static_cast<std::size_t>(std::numeric_limits<int>::max());
}

/// Y = X C + beta Y, or Y = X^H C.
template <class X, class C, class Y>
void dense_product(bool adjoint, const X& x, const C& c, typename Y::value_type beta, const Y& y) {
#ifdef GSVDS_USES_KOKKOS_KERNELS
  if constexpr (has_blas<typename Y::memory_space>) {
    // On a device it keeps a small X^H C from the BLAS, for a kernel of its own that adds
    // atomically.
    constexpr std::size_t least_for_blas = 1600;
    const bool adds_atomically = adjoint && y.size() < least_for_blas &&
                                 !std::is_same_v<typename Y::memory_space, Kokkos::HostSpace>;
    // With an empty X it would leave Y as it is.
    if (x.size() > 0 && y.size() > 0 && !adds_atomically) {
      const Region region("gsvds::library dense product");
      // Not every path behind it takes a zero beta to overwrite a NaN.
      if (adjoint) portable::clear_rows(y, 0, y.extent(0));
      return KokkosBlas::gemm(adjoint ? "C" : "N", "N", typename Y::value_type(1), x, c, beta, y);
    }
  }
#endif
  adjoint ? portable::inner(x, c, false, y) : portable::multiply(x, c, beta, y);
}

/// Y = A X, with a copy of A in the space of the blocks.
template <class Block, class Scalar>
DeviceMap<Block> sparse_product(const CsrMatrix<Scalar>& a) {
  using Input = typename Block::const_type;
#ifdef GSVDS_USES_KOKKOS_KERNELS
  if (!a.values.empty() && fits_an_int(a.values.size())) {
    using Value = typename Block::value_type;
    const auto views = to_views<CsrIn<Scalar, Block, int>>(a);
    using Matrix = KokkosSparse::CrsMatrix<Value, int, typename Block::device_type, void, int>;
    const Matrix matrix("gsvds::matrix", a.rows, a.cols, a.values.size(), views.values,
                        views.offsets, views.columns);
#if defined(KOKKOSKERNELS_VERSION) && KOKKOSKERNELS_VERSION >= 40300
    // Without a handle, cuSPARSE allocates at each call and rocSPARSE is not used. A handle sizes
    // its buffer at the first call, so each width has its own.
    using Handle = KokkosSparse::SPMVHandle<typename Block::device_type, Matrix, Input, Block>;
    return [matrix, handles = std::make_shared<std::map<std::size_t, Handle>>()](const Input& x,
                                                                                 const Block& y) {
      const Region region("gsvds::library sparse product");
      KokkosSparse::spmv(&(*handles)[y.extent(1)], "N", Value(1), matrix, x, Value(0), y);
    };
#else
    return [matrix](const Input& x, const Block& y) {
      const Region region("gsvds::library sparse product");
      KokkosSparse::spmv("N", Value(1), matrix, x, Value(0), y);
    };
#endif
  }
#endif
  return [views = to_views<CsrIn<Scalar, Block>>(a)](const Input& x, const Block& y) {
    portable::sparse_apply(views, x, y);
  };
}

}  // namespace gsvds::detail::kokkos
