#pragma once

// The entries of the shifted pencil, for any direct solver. With the rows of A and B split into
// those that are squared (1) and those that stay unknowns of their own (2), it has two parts:
//
//     [ A1^H A1   A2^H   0 ]          [ B1^H B1   0   B2^H ]
//     [ A2        0      0 ]   and    [ 0         0   0    ]
//     [ 0         0      0 ]          [ B2        0   0    ]
//
// They share one pattern, which has every diagonal entry. A solver weights them for its shift, and
// fills in the diagonal of the border. Long rows are never squared, since they would fill the
// matrix.

#include <algorithm>
#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/entries.hpp"

namespace gsvds::detail {

/// A or B.
template <class Scalar, class Precise>
struct PencilTerm {
  PencilTerm(Entries<Scalar> matrix, bool is_unsquared)
      : rows(std::move(matrix)), columns(transpose(*rows)) {
    for (Index i = 0; i < rows->rows; ++i) {
      const Index length = rows->offsets[i + 1] - rows->offsets[i];
      if (is_unsquared || length > longest_short_row(rows->cols)) border.push_back(i);
    }
    if (!is_unsquared && !has_small_border(border.size(), rows->cols)) border.clear();
  }

  /// From its Gram matrix, of which the upper triangle is enough for that of the pencil.
  explicit PencilTerm(CsrMatrix<Precise> squared) : gram(std::move(squared)) {}

  /// With many long rows the square is dense in any case, and smaller than the border.
  static bool has_small_border(Index long_rows, Index cols) { return long_rows <= cols / 2; }

  Entries<Scalar> rows;  ///< null where `gram` is given
  CsrMatrix<Scalar> columns;
  std::vector<Index> border;  ///< the rows that are not squared
  CsrMatrix<Precise> gram;
};

template <class Precise>
class PencilParts {
 public:
  CsrMatrix<Precise> of_a;  ///< with the pattern, whose rows are sorted
  std::vector<Precise> of_b;
  std::array<std::vector<double>, 2> squares;  ///< of the lengths of the columns of A and of B
  Index columns = 0;                           ///< the unknowns before the border
  Index border_of_b = 0;                       ///< the last unknowns

  /// Only the upper triangle unless `is_whole`. Nothing if it has more than `most_entries`.
  template <class Scalar>
  static std::optional<PencilParts> of(const std::array<PencilTerm<Scalar, Precise>, 2>& terms,
                                       Index n, bool is_whole, double most_entries) {
    PencilParts parts;
    parts.columns = n;
    parts.border_of_b = terms[1].border.size();
    std::array<std::vector<Index>, 2> unknowns;  // of each row; -1 if it is squared
    Index order = n;
    for (const int part : {0, 1}) {
      unknowns[part].assign(terms[part].columns.cols, -1);
      for (const Index i : terms[part].border) unknowns[part][i] = order++;
    }
    if (order > most_entries) return std::nullopt;
    parts.of_a.rows = parts.of_a.cols = order;

    RowSum sum(order);
    for (Index j = 0; j < n; ++j) {
      for (const int part : {0, 1}) {
        parts.squares[part].push_back(
            add_column(terms[part], unknowns[part], j, is_whole ? 0 : j, part, sum));
      }
      if (sum.move_to(parts) > most_entries) return std::nullopt;
    }
    for (const int part : {0, 1}) {
      for (const Index i : terms[part].border) {
        if (is_whole) sum.add_row(part, *terms[part].rows, i, 1, 0);
        if (sum.move_to(parts) > most_entries) return std::nullopt;
      }
    }
    return parts;
  }

 private:
  /// Sums up one row of both parts.
  class RowSum {
   public:
    explicit RowSum(Index order) : sums_(order), is_used_(order) {}

    void add(int part, Index column, Precise value) {
      if (std::exchange(is_used_[column], 1) == 0)
        used_.push_back(static_cast<std::int32_t>(column));
      sums_[column][part] += value;
    }

    template <class Scalar>
    void add_row(int part, const CsrMatrix<Scalar>& a, Index i, Precise factor,
                 Index first_column) {
      for (Index k = a.offsets[i]; k < a.offsets[i + 1]; ++k) {
        if (a.columns[k] >= first_column) add(part, a.columns[k], factor * Precise(a.values[k]));
      }
    }

    /// Appends it as the next row, and returns the number of entries so far.
    Index move_to(PencilParts& parts) {
      add(0, static_cast<Index>(parts.of_a.offsets.size()) - 1, 0);
      std::sort(used_.begin(), used_.end());
      for (const auto column : used_) {
        const auto sum = std::exchange(sums_[column], {});
        parts.of_a.columns.push_back(column);
        parts.of_a.values.push_back(sum[0]);
        parts.of_b.push_back(sum[1]);
        is_used_[column] = 0;
      }
      used_.clear();
      return parts.of_a.offsets.emplace_back(parts.of_b.size());
    }

   private:
    std::vector<std::array<Precise, 2>> sums_;
    std::vector<char> is_used_;
    std::vector<std::int32_t> used_;
  };

  /// Adds a term's share of row j, and returns the squared length of its column j.
  template <class Scalar>
  static double add_column(const PencilTerm<Scalar, Precise>& term,
                           const std::vector<Index>& unknowns, Index j, Index first_column,
                           int part, RowSum& sum) {
    double square = 0;
    if (!term.rows) {
      sum.add_row(part, term.gram, j, 1, first_column);
      for (Index k = term.gram.offsets[j]; k < term.gram.offsets[j + 1]; ++k) {
        if (term.gram.columns[k] == j) square += std::real(term.gram.values[k]);
      }
      return square;
    }
    for (Index entry = term.columns.offsets[j]; entry < term.columns.offsets[j + 1]; ++entry) {
      const Index i = term.columns.columns[entry];
      const Precise factor = conjugate(term.columns.values[entry]);
      square += std::norm(factor);
      if (unknowns[i] >= 0) {
        sum.add(part, unknowns[i], factor);
      } else {
        sum.add_row(part, *term.rows, i, factor, first_column);
      }
    }
    return square;
  }
};

}  // namespace gsvds::detail
