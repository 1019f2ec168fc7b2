#include "gsvds/detail/interior/bordered_pencil.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

namespace gsvds::detail {
namespace {

/// On a common null space the pencil vanishes. Lowering its diagonal makes it negative there, so
/// that it can be factored and counts no value. Where one pin for each dimension is lowered, by any
/// amount, nothing else changes. Finding those may take this many operations.
constexpr double most_work_for_pins = 2e9;
/// Otherwise all of the diagonal is lowered, by so many roundings.
constexpr double regularizing_roundings = 100;

/// Sums up one row of the two parts.
template <class Precise>
class RowSum {
 public:
  explicit RowSum(Index order) : sums_(order), is_used_(order) {}

  void add(int part, Index column, Precise value) {
    if (is_used_[column] == 0) used_.push_back(static_cast<std::int32_t>(column));
    is_used_[column] = 1;
    sums_[column][part] += value;
  }

  void move_to(std::vector<std::int32_t>& columns, std::vector<Precise>& first,
               std::vector<Precise>& second) {
    std::sort(used_.begin(), used_.end());
    for (const auto column : used_) {
      const auto sum = std::exchange(sums_[column], {});
      columns.push_back(column);
      first.push_back(sum[0]);
      second.push_back(sum[1]);
      is_used_[column] = 0;
    }
    used_.clear();
  }

 private:
  std::vector<std::array<Precise, 2>> sums_;
  std::vector<char> is_used_;
  std::vector<std::int32_t> used_;
};

/// A or B, and which of its rows go to the border.
template <class Scalar>
class Term {
 public:
  using Precise = typename HermitianSolver<Scalar>::Precise;

  Term(const ScaledOperator<Scalar>& op, bool is_unsquared, Index first_unknown) {
    const Index m = op.range.rows(), n = op.domain.rows();
    // With many long rows the square is dense in any case, and smaller than the border.
    const Index most_long_rows = n / 2;
    if (op.dense && !is_unsquared && m > most_long_rows) {
      const auto& stored = op.dense.stored;
      const auto precise = tabulate<Precise>(stored.rows, stored.cols, stored);
      gram_ = DenseMatrix<Precise>(n, n);
      Lapack<Precise>::herk(view_of(precise), view_of(gram_),
                            op.dense.is_adjoint ? Form::Plain : Form::Adjoint);
      return;
    }
    rows_ = sparse_entries(op);
    columns_ = transpose(*rows_);
    const double longest = longest_short_row(n);
    unknowns_.assign(m, -1);
    for (Index i = 0; i < m; ++i) {
      if (is_unsquared || rows_->offsets[i + 1] - rows_->offsets[i] > longest) {
        unknowns_[i] = first_unknown + border_++;
      }
    }
    if (is_unsquared || border_ <= most_long_rows) return;
    unknowns_.assign(m, -1);
    border_ = 0;
  }

  Index border() const { return border_; }

  /// Adds its share of row j, and returns the squared length of its column j.
  double add_to(RowSum<Precise>& sum, int part, Index j) const {
    if (!rows_) {
      for (Index k = j; k < gram_.cols(); ++k) sum.add(part, k, gram_(j, k));
      return std::real(gram_(j, j));
    }
    double square = 0;
    for (Index entry = columns_.offsets[j]; entry < columns_.offsets[j + 1]; ++entry) {
      const Index i = columns_.columns[entry];
      const Precise factor = conjugate(columns_.values[entry]);
      square += std::norm(factor);
      if (unknowns_[i] >= 0) {
        sum.add(0, unknowns_[i], factor);
        continue;
      }
      for (Index k = rows_->offsets[i]; k < rows_->offsets[i + 1]; ++k) {
        if (rows_->columns[k] >= j)
          sum.add(part, rows_->columns[k], factor * Precise(rows_->values[k]));
      }
    }
    return square;
  }

