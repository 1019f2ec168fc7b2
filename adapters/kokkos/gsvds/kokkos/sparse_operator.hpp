#pragma once

#include <Kokkos_Core.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/trait_checks.hpp"
#include "gsvds/kokkos/block.hpp"

namespace gsvds::detail::kokkos {

/// Compressed rows in three views: the common form of the sparse operators.
template <class Offsets, class Indices, class Values>
struct CsrViews {
  Index rows = 0;
  Index cols = 0;
  Offsets offsets;
  Indices columns;
  Values values;
};

template <class Offsets, class Indices, class Values>
const auto& csr_views(const CsrViews<Offsets, Indices, Values>& a) {
  return a;
}

/// Knows a KokkosSparse::CrsMatrix by its members, so that KokkosKernels stays optional.
template <class Crs, class = decltype(&Crs::numRows),
          std::enable_if_t<std::is_same_v<typename Crs::row_map_type,
                                          typename Crs::StaticCrsGraphType::row_map_type>,
                           int> = 0>
auto csr_views(const Crs& a) {
  return CsrViews<typename Crs::row_map_type, typename Crs::index_type, typename Crs::values_type>{
      a.numRows(), a.numCols(), a.graph.row_map, a.graph.entries, a.values};
}

template <class Op>
using CsrViewsOf = std::decay_t<decltype(csr_views(std::declval<const Op&>()))>;

template <class View, class T>
View to_view(const std::vector<T>& source) {
  View view(Kokkos::view_alloc(std::string("gsvds matrix"), Kokkos::WithoutInitializing),
            source.size());
  upload(source.data(), view);
  return view;
}

}  // namespace gsvds::detail::kokkos

namespace gsvds::kokkos {

/// A sparse matrix in a space, for a Kokkos without KokkosKernels: `rows`, `cols`, and the views
/// `offsets`, `columns` and `values`, as in CsrMatrix.
template <class Scalar, class Space = Kokkos::DefaultExecutionSpace>
using CsrOperator = detail::kokkos::CsrViews<
    Kokkos::View<Index*, typename Space::device_type>,
    Kokkos::View<std::int32_t*, typename Space::device_type>,
    Kokkos::View<detail::kokkos::ValueOf<Scalar>*, typename Space::device_type>>;

/// Copies a matrix to a space.
template <class Space = Kokkos::DefaultExecutionSpace, class Scalar>
CsrOperator<Scalar, Space> to_operator(const CsrMatrix<Scalar>& a) {
  using detail::kokkos::to_view;
  using Op = CsrOperator<Scalar, Space>;
  return {a.rows, a.cols, to_view<decltype(Op::offsets)>(a.offsets),
          to_view<decltype(Op::columns)>(a.columns), to_view<decltype(Op::values)>(a.values)};
}

}  // namespace gsvds::kokkos

namespace gsvds {

/// kokkos::CsrOperator and KokkosSparse::CrsMatrix.
template <class Op>
struct OperatorTraits<Op, std::enable_if_t<detail::has<detail::kokkos::CsrViewsOf, Op>>> {
  using Values = decltype(detail::kokkos::CsrViewsOf<Op>::values);
  using Scalar = detail::kokkos::ScalarOf<typename Values::value_type>;
  using MultiVector = kokkos::Block<Scalar, Values>;

  static MultiVector domain_block(const Op& a, Index cols) {
    return detail::kokkos::allocate<MultiVector>(detail::kokkos::csr_views(a).cols, cols);
  }
  static MultiVector range_block(const Op& a, Index cols) {
    return detail::kokkos::allocate<MultiVector>(detail::kokkos::csr_views(a).rows, cols);
  }
  static void apply(const Op& a, const MultiVector& x, MultiVector& y) {
    detail::kokkos::portable::sparse_apply(detail::kokkos::csr_views(a), x, y);
  }
  static void apply_adjoint(const Op& a, const MultiVector& x, MultiVector& y) {
    detail::kokkos::portable::sparse_apply_adjoint(detail::kokkos::csr_views(a), x, y);
  }

  static std::function<void(const MultiVector&, MultiVector&)> jacobi(const Op& a, double scale) {
    const MultiVector squares = domain_block(a, 1);
    detail::kokkos::portable::column_squares(detail::kokkos::csr_views(a), scale, squares);
    return [squares](const MultiVector& x, MultiVector& y) {
      detail::kokkos::portable::divide_rows(squares, x, y);
    };
  }

  /// Given these, the solver uses the tuned kernels in place of the two products above.
  static std::shared_ptr<const CsrMatrix<Scalar>> entries([[maybe_unused]] const Op& op) {
    std::shared_ptr<CsrMatrix<Scalar>> copy;
    if constexpr (detail::kokkos::is_tuned<Values>) {
      const auto& a = detail::kokkos::csr_views(op);
      typename Values::execution_space().fence();
      copy = std::make_shared<CsrMatrix<Scalar>>();
      copy->rows = a.rows;
      copy->cols = a.cols;
      if (a.offsets.size() > 0) {
        copy->offsets.assign(a.offsets.data(), a.offsets.data() + a.offsets.size());
      }
      copy->columns.assign(a.columns.data(), a.columns.data() + a.columns.size());
      const auto* values = reinterpret_cast<const Scalar*>(a.values.data());
      copy->values.assign(values, values + a.values.size());
    }
    return copy;
  }
};

}  // namespace gsvds
