#pragma once

#include <cstdint>
#include <functional>
#include <type_traits>

#include "gsvds/scalar.hpp"

namespace gsvds {

/// Specialize this to use a type as a block of column vectors. The solver touches vectors through
/// these operations alone. `MV` is a handle: copies and views share, and keep alive, its storage.
///
///     using Scalar = ...;
///     static Index rows(const MV&);                         // over all processes
///     static Index cols(const MV&);
///     static MV create(const MV& like, Index cols);         // contents unspecified
///     static MV view(const MV&, Index first, Index count);
///     static void fill_random(MV&, std::uint64_t seed);     // see random_entry
///
///     // X^H Y, and its diagonal; the same on every process.
///     static DenseMatrix<Scalar> inner(const MV& x, const MV& y);
///     static std::vector<Scalar> dots(const MV& x, const MV& y);
///
///     // Y = X C + beta Y.
///     static void multiply(const MV& x, const DenseMatrix<Scalar>& c, Scalar beta, MV& y);
///     // Y = X diag(alpha) + Y diag(beta). X may be Y.
///     static void add(const MV& x, const std::vector<Scalar>& alpha,
///                     const std::vector<Scalar>& beta, MV& y);
///
/// A zero `beta` overwrites, even a NaN. No block is empty, but a process may own no rows.
///
/// Optional:
///
///     // Y = X C, where Y views some of X's columns. Saves a temporary block.
///     static void multiply_in_place(const MV& x, const DenseMatrix<Scalar>& c, MV& y);
///
///     // Required of distributed types: how many processes share the block, and the largest of
///     // their values.
///     static int processes(const MV&);
///     static double maximum(const MV&, double value);
///     // With this, no exception leaves a process waiting, and operators need no blocking vote.
///     static auto failure_watch(const MV&, const Options&);  // return mpi::failure_watch(...)
///     // `dots` of this process's rows. Saves a reduction after each call of an operator.
///     static std::vector<Scalar> local_dots(const MV& x, const MV& y);
///
///     // With these two, operators that offer `entries` get the tuned kernels and factorizations.
///     static void map_columns(const MV& x, MV& y, const ColumnKernel<Scalar>&);
///     static const Toolbox<Scalar>& toolbox();               // return default_toolbox<Scalar>()
template <class MV, class Enable = void>
struct MultiVectorTraits {};

/// Specialize this to use a type as A or B.
///
///     using MultiVector = ...;
///     static MultiVector domain_block(const Op&, Index cols);
///     static MultiVector range_block(const Op&, Index cols);
///     static void apply(const Op&, const MultiVector& x, MultiVector& y);          // Y = Op X
///     static void apply_adjoint(const Op&, const MultiVector& x, MultiVector& y);  // Y = Op^H X
///
/// Optional:
///
///     // The whole matrix, numbered as map_columns numbers rows; null on every process or on none.
///     static std::shared_ptr<const CsrMatrix<Scalar>> entries(const Op&);
///     // Set where `apply` is faster than a sparse product with `entries`.
///     static constexpr bool is_dense = true;
template <class Op, class Enable = void>
struct OperatorTraits {};

/// Column-major storage in host memory that someone else owns.
template <class Scalar>
struct HostView {
  Scalar* data = nullptr;
  Index rows = 0;
  Index cols = 0;
  Index stride = 0;

  Scalar& operator()(Index row, Index col) const { return data[row + col * stride]; }
  HostView columns(Index first, Index count) const {
    return {data + first * stride, rows, count, stride};
  }
  /// A template, or nvcc warns that a read-only view converts to itself.
  template <class Other, std::enable_if_t<std::is_same_v<Other, const Scalar>, int> = 0>
  operator HostView<Other>() const {
    return {data, rows, cols, stride};
  }
};

/// Computes whole columns of Y from the same columns of X; `first` is where they start in the
/// block. `map_columns` has it called once for each column, on any one process, in groups of its
/// choice. X and Y may be the same storage.
template <class Scalar>
using ColumnKernel = std::function<void(HostView<const Scalar> x, HostView<Scalar> y, Index first)>;

/// The tuned kernels, factorizations and preconditioners that adapters lend to the solver.
template <class Scalar>
struct Toolbox;

/// Stands for B = I, or for A = I between two weights. It costs no work.
struct Identity {};

}  // namespace gsvds
