#pragma once

#include <Kokkos_Core.hpp>

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>
#include <vector>

#include "gsvds/default_toolbox.hpp"
#include "gsvds/dense_matrix.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/host/dense_kernels.hpp"
#include "gsvds/kokkos/portable_kernels.hpp"
#include "gsvds/kokkos/views.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::kokkos {

/// The block that the operators of a space work on. A complex one holds Kokkos::complex.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
using Block = detail::kokkos::Columns<Scalar, Space>;

/// Copies a matrix to a space, as vectors or as a dense operator.
template <class Space = Kokkos::DefaultExecutionSpace, class Scalar>
Block<Scalar, Space> to_block(const DenseMatrix<Scalar>& x) {
  auto block = detail::kokkos::allocate<Block<Scalar, Space>>(x.rows(), x.cols());
  detail::kokkos::upload(x.data(), block);
  return block;
}

/// Copies a LayoutLeft view to the host.
template <class View>
DenseMatrix<detail::kokkos::ScalarOf<typename View::value_type>> to_dense(const View& x) {
  static_assert(detail::kokkos::is_column_major<View>, "gsvds: the view must be LayoutLeft");
  DenseMatrix<detail::kokkos::ScalarOf<typename View::value_type>> dense(x.extent(0), x.extent(1));
  if (x.span_is_contiguous()) {
    detail::kokkos::download(x, dense.data());
  } else {
    for (Index j = 0; j < dense.cols() && dense.rows() > 0; ++j) {
      detail::kokkos::download(Kokkos::subview(x, Kokkos::ALL, j), &dense(0, j));
    }
  }
  return dense;
}

}  // namespace gsvds::kokkos

namespace gsvds::detail::kokkos {

/// The arithmetic of MultiVectorTraits on views in one space, which may have no rows. Only the
/// small matrices travel between host and device.
template <class Scalar, class Space, bool tuned = is_tuned<Space>>
struct LocalKernels {
  using Output = Columns<Scalar, Space>;
  using Input = typename Output::const_type;
  using Weights = std::vector<Scalar>;

  static DenseMatrix<Scalar> inner(const Input& x, const Input& y) {
    const auto product = allocate<Output>(x.extent(1), y.extent(1));
    portable::inner(x, y, false, product);
    return gsvds::kokkos::to_dense(product);
  }

  static Weights dots(const Input& x, const Input& y) {
    const auto product = allocate<Output>(x.extent(1), 1);
    portable::inner(x, y, true, product);
    Weights values(x.extent(1));
    download(product, values.data());
    return values;
  }

  static void multiply(const Input& x, const DenseMatrix<Scalar>& c, Scalar beta, const Output& y) {
    portable::multiply(x, Input(gsvds::kokkos::to_block<Space>(c)), beta, y);
  }

  static void add(const Input& x, Weights alpha, const Weights& beta, const Output& y) {
    const auto weights = allocate<Output>(y.extent(1), 2);
    alpha.insert(alpha.end(), beta.begin(), beta.end());
    upload(alpha.data(), weights);
    portable::add(x, weights, y);
  }

  /// MINRES alone, as all else in the default toolbox needs the vectors in host memory.
  static const Toolbox<Scalar>& toolbox() {
    static const auto tools = [] {
      Toolbox<Scalar> matrix_free;
      matrix_free.minres = default_toolbox<Scalar>().minres;
      return matrix_free;
    }();
    return tools;
  }
};

template <class Scalar, class Space>
struct LocalKernels<Scalar, Space, true> {
  using Output = Columns<Scalar, Space>;
  using Input = typename Output::const_type;
  using Weights = std::vector<Scalar>;
  using Host = host::DenseKernels<Scalar>;

  static DenseMatrix<Scalar> inner(const Input& x, const Input& y) {
    return Host::inner(host_view(x), host_view(y));
  }
  static Weights dots(const Input& x, const Input& y) {
    return Host::dots(host_view(x), host_view(y));
  }
  static void multiply(const Input& x, const DenseMatrix<Scalar>& c, Scalar beta, const Output& y) {
    Host::multiply(host_view(x), c, beta, host_view(y));
  }
  static void multiply_in_place(const Input& x, const DenseMatrix<Scalar>& c, const Output& y) {
    Host::multiply_in_place(host_view(x), c, host_view(y));
  }
  static void add(const Input& x, const Weights& alpha, const Weights& beta, const Output& y) {
    Host::add(host_view(x), alpha, beta, host_view(y));
  }
  static void map_columns(const Input& x, const Output& y, const ColumnKernel<Scalar>& kernel) {
    kernel(host_view(x), host_view(y), 0);
  }
  static const Toolbox<Scalar>& toolbox() { return default_toolbox<Scalar>(); }
};

}  // namespace gsvds::detail::kokkos

namespace gsvds {

template <class Value, class... Properties>
struct MultiVectorTraits<
    Kokkos::View<Value**, Properties...>,
    std::enable_if_t<detail::kokkos::is_column_major<Kokkos::View<Value**, Properties...>>>>
    : detail::kokkos::LocalKernels<detail::kokkos::ScalarOf<Value>,
                                   typename Kokkos::View<Value**, Properties...>::device_type> {
  static_assert(std::is_same_v<Value, detail::kokkos::ValueOf<Value>>,
                "gsvds: a block holds float, double or their Kokkos::complex, and is not const");
  using Scalar = detail::kokkos::ScalarOf<Value>;
  using MV = Kokkos::View<Value**, Properties...>;

  static Index rows(const MV& x) { return x.extent(0); }
  static Index cols(const MV& x) { return x.extent(1); }
  static MV create(const MV& like, Index cols) {
    return detail::kokkos::allocate<MV>(rows(like), cols);
  }
  static MV view(const MV& x, Index first, Index count) {
    return Kokkos::subview(x, Kokkos::ALL,
                           std::pair<std::size_t, std::size_t>(first, first + count));
  }
  static void fill_random(MV& y, std::uint64_t seed) {
    if constexpr (detail::kokkos::is_tuned<MV>) {
      detail::host::DenseKernels<Scalar>::fill_random(detail::kokkos::host_view(y), seed);
    } else {
      detail::kokkos::portable::fill_random(seed, detail::kokkos::portable::SameRow{}, y);
    }
  }
};

}  // namespace gsvds
