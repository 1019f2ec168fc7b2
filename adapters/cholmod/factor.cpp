#include "gsvds/cholmod/factor.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "analysis.hpp"
#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/host/dense_matrices.hpp"
#include "gsvds/host/rank_rules.hpp"
#include "gsvds/host/sparse_kernels.hpp"
#include "pinned_columns.hpp"
#include "probes.hpp"
#include "sparse_lu.hpp"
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

template <class Wide>
using MaybeFactor = std::optional<TriangularFactor<Wide>>;

template <class Wide>
MaybeFactor<Wide> factor_beside(const PinnedColumns<Wide>& pinned, const CsrMatrix<Wide>& b,
                                double max_entries, const host::RankRules& rules,
                                Analysis* analysis, double spent = 0);

/// An attempt orders the columns and makes up to three factorizations. That takes as long as so
/// many steps of a dense pivoted QR, for each operation of the Cholesky factorization.
constexpr double work_of_attempt = 5;

/// The rows of R that are not zero, with the columns in the order of B's.
template <class Wide>
CsrMatrix<Wide> rows_of(TriangularFactor<Wide> factor) {
  auto& r = factor.r;
  r.rows -= factor.nullity;
  r.offsets.resize(r.rows + 1);
  r.columns.resize(r.offsets.back());
  r.values.resize(r.offsets.back());
  for (auto& column : r.columns) column = factor.order[column];
  return std::move(r);
}

/// Pins the largest entry of a null vector.
template <class Wide>
PinnedColumns<Wide> pin(std::vector<Wide> x, const std::vector<double>& lengths) {
  std::size_t largest = 0;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (std::abs(x[j]) * lengths[j] > std::abs(x[largest]) * lengths[largest]) largest = j;
  }
  const Wide pivot = x[largest];
  for (Wide& entry : x) entry /= pivot;
  return {std::vector<std::int32_t>(lengths.size(), largest), std::move(x)};
}

/// `spent` is the work of earlier attempts on this matrix.
template <class Wide>
MaybeFactor<Wide> best_factor(const CsrMatrix<Wide>& b, double max_entries,
                              const host::RankRules& rules, bool may_be_lu, Analysis* analysis,
                              double spent) {
  const Shape shape = shape_of(b);
  const auto& lengths = shape.column_lengths;
  MaybeFactor<Wide> factor;
  const auto probe = [&] { return Prober<Wide>{b, lengths, *factor}; };
  const auto is_faithful = [&] { return factor && rules.is_faithful(probe().weakest()); };
  if (analysis != nullptr) analysis->require_pattern_of(b);
  const auto kept = [&](std::shared_ptr<void> Analysis::*part) {
    return analysis != nullptr ? &(analysis->*part) : nullptr;
  };
  const bool is_banded = shape.widest_row * b.cols <= 2.0 * b.values.size() + b.cols;
  if (may_be_lu && b.rows == b.cols && !is_banded)
    factor = square_lu(b, max_entries, kept(&Analysis::of_lu));
  if (is_faithful()) return factor;

  factor.reset();
  if (std::max(shape.longest_row * shape.longest_row / 2, shape.row_pairs / 20) > max_entries) {
    return std::nullopt;
  }
  Trial<Wide> weakest;
  {
    SuiteSparse<Wide> library(b);
    if (!library.analyze(is_banded, max_entries, kept(&Analysis::of_cholesky))) return std::nullopt;
    spent += work_of_attempt * library.flops();
    if (b.rows >= b.cols) factor = library.cholesky();
    if (is_faithful()) return factor;

    // If the vectors behind the suspect pivots are not null, only the smallest pivots count.
    factor = library.qr(lengths, suspect_pivot(rules.epsilon, b.rows, b.cols));
    const bool is_strict = factor && !rules.is_null(probe().null_vector());
    if (is_strict) factor = library.qr(lengths, rules.null_level());
    if (!factor || factor->nullity == b.cols) return factor;

    // Without column pivoting, a null vector that is small in its last column leaves no small
    // pivot. Each attempt finds one such. Dense pivoting finds all, and takes over at equal cost.
    weakest = probe().weakest();
    if (!rules.is_null(weakest)) return factor;
    const double n = b.cols, rank = n - factor->nullity;
    if (n * rank * rank <= spent) {
      if (n * n / 2 > max_entries) return std::nullopt;
      if (!is_strict) factor = library.qr(lengths, rules.null_level());
      if (!factor) return factor;
      return host::dense_triangle(to_dense(rows_of(std::move(*factor))), true, rules.epsilon);
    }
  }
  factor.reset();
  return factor_beside(pin(std::move(weakest.vector), lengths), b, max_entries, rules, nullptr,
                       spent);
}

