#pragma once

// Bilinear elements on a square mesh, and what is known of triplets in weights.

#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "adapters/plain_algebra.hpp"
#include "gsvds/summary.hpp"

namespace elements {

using gsvds::Index;
using Matrix = gsvds::CsrMatrix<double>;
using Dense = gsvds::DenseMatrix<double>;

/// The nodes on the boundary are left out, unless it `is_free`.
struct Mesh {
  Index side;
  bool is_free = false;

  /// `diffusion` times the stiffness matrix, `reaction` times the mass matrix, and a flow along x.
  Matrix matrix(double diffusion, double reaction, double speed = 0) const {
    Matrix a;
    a.rows = a.cols = side * side;
    for (Index row = 0; row < a.rows; ++row) {
      for (Index k = 0; k < 9; ++k) {
        const Index x = row % side, y = row / side, dx = k % 3 - 1, dy = k / 3 - 1;
        if (std::min(x + dx, y + dy) < 0 || std::max(x + dx, y + dy) == side) continue;
        const auto [kx, mx] = line(x, dx);
        const auto [ky, my] = line(y, dy);
        a.columns.push_back(row + dy * side + dx);
        a.values.push_back(diffusion * (kx * my + mx * ky) + (reaction * mx + speed * dx / 2) * my);
      }
      a.offsets.push_back(a.values.size());
    }
    return a;
  }
  Matrix stiffness() const { return matrix(1, 0); }
  Matrix mass() const { return matrix(0, 1); }

  /// The reciprocals of the positive frequencies, descending.
  std::vector<double> values() const {
    const auto of_line = [this](Index k) {
      const double cosine =
          std::cos(std::acos(-1.0) * (is_free ? k / (side - 1.0) : (k + 1) / (side + 1.0)));
      return 6 * (1 - cosine) / (2 + cosine);
    };
    std::vector<double> all;
    for (Index k = is_free ? 1 : 0; k < side * side; ++k) {
      all.push_back(1 / std::sqrt(of_line(k % side) + of_line(k / side)));
    }
    std::sort(all.begin(), all.end(), std::greater<>());
    return all;
  }

  /// The entries of the stiffness and the mass matrix of a line.
  std::array<double, 2> line(Index node, Index offset) const {
    if (offset != 0) return {-1, 1.0 / 6};
    const double cells = is_free && (node == 0 || node == side - 1) ? 1 : 2;
    return {cells, cells / 3};
  }
};

/// Converged, to the first `count` of these values.
inline void expect_values(const gsvds::Summary& result, const std::vector<double>& sigma,
                          const std::vector<double>& expected, std::size_t count) {
  EXPECT_TRUE(result.converged()) << result.reason;
  ASSERT_EQ(sigma.size(), count);
  for (std::size_t j = 0; j < count; ++j) EXPECT_NEAR(sigma[j] / expected[j], 1, 1e-11) << j;
}

/// A w = sigma u and A^T N u = sigma M w, with U orthonormal in N and W in M.
inline void expect_triplets(const Matrix& a, const Matrix& n, const Matrix& m,
                            const std::vector<double>& sigma, const Dense& u, const Dense& w) {
  using plain::adjoint, plain::dense, plain::distance, plain::times;
  Dense values(u.cols(), u.cols()), unit = values;
  for (Index j = 0; j < u.cols(); ++j) {
    values(j, j) = sigma[j];
    unit(j, j) = 1;
  }
  const auto nu = times(dense(n), u), mw = times(dense(m), w);
  EXPECT_LT(distance(times(dense(a), w), times(u, values)), 1e-10);
  EXPECT_LT(distance(times(adjoint(dense(a)), nu), times(mw, values)), 1e-10);
  EXPECT_LT(distance(times(adjoint(u), nu), unit), 1e-10);
  EXPECT_LT(distance(times(adjoint(w), mw), unit), 1e-10);
}

}  // namespace elements
