#pragma once

#include <cstdint>
#include <vector>

#include "panels.hpp"
#include "sparse_rows.hpp"

namespace gsvds::detail::host {

/// A sparse matrix whose rows are shared among threads, with as many entries for each. For a
/// product with the adjoint, each sums into its own copy of the columns that its rows reach.
template <class Scalar>
class SharedMatrix {
 public:
  /// A must outlive this. Its column j becomes column `places[j]`, if there are places.
  explicit SharedMatrix(const CsrMatrix<Scalar>& a, const std::int32_t* places = nullptr);
  SharedMatrix(const SharedMatrix&) = delete;
  SharedMatrix& operator=(const SharedMatrix&) = delete;

  /// The length of the panel `sums`.
  Index sum_rows() const { return shares_.back().sums_end; }

  void apply(Panel<Scalar> x, HostView<Scalar> y) const;
  void apply_adjoint(HostView<const Scalar> x, Panel<Scalar> sums, Panel<Scalar> y) const;
  /// Y = A^H A X in one pass over A. X may be Y.
  void apply_gram(Panel<Scalar> x, Panel<Scalar> sums, Panel<Scalar> y) const;

 private:
  struct Share {
    Index first_row;
    Index end_row;
    Index first_column;
    Index end_column;
    Index sums_end;

    template <class Row>
    GSVDS_KERNEL Row* own(Row* sums) const {
      return sums + (sums_end - end_column);  // by the number of the column
    }
  };

  template <class Row>
  GSVDS_KERNEL bool outgrows_cache(const Row* /*like*/) const {
    constexpr std::size_t cache_bytes = 1U << 20U;
    return a_.cols * sizeof(Row) > cache_bytes;
  }

  void share_among(int tasks);
  template <class Weight>
  void scatter_all(const Weight& weight, Panel<Scalar> sums, Panel<Scalar> y) const;

  const CsrMatrix<Scalar>& a_;
  std::vector<std::int32_t> columns_;  ///< where they differ from A's
  SparseRows<Scalar> rows_;
  std::vector<Share> shares_;
};

}  // namespace gsvds::detail::host
