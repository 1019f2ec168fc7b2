#include "gsvds/cholmod/factor.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "floating_parts.hpp"
#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/host/rank_rules.hpp"
#include "gsvds/random.hpp"
#include "square_lu.hpp"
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

using host::Probe;

/// Y = R^-1 Y.
template <class Wide>
void substitute(const CsrMatrix<Wide>& r, std::vector<Wide>& y) {
  for (Index i = r.rows - 1; i >= 0; --i) {
    Wide rest = y[i];
    for (Index entry = r.offsets[i + 1] - 1; entry > r.offsets[i]; --entry) {
      rest -= r.values[entry] * y[r.columns[entry]];
    }
    y[i] = rest / r.values[r.offsets[i]];
  }
}

/// Y = R^-H Y.
template <class Wide>
void substitute_adjoint(const CsrMatrix<Wide>& r, std::vector<Wide>& y) {
  for (Index i = 0; i < r.rows; ++i) {
    const Wide known = y[i] /= conjugate(r.values[r.offsets[i]]);
    for (Index entry = r.offsets[i] + 1; entry < r.offsets[i + 1]; ++entry) {
      y[r.columns[entry]] -= conjugate(r.values[entry]) * known;
    }
  }
}

template <class Wide>
Probe probe(const CsrMatrix<Wide>& b, const Shape& shape, const TriangularFactor<Wide>& factor,
            std::vector<Wide> y) {
  Probe squares{0, 0, 0};
  for (const Wide entry : y) squares.y += std::norm(entry);
  substitute_adjoint(factor.l_adjoint, y);
  substitute(factor.r, y);
  std::vector<Wide> x(b.cols);
  for (Index i = 0; i < b.cols; ++i) {
    x[factor.order[i]] = y[i];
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
  std::vector<Wide> y(b.cols);
  for (Index i = 0; i < b.cols; ++i)
    y[i] = random_real(0, i, 0) * shape.column_lengths[factor.order[i]];
  substitute_adjoint(factor.r, y);
  substitute(factor.l_adjoint, y);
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

template <class Wide>
std::optional<TriangularFactor<Wide>> best_factor(const CsrMatrix<Wide>& b, double max_entries,
                                                  const host::RankRules& rules,
                                                  bool may_be_lu = true) {
  const Shape shape = shape_of(b);
  const auto is_faithful = [&](std::optional<TriangularFactor<Wide>>& factor) {
    if (!factor) return false;
    const Probe weakest = probe_weakest(b, shape, *factor);
    factor->condition = weakest.condition();
    return rules.is_faithful(weakest);
  };
  const bool is_banded = shape.widest_row * b.cols <= 2.0 * b.values.size() + b.cols;
  if (may_be_lu && b.rows == b.cols && !is_banded) {
    if (auto lu = square_lu(b, max_entries); is_faithful(lu)) return lu;
  }

  if (std::max(shape.longest_row * shape.longest_row / 2, shape.row_pairs / 20) > max_entries) {
    return std::nullopt;
  }
  SuiteSparse<Wide> library(b);
  if (!library.analyze(is_banded, max_entries)) return std::nullopt;
  if (auto cholesky = b.rows >= b.cols ? library.cholesky() : std::nullopt; is_faithful(cholesky)) {
    return cholesky;
  }

  // If the vectors behind the suspect pivots are not null, only the smallest pivots count.
  auto qr = library.qr(shape.column_lengths, rules.suspect_pivot(b.rows, b.cols));
  if (qr && !null_space_holds(b, shape, *qr, rules.null_level())) {
    qr = library.qr(shape.column_lengths, rules.null_level());
  }
  if (qr) qr->condition = probe_weakest(b, shape, *qr).condition();
  return qr;
}

/// `epsilon` is the precision in which B was given.
template <class Wide>
std::optional<TriangularFactor<Wide>> factor_wide(const CsrMatrix<Wide>& b, double max_entries,
                                                  double epsilon) {
  const FloatingParts<Wide> floating(b, epsilon);
  if (floating.count() == 0 || floating.count() == b.cols)
    return best_factor(b, max_entries, {epsilon});
  auto factor = best_factor(floating.without_pins(b), max_entries, {epsilon}, false);
  if (factor) floating.put_back(*factor, column_lengths(b));
  return factor;
}

}  // namespace

template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor(const CsrMatrix<Scalar>& b, double max_entries) {
  using Wide = host::Wide<Scalar>;
  std::optional<TriangularFactor<Scalar>> found;
  if constexpr (std::is_same_v<Scalar, Wide>) {
    found = factor_wide(b, max_entries, epsilon<Scalar>);
  } else if (const auto wide = factor_wide(convert<Wide>(b), max_entries, epsilon<Scalar>)) {
    found = {*wide, convert<Scalar>(wide->r), wide->order, convert<Scalar>(wide->l_adjoint)};
  }
  if (found) found->entries = found->r.values.size() + found->l_adjoint.values.size();
  return found;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define GSVDS_DEFINE(Scalar) \
  template std::optional<TriangularFactor<Scalar>> factor(const CsrMatrix<Scalar>&, double);
// NOLINTEND(bugprone-macro-parentheses)
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)

}  // namespace gsvds::detail::cholmod
