#pragma once

// A matrix that is at hand, in its sparse and its dense form.

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail {

template <class Scalar>
using Entries = std::shared_ptr<const CsrMatrix<Scalar>>;

template <class Scalar>
struct DenseEntries {
  HostView<const Scalar> stored;
  bool is_adjoint = false;  ///< `stored` is the adjoint, as for a real matrix stored by rows
  std::shared_ptr<const void> owner;  ///< null for the caller's memory

  explicit operator bool() const { return stored.data != nullptr; }
  Index rows() const { return is_adjoint ? stored.cols : stored.rows; }
  Index cols() const { return is_adjoint ? stored.rows : stored.cols; }
  Scalar operator()(Index i, Index j) const {
    return is_adjoint ? conjugate(stored(j, i)) : stored(i, j);
  }
};

/// Leaves out the zeros.
template <class Scalar>
Entries<Scalar> to_sparse(const DenseEntries<Scalar>& a) {
  const auto& stored = a.stored;
  CsrMatrix<Scalar> columns{stored.cols, stored.rows, {0}, {}, {}};
  for (Index j = 0; j < stored.cols; ++j) {
    for (std::int32_t i = 0; i < stored.rows; ++i) {
      if (stored(i, j) == Scalar{0}) continue;
      columns.columns.push_back(i);
      columns.values.push_back(a.is_adjoint ? conjugate(stored(i, j)) : stored(i, j));
    }
    columns.offsets.push_back(static_cast<Index>(columns.values.size()));
  }
  return std::make_shared<CsrMatrix<Scalar>>(a.is_adjoint ? std::move(columns)
                                                          : transpose(columns));
}

template <class Scalar>
DenseEntries<Scalar> to_dense(const CsrMatrix<Scalar>& a) {
  const auto values = std::make_shared<std::vector<Scalar>>(a.rows * a.cols);
  const HostView<Scalar> stored{values->data(), a.cols, a.rows, a.cols};
  for (Index i = 0; i < a.rows; ++i) {
    for (Index entry = a.offsets[i]; entry < a.offsets[i + 1]; ++entry) {
      stored(a.columns[entry], i) += conjugate(a.values[entry]);
    }
  }
  return {stored, true, values};
}

template <class Scalar>
CsrMatrix<Scalar> identity_matrix(Index n) {
  CsrMatrix<Scalar> identity{n, n, std::vector<Index>(n + 1), std::vector<std::int32_t>(n),
                             std::vector<Scalar>(n, 1)};
  std::iota(identity.offsets.begin(), identity.offsets.end(), 0);
  std::iota(identity.columns.begin(), identity.columns.end(), 0);
  return identity;
}

template <class Scalar, class Other>
bool have_same_pattern(const CsrMatrix<Scalar>& a, const CsrMatrix<Other>& b) {
  return a.rows == b.rows && a.cols == b.cols && a.offsets == b.offsets && a.columns == b.columns;
}

/// A row with more entries fills its matrix's Gram matrix beyond the size of a usual factor.
inline double longest_short_row(Index cols) {
  constexpr double always_short = 50;
  return std::max(always_short, 4 * std::sqrt(static_cast<double>(cols)));
}

/// The norms of the columns; 1 for an empty one.
template <class Scalar>
std::vector<double> column_lengths(const CsrMatrix<Scalar>& a) {
  std::vector<double> lengths(a.cols);
  for (std::size_t entry = 0; entry < a.values.size(); ++entry) {
    lengths[a.columns[entry]] += std::norm(std::complex<double>(a.values[entry]));
  }
  for (auto& length : lengths) length = length > 0 ? std::sqrt(length) : 1;
  return lengths;
}

}  // namespace gsvds::detail
