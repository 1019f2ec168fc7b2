#pragma once

// The passes of a sparse matrix and of a triangular factor over a panel.

#include <cstdint>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "simd.hpp"

namespace gsvds::detail::host {

/// Compressed rows by bare pointers, which stay in registers.
template <class Lane>
struct Rows {
  Index count;
  const Index* offsets;
  const std::int32_t* columns;
  const Lane* values;

  static Rows of(const CsrMatrix<Lane>& a) {
    return {a.rows, a.offsets.data(), a.columns.data(), a.values.data()};
  }

  /// Row i times X.
  template <class Row>
  GSVDS_KERNEL Row gather(Index i, const Row* x) const {
    Index entry = offsets[i];
    const Index end = offsets[i + 1];
    Row sum{};
    if (end - entry >= 12) {  // a long row would wait on one chain of additions
      Row second{}, third{}, fourth{};
      for (; entry + 4 <= end; entry += 4) {
        sum = sum + x[columns[entry]] * values[entry];
        second = second + x[columns[entry + 1]] * values[entry + 1];
        third = third + x[columns[entry + 2]] * values[entry + 2];
        fourth = fourth + x[columns[entry + 3]] * values[entry + 3];
      }
      sum = (sum + second) + (third + fourth);
    }
    for (; entry < end; ++entry) sum = sum + x[columns[entry]] * values[entry];
    return sum;
  }

  /// Adds the adjoint of row i times `weight` to Y.
  template <class Row>
  GSVDS_KERNEL void scatter(Index i, const Row& weight, Row* y) const {
    const Row held = weight;
    for (Index entry = offsets[i], end = offsets[i + 1]; entry < end; ++entry) {
      Row& target = y[columns[entry]];
      target = target + held * conjugate(values[entry]);
    }
  }
};

/// Y += A^H A X in one pass over A, with no panel as long as A's columns.
template <class Lane, class Row>
GSVDS_KERNEL inline void add_gram_product(Rows<Lane> a, const Row* x, Row* y) {
  for (Index i = 0; i < a.count; ++i) a.scatter(i, a.gather(i, x), y);
}

/// R = D (I - N), with N strictly upper triangular. Each row of a solve waits for its neighbours,
/// so N's first two superdiagonals are kept apart, and those neighbours in registers.
template <class Lane>
class Triangle {
 public:
  template <class Scalar>
  explicit Triangle(const CsrMatrix<Scalar>& r) : edges_(r.rows) {
    rest_.rows = rest_.cols = r.rows;
    rest_.offsets.reserve(r.rows + 1);
    rest_.columns.reserve(r.columns.size() - r.rows);
    rest_.values.reserve(r.columns.size() - r.rows);
    for (Index i = 0; i < r.rows; ++i) {
      const Scalar inverse = Scalar{1} / r.values[r.offsets[i]];
      edges_[i].inverse_diagonal = static_cast<Lane>(inverse);
      for (Index entry = r.offsets[i] + 1; entry < r.offsets[i + 1]; ++entry) {
        const auto value = static_cast<Lane>(-r.values[entry] * inverse);
        if (const Index distance = r.columns[entry] - i; distance <= 2) {
          edges_[i].neighbours[distance - 1] = value;
        } else {
          rest_.columns.push_back(r.columns[entry]);
          rest_.values.push_back(value);
        }
      }
      rest_.offsets.push_back(rest_.values.size());
    }
  }

  /// True where those two diagonals are all of N.
  bool is_narrow() const { return rest_.values.empty(); }

  /// Y = R^-1 X. X may be Y.
  template <class Row>
  GSVDS_KERNEL void solve(const Row* x, Row* y) const {
    const auto rest = Rows<Lane>::of(rest_);
    const Edge* edges = edges_.data();
    const bool narrow = is_narrow();
    Row last{}, before{};
    for (Index i = rest.count - 1; i >= 0; --i) {
      Row row = x[i] * edges[i].inverse_diagonal + before * edges[i].neighbours[1];
      if (!narrow) row = row + rest.gather(i, y);
      before = last;
      y[i] = last = row + last * edges[i].neighbours[0];
    }
  }

  /// Calls `take(i, row)` for each row of R^-H X in order. `x(i)` gives row i of X, plus what has
  /// been added by then to `updates[i]`; a narrow factor adds nothing.
  template <class Source, class Row, class Take>
  GSVDS_KERNEL void solve_adjoint(const Source& x, Row* updates, const Take& take) const {
    const auto rest = Rows<Lane>::of(rest_);
    const Edge* edges = edges_.data();
    const bool narrow = is_narrow();
    Row to_next{}, to_second{};
    for (Index i = 0; i < rest.count; ++i) {
      const Row row = x(i) + to_next;
      to_next = to_second + row * conjugate(edges[i].neighbours[0]);
      to_second = row * conjugate(edges[i].neighbours[1]);
      if (!narrow) rest.scatter(i, row, updates);
      take(i, row * conjugate(edges[i].inverse_diagonal));
    }
  }

 private:
  struct Edge {
    Lane inverse_diagonal;
    Lane neighbours[2];
  };

  std::vector<Edge> edges_;
  CsrMatrix<Lane> rest_;
};

}  // namespace gsvds::detail::host
