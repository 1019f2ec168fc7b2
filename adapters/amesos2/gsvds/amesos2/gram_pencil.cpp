#include "gsvds/amesos2/gram_pencil.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::amesos2 {
namespace {

/// A or B, and where its long rows go.
struct Term {
  Term(const CsrMatrix<double>& given, Index first_unknown)
      : matrix(given), transposed(transpose(given)), unknown_of_row(given.rows, -1) {
    const double longest = std::max(50.0, 4 * std::sqrt(static_cast<double>(given.cols)));
    for (Index i = 0; i < given.rows; ++i) {
      if (given.offsets[i + 1] - given.offsets[i] > longest) long_rows.push_back(i);
    }
    // With many long rows the product is dense in any case, and the smaller system is better.
    if (static_cast<Index>(long_rows.size()) > given.cols / 4) long_rows.clear();
    for (const Index i : long_rows) unknown_of_row[i] = first_unknown++;
  }

  const CsrMatrix<double>& matrix;
  CsrMatrix<double> transposed;
  std::vector<Index> long_rows;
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

GramPencil::GramPencil(const CsrMatrix<double>& a, const CsrMatrix<double>& b) {
  const Term first(a, a.cols);
  const Term second(b, a.cols + static_cast<Index>(first.long_rows.size()));
  const std::array<const Term*, 2> terms{&first, &second};
  constant_.rows = constant_.cols = a.cols + first.long_rows.size() + second.long_rows.size();

  constexpr double bytes_per_entry =
      100;  // this, Tpetra's copy and the least that the factors take
  const double most_entries =
      std::min<double>(std::numeric_limits<int>::max(), available_memory() / bytes_per_entry);
  RowSum sum(constant_.rows);
  for (Index j = 0; j < a.cols; ++j) {
    sum.add(0, j, 0);
    for (int part = 0; part < 2; ++part) {
      const auto& [matrix, transposed, long_rows, unknown_of_row] = *terms[part];
      for (Index k = transposed.offsets[j]; k < transposed.offsets[j + 1]; ++k) {
        const Index row = transposed.columns[k];
        if (unknown_of_row[row] < 0) {
          sum.add_row(part, matrix, row, transposed.values[k]);
        } else {
          sum.add(part, unknown_of_row[row], transposed.values[k]);
        }
      }
    }
    sum.append_to(constant_, weighted_);
    if (static_cast<double>(weighted_.size()) > most_entries) {
      throw InvalidInput(text("the matrix for Amesos2 has more than ", most_entries,
                              " entries, too many for the memory; use an iterative solver"));
    }
  }
  for (const Term* term : terms) {
    for (const Index row : term->long_rows) {
      sum.add_row(0, term->matrix, row, 1);
      sum.add(0, term->unknown_of_row[row], -1);
      sum.append_to(constant_, weighted_);
    }
  }
}

std::vector<double> GramPencil::values(double weight) const {
  std::vector<double> sum = constant_.values;
  for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += weight * weighted_[k];
  return sum;
}

}  // namespace gsvds::detail::amesos2
