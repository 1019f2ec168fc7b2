#include "gsvds/tpetra/gram_matrix.hpp"

#include <TpetraExt_MatrixMatrix.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "gsvds/detail/backend/real_form.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/tpetra/replication.hpp"

namespace gsvds::detail::tpetra {
namespace {

/// Each row that a preconditioner leaves out costs conjugate gradients about one step.
constexpr double most_long_rows = 32;
/// No shorter row is worth that step.
constexpr double shortest_long_row = 64;
/// So many rows of a rank may reach beyond it or skip columns, and B still counts as banded.
constexpr double most_rows_off_band = 16;

}  // namespace

template <class Scalar>
GramMatrix<Scalar>::GramMatrix(SharedRows<Scalar> b, Preconditioned kind)
    : b_(std::move(b)), kind_(kind), halo_(*b_) {
  measure_shape();
}

template <class Scalar>
void GramMatrix<Scalar>::measure_shape() {
  const auto& b = b_->matrix;
  std::array<double, 2> sizes{1.0 * b.values.size(), 1.0 * b_->own_columns};
  sum(comm(), sizes.data(), sizes.size());
  const auto [entries, cols] = sizes;

  // A long row alone gives B^H B more entries than all of B has.
  const double limit = std::max(std::sqrt(entries), shortest_long_row);
  double long_rows = 0;
  for (Index i = 0; i < b.rows; ++i) long_rows += length(i) > limit ? 1 : 0;
  sum(comm(), &long_rows, 1);
  if (is_gram() && long_rows <= most_long_rows) {
    longest_kept_ = limit;
    shape_.long_rows = static_cast<Index>(long_rows);
  }

  double products = 0, off_band = 0;
  for (Index i = 0; i < b.rows; ++i) {
    if (length(i) == 0 || length(i) > longest_kept_) continue;
    products += std::pow(length(i), 2);
    const auto first = b.columns.begin() + b.offsets[i];
    const auto [least, most] = std::minmax_element(first, first + length(i));
    off_band += *most >= b_->own_columns || *most - *least >= length(i) ? 1 : 0;
  }
  sum(comm(), &products, 1);
  shape_.fill = !is_gram() ? 1 : std::min(products, cols * cols) / std::max(entries, 1.0);
  shape_.is_banded = maximum(comm(), off_band) <= most_rows_off_band;
}

template <class Scalar>
std::vector<double> GramMatrix<Scalar>::column_squares(bool without_long_rows) {
  const auto& b = b_->matrix;
  std::vector<double> squares(b.cols);
  for (Index i = 0; i < b.rows; ++i) {
    if (without_long_rows && length(i) > longest_kept_) continue;
    for (Index k = b.offsets[i]; k < b.offsets[i + 1]; ++k) {
      squares[b.columns[k]] += std::norm(std::complex<double>(b.values[k]));
    }
  }
  halo_.combine_back(squares, [](double& own, double other) { own += other; });
  squares.resize(b_->own_columns);
  return squares;
}

/// The rows of B that are kept. For B^H B, a diagonal matrix follows whose square is the shift.
template <class Scalar>
LocalRows<double> GramMatrix<Scalar>::real_rows(double shift) {
  const auto& b = b_->matrix;
  const Index own = b_->own_columns;
  std::vector<Index> numbers(b.cols);
  std::iota(numbers.begin(), numbers.begin() + own, starts(comm(), own)[comm().getRank()]);
  halo_.fill(numbers);

  // Tpetra's product expects the halo in the order of the ranks.
  LocalRows<double> real;
  auto sorted = numbers;
  std::sort(sorted.begin() + own, sorted.end());
  for (const Index number : sorted) {
    for (int part = 0; part < parts; ++part) real.column_ids.push_back(parts * number + part);
  }
  const auto place = [&](Index j) {
    if (j < own) return j;
    return std::lower_bound(sorted.begin() + own, sorted.end(), numbers[j]) - sorted.begin();
  };

  const auto own_diagonal = is_gram() ? std::vector<double>() : diagonal();
  CsrMatrix<Scalar> kept{0, b.cols, {0}, {}, {}};
  for (Index i = 0; i < b.rows; ++i) {
    if (length(i) > longest_kept_) continue;
    for (Index k = b.offsets[i]; k < b.offsets[i + 1]; ++k) {
      kept.columns.push_back(static_cast<std::int32_t>(place(b.columns[k])));
      kept.values.push_back(b.values[k]);
    }
    if (kind_ == Preconditioned::Weight) {
      kept.columns.push_back(static_cast<std::int32_t>(i));
      kept.values.push_back(
          static_cast<Real<Scalar>>(own_diagonal[i] != 0 ? shift * own_diagonal[i] : 1));
    }
    kept.offsets.push_back(static_cast<Index>(kept.values.size()));
    ++kept.rows;
  }
  auto& rows = real.matrix = real_form(kept);
  const auto squares = is_gram() ? column_squares(true) : std::vector<double>();
  for (std::int32_t j = 0; is_gram() && j < parts * own; ++j, ++rows.rows) {
    rows.columns.push_back(j);
    rows.values.push_back(squares[j / parts] > 0 ? std::sqrt(shift * squares[j / parts]) : 1);
    rows.offsets.push_back(static_cast<Index>(rows.values.size()));
  }
  sort_rows(rows);
  return real;
}

template <class Scalar>
Teuchos::RCP<Matrix> GramMatrix<Scalar>::form(double shift) {
  constexpr double bytes_an_entry = 24;  // in the product, and in the copy that is sent
  const double needed = bytes_an_entry * parts * parts * shape_.fill * b_->matrix.values.size();
  if (const double lack = maximum(comm(), needed - available_memory(ranks_on_node(comm())));
      lack > 0) {
    throw InvalidInput(text("the rows of B are so long that forming B^H B may take ",
                            format_bytes(lack), " more memory than a rank has; choose the Gram ",
                            "preconditioner jacobi"));
  }
  auto rows = real_rows(shift);
  const auto& ranks = std::any_cast<const CommPointer&>(b_->communicator);
  const auto domain = consecutive_map(parts * b_->own_columns, ranks);
  const auto range = is_gram() ? consecutive_map(rows.matrix.rows, ranks) : domain;
  auto b = matrix_of(std::move(rows), range, domain);
  if (kind_ == Preconditioned::Adjoint)
    return Tpetra::RowMatrixTransposer<double>(b).createTranspose();
  if (!is_gram()) return b;
  auto gram = Teuchos::rcp(new Matrix(domain, 0));
  Tpetra::MatrixMatrix::Multiply(*b, true, *b, false, *gram);
  return gram;
}

GSVDS_INSTANTIATE(class GramMatrix);

}  // namespace gsvds::detail::tpetra