template <class Wide>
MaybeFactor<Wide> factor_beside(const PinnedColumns<Wide>& pinned, const CsrMatrix<Wide>& b,
                                double max_entries, const host::RankRules& rules,
                                Analysis* analysis, double spent) {
  if (pinned.count() == 0 || pinned.count() == b.cols)
    return best_factor(b, max_entries, rules, true, analysis, spent);
  auto factor = best_factor(pinned.rest_of(b), max_entries, rules, false, analysis, spent);
  if (factor) pinned.put_back(*factor, column_lengths(b));
  return factor;
}

/// A sparse QR keeps the first independent columns, however nearly dependent. Its null vectors are
/// then long and nearly parallel, which matters where they are too many to be made orthonormal.
template <class Wide>
MaybeFactor<Wide> with_short_null_vectors(MaybeFactor<Wide> factor, const CsrMatrix<Wide>& b,
                                          double max_entries, const host::RankRules& rules) {
  constexpr Index many = 32;
  constexpr double long_vector = 30;  // over the length of its dependent entries
  if (!factor || factor->nullity <= many) return factor;
  const auto lengths = column_lengths(b);
  const double length = Prober<Wide>{b, lengths, *factor}.null_vector().condition();
  auto pivoted = length <= long_vector ? std::nullopt : wide_lu(b, max_entries);
  if (!pivoted) return factor;
  const Prober<Wide> prober{b, lengths, *pivoted};
  return rules.is_faithful(prober.weakest()) && !(prober.null_vector().condition() >= length)
             ? std::move(pivoted)
             : std::move(factor);
}

template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor_with(const CsrMatrix<Scalar>& b, double max_entries,
                                                    Analysis* analysis) {
  using Wide = detail::Wide<Scalar>;
  const auto factor_wide = [&](const CsrMatrix<Wide>& wide) {
    const host::RankRules rules{epsilon<Scalar>};
    return with_short_null_vectors(
        factor_beside(floating_parts(wide, rules.epsilon), wide, max_entries, rules, analysis),
        wide, max_entries, rules);
  };
  std::optional<TriangularFactor<Scalar>> found;
  if constexpr (std::is_same_v<Scalar, Wide>) {
    found = factor_wide(b);
  } else if (const auto wide = factor_wide(convert<Wide>(b))) {
    found = {*wide, convert<Scalar>(wide->r), wide->order, convert<Scalar>(wide->l_adjoint)};
  }
  if (found) found->entries = found->r.values.size() + found->l_adjoint.values.size();
  return found;
}

}  // namespace

template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor(const CsrMatrix<Scalar>& b, double max_entries) {
  return factor_with(b, max_entries, nullptr);
}

template <class Scalar>
std::optional<TriangularFactor<Scalar>> refactor(const CsrMatrix<Scalar>& b, double max_entries,
                                                 std::any& analysis) {
  if (!analysis.has_value()) analysis = Analysis();
  return factor_with(b, max_entries, std::any_cast<Analysis>(&analysis));
}

template <class Wide>
RowKernel<Wide> inverse(const CsrMatrix<Wide>& k, double max_entries) {
  std::vector<SuiteSparse_long> row_order(k.rows);
  auto lu = square_lu(k, max_entries, nullptr, row_order.data());
  if (!lu) return {};
  return [row_order, solve = host::SparseFactor<Wide>::inverse(std::move(*lu))](
             HostView<const Wide> x, HostView<Wide> y) {
    std::vector<Wide> column(x.rows);
    for (Index j = 0; j < x.cols; ++j) {
      for (Index i = 0; i < x.rows; ++i) column[i] = x(row_order[i], j);
      std::copy(column.begin(), column.end(), &y(0, j));
    }
    solve(y, y);
  };
}
template RowKernel<double> inverse(const CsrMatrix<double>&, double);
template RowKernel<std::complex<double>> inverse(const CsrMatrix<std::complex<double>>&, double);

GSVDS_INSTANTIATE_FUNCTION(factor);
GSVDS_INSTANTIATE_FUNCTION(refactor);

}  // namespace gsvds::detail::cholmod