 private:
  DenseMatrix<Precise> gram_;
  Entries<Scalar> rows_;
  CsrMatrix<Scalar> columns_;
  std::vector<Index> unknowns_;  ///< of each row; -1 if it is squared
  Index border_ = 0;
};

/// Unknowns that determine a vector of this null space, by Gaussian elimination on random ones.
template <class Scalar>
std::vector<Index> pins_of(const Exclusion<Scalar>& common, const Block<Scalar>& like,
                           std::vector<double> units) {
  const Block<Scalar> random = like.create(1), beside = like.create(1);
  std::replace(units.begin(), units.end(), 0.0, *std::max_element(units.begin(), units.end()));
  std::vector<Index> pins;
  std::vector<std::vector<Scalar>> eliminated;
  while (static_cast<Index>(pins.size()) < common.size()) {
    random.fill_random(pins.size());
    beside.assign(random);
    common.remove_from(beside);
    random.add(beside, -1);
    auto z = entries_everywhere(random);
    for (std::size_t k = 0; k < pins.size(); ++k) {
      const Scalar share = z[pins[k]] / eliminated[k][pins[k]];
      for (std::size_t i = 0; i < z.size(); ++i) z[i] -= share * eliminated[k][i];
      z[pins[k]] = 0;
    }
    const auto all = indices(z.size());
    pins.push_back(*std::max_element(all.begin(), all.end(), [&](Index i, Index j) {
      return std::norm(z[i]) * units[i] < std::norm(z[j]) * units[j];
    }));
    eliminated.push_back(std::move(z));
  }
  return pins;
}

}  // namespace

template <class Scalar>
std::optional<BorderedPencil<Scalar>> BorderedPencil<Scalar>::of(const Pair<Scalar>& pair,
                                                                 Unsquared unsquared,
                                                                 double most_entries) {
  const Index n = pair.a.domain.rows();
  const Term<Scalar> a(pair.a, unsquared.a, n), b(pair.b, unsquared.b, n + a.border());
  BorderedPencil pencil;
  pencil.columns_ = n;
  pencil.border_of_b_ = b.border();
  pencil.unsquared_ = unsquared;
  auto& upper = pencil.upper_;
  upper.rows = upper.cols = n + a.border() + b.border();
  if (upper.rows > most_entries) return std::nullopt;

  RowSum<Precise> sum(upper.rows);
  for (Index j = 0; j < upper.rows; ++j) {
    sum.add(0, j, 0);
    if (j < n) {
      const double square_of_a = a.add_to(sum, 0, j), square_of_b = b.add_to(sum, 1, j);
      if (pair.common.size() > 0) {
        pencil.squares_of_a_.push_back(square_of_a);
        pencil.squares_of_b_.push_back(square_of_b);
      }
    }
    sum.move_to(upper.columns, pencil.of_a_, pencil.of_b_);
    upper.offsets.push_back(upper.columns.size());
    if (upper.offsets.back() > most_entries) return std::nullopt;
  }
  if (const double d = pair.common.size(); d > 0 && n * d * d <= most_work_for_pins) {
    auto squares = pencil.squares_of_a_;
    for (Index j = 0; j < n; ++j) squares[j] += pencil.squares_of_b_[j];
    pencil.pins_ = pins_of(pair.common, pair.a.domain, std::move(squares));
  }
  return pencil;
}

template <class Scalar>
double BorderedPencil<Scalar>::roundings() const {
  return squares_of_a_.empty() || !pins_.empty() ? 1 : regularizing_roundings;
}

template <class Scalar>
auto BorderedPencil<Scalar>::values(double shift) const -> std::vector<Precise> {
  std::vector<Precise> all = of_a_;
  for (Index j = 0; j < columns_; ++j) {
    for (Index k = upper_.offsets[j]; k < upper_.offsets[j + 1]; ++k) {
      if (upper_.columns[k] < columns_) all[k] = of_a_[k] / shift - shift * of_b_[k];
    }
  }
  for (Index j = columns_; j < order(); ++j) {
    all[upper_.offsets[j]] = j < order() - border_of_b_ ? -shift : 1 / shift;
  }

  for (const Index j : pins_.empty() ? indices(squares_of_a_.size()) : pins_) {
    const double a = squares_of_a_[j], b = squares_of_b_[j];
    const double size =
        (unsquared_.a ? std::sqrt(a) : a / shift) + (unsquared_.b ? std::sqrt(b) : b * shift);
    const double least = regularizing_roundings * epsilon<double> * size +
                         std::pow(null_roundings * epsilon<Scalar>, 2) * (a / shift + b * shift);
    all[upper_.offsets[j]] -= size == 0 ? 1 : pins_.empty() ? least : 2 * size;
  }
  return all;
}

GSVDS_INSTANTIATE(class BorderedPencil);

}  // namespace gsvds::detail
