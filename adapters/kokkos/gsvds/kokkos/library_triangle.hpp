#pragma once

// Substitution by KokkosKernels, for the sake of cuSPARSE behind it.

#include <KokkosKernels_Handle.hpp>
#include <KokkosSparse_sptrsv.hpp>

#include <functional>
#include <memory>

#include "gsvds/kokkos/sparse_kernels.hpp"

namespace gsvds::detail::kokkos {

#if defined(KOKKOSKERNELS_VERSION) && KOKKOSKERNELS_VERSION >= 40600
namespace sptrsv = KokkosSparse;
#else
namespace sptrsv = KokkosSparse::Experimental;
#endif
using TriangleAlgorithm = KokkosSparse::Experimental::SPTRSVAlgorithm;

/// Solves in place, one column at a time, with a triangle whose rows are sorted.
template <class Block, class Scalar>
std::function<void(const Block&)> library_sweep(const CsrMatrix<Scalar>& triangle, bool is_lower,
                                                TriangleAlgorithm algorithm) {
  using Memory = typename Block::memory_space;
  using Handle = KokkosKernels::Experimental::KokkosKernelsHandle<
      int, int, typename Block::value_type, typename Block::execution_space, Memory, Memory>;
  const auto t = to_views<CsrIn<Scalar, Block, int>>(triangle);
  const auto handle = std::make_shared<Handle>();
  const Region region("gsvds::library analysis");
  handle->create_sptrsv_handle(algorithm, t.rows, is_lower);
  sptrsv::sptrsv_symbolic(handle.get(), t.offsets, t.columns, t.values);
  return [t, handle, given = allocate<Block>(t.rows, 1)](const Block& y) {
    const Region solving("gsvds::library substitution");
    for (std::size_t j = 0; j < y.extent(1); ++j) {
      const auto from = Kokkos::subview(given, Kokkos::ALL, 0);
      const auto to = Kokkos::subview(y, Kokkos::ALL, j);
      Kokkos::deep_copy(typename Block::execution_space(), from, to);
      // The kernels of version 4.5 add to what they are given.
      Kokkos::deep_copy(typename Block::execution_space(), to, typename Block::value_type(0));
      sptrsv::sptrsv_solve(handle.get(), t.offsets, t.columns, t.values, from, to);
    }
  };
}

}  // namespace gsvds::detail::kokkos
