#include "gsvds/amesos2/pencil_part.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::amesos2 {
namespace {

/// For each entry: ours, Tpetra's copies and the least that the factors take.
constexpr double bytes_per_entry = 100;

/// The rows whose square is far larger than a factor usually is, if they are few. With many, the
/// product is dense in any case, and the smaller system is better.
std::vector<Index> few_long_rows(const CsrMatrix<double>& a) {
  const double longest = longest_short_row(a.cols);
  std::vector<Index> rows;
  for (Index i = 0; i < a.rows; ++i) {
    if (a.offsets[i + 1] - a.offsets[i] > longest) rows.push_back(i);
  }
  if (static_cast<Index>(rows.size()) > a.cols / 4) rows.clear();
  return rows;
}

/// A or B, and the unknowns of the rows that are kept out of its product.
struct Term {
  Term(const CsrMatrix<double>& given, bool keeps_all, Index first_unknown)
      : matrix(given), transposed(transpose(given)), unknown_of_row(given.rows, -1) {
    if (keeps_all) {
      kept_rows.resize(given.rows);
      std::iota(kept_rows.begin(), kept_rows.end(), 0);
    } else {
      kept_rows = few_long_rows(given);
    }
    for (const Index i : kept_rows) unknown_of_row[i] = first_unknown++;
  }

  const CsrMatrix<double>& matrix;
  CsrMatrix<double> transposed;
  std::vector<Index> kept_rows;
  std::vector<Index> unknown_of_row;
};

/// Sums up one row of the constant part (0) and of the weighted part (1).
class RowSum {
 public:
  explicit RowSum(Index order) : sums_(order), is_used_(order) {}

  void add(int part, Index column, double value) {
    if (is_used_[column] == 0) used_.push_back(static_cast<std::int32_t>(column));
    is_used_[column] = 1;
    sums_[column][part] += value;
  }

  void add_row(int part, const CsrMatrix<double>& a, Index row, double factor) {
    for (Index k = a.offsets[row]; k < a.offsets[row + 1]; ++k) {
      add(part, a.columns[k], factor * a.values[k]);
    }
  }

  void append_to(CsrMatrix<double>& constant, std::vector<double>& weighted) {
    std::sort(used_.begin(), used_.end());
    for (const auto column : used_) {
      constant.columns.push_back(column);
      constant.values.push_back(sums_[column][0]);
      weighted.push_back(sums_[column][1]);
      sums_[column] = {};
      is_used_[column] = 0;
    }
    constant.offsets.push_back(static_cast<Index>(weighted.size()));
    used_.clear();
  }

 private:
  std::vector<std::array<double, 2>> sums_;
  std::vector<char> is_used_;
  std::vector<std::int32_t> used_;
};

}  // namespace

PencilPart::PencilPart(const RealPair& pair, bool is_augmented)
    : columns(pair.a.cols), owners(pair.owners) {
  const Term first(pair.a, is_augmented, columns);
  const Term second(pair.b, false, columns + static_cast<Index>(first.kept_rows.size()));
  const std::array<const Term*, 2> terms{&first, &second};
  constant.rows = constant.cols = columns + first.kept_rows.size() + second.kept_rows.size();
  squares = DenseMatrix<double>(constant.rows, 2);

  const double most_entries =
      std::min<double>(std::numeric_limits<int>::max(), available_memory() / bytes_per_entry);
  RowSum sum(constant.rows);
  const auto end_row = [&] {
    sum.append_to(constant, weighted);
    if (static_cast<double>(weighted.size()) <= most_entries) return;
    throw InvalidInput(text("the matrix for Amesos2 has more than ", most_entries,
                            " entries, too many for the memory; use an iterative solver"));
  };
  for (Index j = 0; j < columns; ++j) {
    sum.add(0, j, 0);
    for (int part = 0; part < 2; ++part) {
      const auto& [matrix, transposed, kept_rows, unknown_of_row] = *terms[part];
      for (Index k = transposed.offsets[j]; k < transposed.offsets[j + 1]; ++k) {
        const Index row = transposed.columns[k];
        squares(j, part) += transposed.values[k] * transposed.values[k];
        if (unknown_of_row[row] < 0) {
          sum.add_row(part, matrix, row, transposed.values[k]);
        } else {
          sum.add(part, unknown_of_row[row], transposed.values[k]);
        }
      }
    }
    end_row();
  }
  for (int part = 0; part < 2; ++part) {
    const bool is_identity_block = is_augmented && part == 0;
    for (const Index row : terms[part]->kept_rows) {
      sum.add_row(part, terms[part]->matrix, row, 1);
      sum.add(is_identity_block ? 1 : part, terms[part]->unknown_of_row[row],
              is_identity_block ? 1 : -1);
      end_row();
    }
  }
}

}  // namespace gsvds::detail::amesos2
