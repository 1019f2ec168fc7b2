#pragma once

// Products and sums of sparse matrices, for the set-up of factors.

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/entries.hpp"

namespace gsvds::detail {

/// [A; weight B].
template <class Scalar>
CsrMatrix<Scalar> stack_rows(CsrMatrix<Scalar> a, const CsrMatrix<Scalar>& b, double weight = 1) {
  const Index before = a.offsets.back();
  for (Index i = 1; i <= b.rows; ++i) a.offsets.push_back(before + b.offsets[i]);
  a.columns.insert(a.columns.end(), b.columns.begin(), b.columns.end());
  for (const Scalar value : b.values) a.values.push_back(value * static_cast<Real<Scalar>>(weight));
  a.rows += b.rows;
  return a;
}

/// A B, with sorted rows (Gustavson, ACM Trans. Math. Software 4, 1978). Nothing if it has more
/// than `most_entries`.
template <class Scalar>
std::optional<CsrMatrix<Scalar>> sparse_product(const CsrMatrix<Scalar>& a,
                                                const CsrMatrix<Scalar>& b,
                                                double most_entries = HUGE_VAL) {
  CsrMatrix<Scalar> c{a.rows, b.cols, {0}, {}, {}};
  std::vector<Scalar> sums(b.cols);
  std::vector<Index> last_row(b.cols, -1);
  for (Index i = 0; i < a.rows; ++i) {
    for (Index entry = a.offsets[i]; entry < a.offsets[i + 1]; ++entry) {
      for (Index k = b.offsets[a.columns[entry]]; k < b.offsets[a.columns[entry] + 1]; ++k) {
        if (std::exchange(last_row[b.columns[k]], i) != i) c.columns.push_back(b.columns[k]);
        sums[b.columns[k]] += a.values[entry] * b.values[k];
      }
    }
    std::sort(c.columns.begin() + c.offsets[i], c.columns.end());
    for (auto k = c.values.size(); k < c.columns.size(); ++k) {
      c.values.push_back(std::exchange(sums[c.columns[k]], 0));
    }
    if (c.offsets.emplace_back(c.values.size()) > most_entries) return std::nullopt;
  }
  return c;
}

/// alpha A + beta B for square matrices, with sorted rows and every diagonal entry.
template <class Scalar>
CsrMatrix<Scalar> sparse_sum(double alpha, const CsrMatrix<Scalar>& a, double beta,
                             const CsrMatrix<Scalar>& b) {
  CsrMatrix<Scalar> c{a.rows, a.cols, {0}, {}, {}};
  c.columns.reserve(std::max(a.columns.size(), b.columns.size()));
  c.values.reserve(c.columns.capacity());
  std::vector<Scalar> sums(a.cols);
  std::vector<Index> last_row(a.cols, -1);
  for (Index i = 0; i < a.rows; ++i) {
    const auto add = [&](std::int32_t column, Scalar value) {
      if (std::exchange(last_row[column], i) != i) c.columns.push_back(column);
      sums[column] += value;
    };
    for (const auto& [weight, term] : {std::pair{beta, &b}, {alpha, &a}}) {
      for (Index k = term->offsets[i]; k < term->offsets[i + 1]; ++k)
        add(term->columns[k], term->values[k] * static_cast<Real<Scalar>>(weight));
    }
    add(i, 0);
    std::sort(c.columns.begin() + c.offsets[i], c.columns.end());
    for (auto k = c.values.size(); k < c.columns.size(); ++k) {
      c.values.push_back(std::exchange(sums[c.columns[k]], 0));
    }
    c.offsets.push_back(c.values.size());
  }
  return c;
}

template <class Scalar>
CsrMatrix<Scalar> hermitian_part(const CsrMatrix<Scalar>& m) {
  return sparse_sum(0.5, m, 0.5, adjoint(m));
}

/// The products of entries that forming A^H A takes, which is at least as many as it has.
template <class Scalar>
double row_pairs(const CsrMatrix<Scalar>& a) {
  double sum = 0;
  for (Index i = 0; i < a.rows; ++i) {
    const double length = a.offsets[i + 1] - a.offsets[i];
    sum += length * length;
  }
  return sum;
}

/// The real parts of the diagonal.
template <class Scalar>
std::vector<double> diagonal_of(const CsrMatrix<Scalar>& m) {
  std::vector<double> diagonal(m.rows);
  for (Index i = 0; i < m.rows; ++i) {
    for (Index k = m.offsets[i]; k < m.offsets[i + 1]; ++k) {
      if (m.columns[k] == i) diagonal[i] += std::real(m.values[k]);
    }
  }
  return diagonal;
}

}  // namespace gsvds::detail
