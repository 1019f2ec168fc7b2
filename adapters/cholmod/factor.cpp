#include "gsvds/cholmod/factor.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/random.hpp"
#include "suitesparse.hpp"

namespace gsvds::detail::cholmod {
namespace {

struct Shape {
  double longest_row = 0;
  double row_pairs = 0;  ///< an upper bound on the entries of B^H B
  double widest_row = 0;
  std::vector<double> column_lengths;  ///< 1 for an empty column
};

template <class Wide>
Shape shape_of(const CsrMatrix<Wide>& b) {
  Shape shape{0, 0, 0, column_lengths(b)};
  for (Index i = 0; i < b.rows; ++i) {
    const auto first = b.columns.begin() + b.offsets[i], end = b.columns.begin() + b.offsets[i + 1];
    if (first == end) continue;
    const auto [left, right] = std::minmax_element(first, end);
    const auto count = static_cast<double>(end - first);
    shape.longest_row = std::max(shape.longest_row, count);
    shape.widest_row = std::max<double>(shape.widest_row, *right - *left + 1);
    shape.row_pairs += count * count;
  }
  shape.row_pairs = std::min(shape.row_pairs, std::pow(b.cols, 2));
  return shape;
}

/// Lengths for x = P R^-1 y.
struct Probe {
  double y;
  double x;  ///< with B's columns scaled to unit length
  double b_x;
};

template <class Wide>
Probe probe(const CsrMatrix<Wide>& b, const Shape& shape, const TriangularFactor<Wide>& factor,
            std::vector<Wide> y) {
  const auto& r = factor.r;
  Probe squares{0, 0, 0};
  std::vector<Wide> x(r.rows);
  for (Index i = r.rows - 1; i >= 0; --i) {
    squares.y += std::norm(y[i]);
    for (Index entry = r.offsets[i] + 1; entry < r.offsets[i + 1]; ++entry) {
      y[i] -= r.values[entry] * y[r.columns[entry]];
    }
    x[factor.order[i]] = y[i] /= r.values[r.offsets[i]];
    squares.x += std::norm(y[i] * shape.column_lengths[factor.order[i]]);
  }
  for (Index i = 0; i < b.rows; ++i) {
    Wide sum = 0;
    for (Index entry = b.offsets[i]; entry < b.offsets[i + 1]; ++entry) {
      sum += b.values[entry] * x[b.columns[entry]];
    }
    squares.b_x += std::norm(sum);
  }
  return {std::sqrt(squares.y), std::sqrt(squares.x), std::sqrt(squares.b_x)};
}

/// One step of inverse iteration finds where B is weakest, and so where its factor is least true.
template <class Wide>
Probe probe_weakest(const CsrMatrix<Wide>& b, const Shape& shape,
                    const TriangularFactor<Wide>& factor) {
  const auto& r = factor.r;
  std::vector<Wide> y(r.rows);
  for (Index i = 0; i < r.rows; ++i) {
    y[i] += random_real(0, i, 0) * shape.column_lengths[factor.order[i]];
    y[i] /= conjugate(r.values[r.offsets[i]]);
    for (Index entry = r.offsets[i] + 1; entry < r.offsets[i + 1]; ++entry) {
      y[r.columns[entry]] -= conjugate(r.values[entry]) * y[i];
    }
  }
  return probe(b, shape, factor, std::move(y));
}

template <class Wide>
bool null_space_holds(const CsrMatrix<Wide>& b, const Shape& shape,
                      const TriangularFactor<Wide>& factor, double tolerance) {
  std::vector<Wide> y(b.cols);
  for (Index i = b.cols - factor.nullity; i < b.cols; ++i) {
    y[i] = random_real(0, i, 0) * shape.column_lengths[factor.order[i]];
  }
  const Probe null = probe(b, shape, factor, std::move(y));
  return null.b_x <= tolerance * null.x;
}

/// `epsilon` is the precision in which B was given.
template <class Wide>
std::optional<TriangularFactor<Wide>> factor_wide(const CsrMatrix<Wide>& b, double max_entries,
                                                  double epsilon) {
  const Shape shape = shape_of(b);
  if (std::max(shape.longest_row * shape.longest_row / 2, shape.row_pairs / 20) > max_entries) {
    return std::nullopt;
  }
  SuiteSparse<Wide> library(b);
  const bool is_banded = shape.widest_row * b.cols <= 2.0 * b.values.size() + b.cols;
  if (!library.analyze(is_banded, max_entries)) return std::nullopt;

  // Forming B^H B squares the condition number. Pivots do not show what that cost, but a probe
  // does.
  if (auto cholesky = b.rows >= b.cols ? library.cholesky() : std::nullopt) {
    const Probe weakest = probe_weakest(b, shape, *cholesky);
    cholesky->condition = weakest.x / weakest.y;
    const bool is_faithful = std::abs(weakest.b_x / weakest.y - 1) < 0.2 * std::sqrt(epsilon);
    if (is_faithful && cholesky->condition * epsilon < 1e-3) return cholesky;
  }

  // A dependent column leaves a pivot well above the precision when its null vector is spread out,
  // so the first tolerance is generous. If the vectors it finds are not null, the strict one rules.
  const double strict = 200 * epsilon;
  const double generous = std::min(20.0 * (b.rows + b.cols) * epsilon, 0.01 * std::sqrt(epsilon));
  auto qr = library.qr(shape.column_lengths, std::max(generous, strict));
  if (qr && !null_space_holds(b, shape, *qr, strict)) qr = library.qr(shape.column_lengths, strict);
  if (qr) {
    const Probe weakest = probe_weakest(b, shape, *qr);
    qr->condition = weakest.x / weakest.y;
  }
  return qr;
}

}  // namespace

template <class Scalar>
SharedFactor<Scalar> factor(const CsrMatrix<Scalar>& b, double max_entries) {
  using Wide = std::conditional_t<is_complex<Scalar>, std::complex<double>, double>;
  using Factor = TriangularFactor<Scalar>;
  if constexpr (std::is_same_v<Scalar, Wide>) {
    auto found = factor_wide(b, max_entries, epsilon<Scalar>);
    return found ? std::make_shared<Factor>(std::move(*found)) : nullptr;
  } else {
    const auto found = factor_wide(convert<Wide>(b), max_entries, epsilon<Scalar>);
    if (!found) return nullptr;
    return std::make_shared<Factor>(Factor{convert<Scalar>(found->r), found->order, found->nullity,
                                           found->condition, found->name});
  }
}

#define GSVDS_DEFINE(Scalar) template SharedFactor<Scalar> factor(const CsrMatrix<Scalar>&, double);
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)

}  // namespace gsvds::detail::cholmod
