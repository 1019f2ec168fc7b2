// The Cholesky factor of a semidefinite matrix, without pivoting. A column that depends on earlier
// ones has a zero row in the Schur complement. Doubling its diagonal entry therefore changes only
// its own row of the factor, which becomes the row that completes it.

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis.hpp"
#include "gsvds/cholmod/factor.hpp"
#include "gsvds/detail/backend/column_sets.hpp"
#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/host/rank_rules.hpp"
#include "probes.hpp"
#include "suitesparse.hpp"

namespace gsvds::detail::cholmod {
namespace {

/// The ratio of two shifts. A pivot that grows by more than its root is mostly the shift.
constexpr double shift_ratio = 16;

/// Whether the entries fill half of their band. The rows are sorted, and none is empty.
template <class Wide>
bool is_banded(const CsrMatrix<Wide>& m) {
  double widest_row = 1;
  for (Index j = 0; j < m.rows; ++j) {
    widest_row =
        std::max<double>(widest_row, m.columns[m.offsets[j + 1] - 1] - m.columns[m.offsets[j]] + 1);
  }
  return widest_row * m.rows <= 2.0 * m.values.size();
}

template <class Scalar>
std::optional<TriangularFactor<Scalar>> narrowed(
    std::optional<TriangularFactor<Wide<Scalar>>> found) {
  if (!found) return std::nullopt;
  found->entries = found->r.values.size();
  if constexpr (std::is_same_v<Scalar, Wide<Scalar>>) {
    return found;
  } else {
    return TriangularFactor<Scalar>{*found, convert<Scalar>(found->r), found->order, {}};
  }
}

template <class Scalar>
class WeightFactorization {
 public:
  using Wide = detail::Wide<Scalar>;
  using Triangle = TriangularFactor<Wide>;

  WeightFactorization(const CsrMatrix<Scalar>& m, double max_entries, Analysis& analysis)
      : m_(hermitian_part(convert<Wide>(m))),
        diagonal_(diagonal_of(m_)),
        max_entries_(max_entries),
        analysis_(analysis),
        is_dependent_(m.rows) {
    analysis.require_pattern_of(m_);
    for (std::int32_t j = 0; j < m_.rows; ++j) {
      const Index first = m_.offsets[j], end = m_.offsets[j + 1];
      longest_row_ = std::max<double>(longest_row_, end - first);
      lengths_.push_back(diagonal_[j] > 0 ? std::sqrt(diagonal_[j]) : 1);
    }
  }

  /// Nothing if the factor is too large, or does not reveal the rank in this order of the columns.
  std::optional<Triangle> run(const char* name) {
    if (!mark_floating_parts()) return std::nullopt;
    const double level = null_quotient<Scalar>(longest_row_);
    for (double shift = level / std::sqrt(shift_ratio);;) {
      auto factor = cholesky(0);
      if (!factor && !is_indefinite_) return std::nullopt;
      if (factor) {
        move_dependent_last(*factor);
        const Prober<Wide> prober{m_, lengths_, *factor};
        const double condition =
            factor->nullity < m_.rows ? std::pow(prober.weakest().condition(), 2) : 0;
        factor->error = condition * epsilon<double>;
        if (condition * level < 1) return has_true_null_vectors(prober) ? factor : std::nullopt;
      }
      if (mark_by_pivots(shift)) continue;
      if (factor) return std::nullopt;
      if ((shift *= shift_ratio) > negative_quotient<Scalar>()) throw Indefinite(name);
    }
  }

 private:
  bool analyze(SuiteSparse<Wide>& library) {
    return library.analyze(is_banded(m_), max_entries_, &analysis_.of_weight);
  }

  /// Of columns on which the constants are a null vector, the last in the order is dependent.
  bool mark_floating_parts() {
    SuiteSparse<Wide> library(m_, true);
    if (!analyze(library)) return false;
    ColumnSets sets(m_, epsilon<Scalar>);
    std::vector<bool> is_marked(m_.rows);
    for (auto j = library.order().rbegin(); j != library.order().rend(); ++j) {
      is_dependent_[*j] = sets.floats(*j) && !is_marked[sets.last_of_set(*j)];
      is_marked[sets.last_of_set(*j)] = true;
    }
    return true;
  }

  bool has_true_null_vectors(const Prober<Wide>& prober) {
    if (prober.factor.nullity == 0) return true;
    set_diagonal([&](Index j) { return diagonal_[j]; });
    const auto trial = prober.null_vector();
    const double longest = std::sqrt(*std::max_element(diagonal_.begin(), diagonal_.end()));
    return trial.b_x <= negative_quotient<Scalar>() * longest * trial.x;
  }

  template <class Function>
  void set_diagonal(const Function& entry) {
    const auto row = m_.columns.begin();
    for (Index j = 0; j < m_.rows; ++j) {
      m_.values[std::lower_bound(row + m_.offsets[j], row + m_.offsets[j + 1], j) - row] = entry(j);
    }
  }

  /// With the diagonal raised by the share `shift`.
  std::optional<Triangle> cholesky(double shift) {
    set_diagonal([&](Index j) {
      return diagonal_[j] * (1 + shift) + (is_dependent_[j] ? lengths_[j] * lengths_[j] : 0);
    });
    SuiteSparse<Wide> library(m_, true);
    is_indefinite_ = false;
    if (!analyze(library)) return std::nullopt;
    auto factor = library.cholesky();
    is_indefinite_ = library.met_negative_pivot();
    return factor;
  }

  /// Says whether it found a dependent column.
  bool mark_by_pivots(double shift) {
    const auto low = cholesky(shift), high = low ? cholesky(shift_ratio * shift) : std::nullopt;
    bool has_marked = false;
    for (Index i = 0; high && i < m_.rows; ++i) {
      const auto pivot = [i](const Triangle& t) { return std::norm(t.r.values[t.r.offsets[i]]); };
      if (pivot(*high) < std::sqrt(shift_ratio) * pivot(*low)) continue;
      has_marked = has_marked || !is_dependent_[low->order[i]];
      is_dependent_[low->order[i]] = true;
    }
    return has_marked;
  }

  /// Their rows keep only the diagonal entry, since the rest is rounding.
  void move_dependent_last(Triangle& factor) const {
    factor.nullity = std::count(is_dependent_.begin(), is_dependent_.end(), true);
    if (factor.nullity == 0) return;
    const auto old_order = factor.order;
    std::stable_partition(factor.order.begin(), factor.order.end(),
                          [&](std::int32_t j) { return !is_dependent_[j]; });
    std::vector<std::int32_t> places(m_.rows), old_places(m_.rows);
    for (std::int32_t i = 0; i < m_.rows; ++i)
      places[factor.order[i]] = old_places[old_order[i]] = i;
    CsrMatrix<Wide> r{m_.rows, m_.rows, {0}, {}, {}};
    for (const auto j : factor.order) {
      const Index first = factor.r.offsets[old_places[j]];
      const Index end = is_dependent_[j] ? first + 1 : factor.r.offsets[old_places[j] + 1];
      for (Index k = first; k < end; ++k) {
        r.columns.push_back(places[old_order[factor.r.columns[k]]]);
        r.values.push_back(factor.r.values[k]);
      }
      r.offsets.push_back(r.values.size());
    }
    factor.r = transpose(transpose(r));  // which sorts the rows
  }

  CsrMatrix<Wide> m_;
  std::vector<double> diagonal_;
  double max_entries_;
  Analysis& analysis_;
  std::vector<bool> is_dependent_;
  std::vector<double> lengths_;  ///< the roots of the diagonal; 1 for a zero
  double longest_row_ = 1;
  bool is_indefinite_ = false;  ///< the matrix that was last factored
};

}  // namespace

template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor_weight(const CsrMatrix<Scalar>& m,
                                                      double max_entries, std::any* analysis,
                                                      const char* name) {
  Analysis own;
  if (analysis != nullptr && !analysis->has_value()) *analysis = Analysis();
  auto& kept = analysis != nullptr ? *std::any_cast<Analysis>(analysis) : own;
  return narrowed<Scalar>(WeightFactorization<Scalar>(m, max_entries, kept).run(name));
}

template <class Scalar>
std::optional<TriangularFactor<Scalar>> factor_definite(const CsrMatrix<Scalar>& k,
                                                        double max_entries, std::any& analysis) {
  if (!analysis.has_value()) analysis = Analysis();
  auto& kept = *std::any_cast<Analysis>(&analysis);
  const auto wide = convert<Wide<Scalar>>(k);
  kept.require_pattern_of(wide);
  SuiteSparse<Wide<Scalar>> library(wide, true);
  if (!library.analyze(is_banded(wide), max_entries, &kept.of_weight)) return std::nullopt;
  auto found = library.cholesky();
  if (library.met_negative_pivot()) throw Indefinite("the shifted matrix");
  return narrowed<Scalar>(std::move(found));
}

GSVDS_INSTANTIATE_FUNCTION(factor_weight);
GSVDS_INSTANTIATE_FUNCTION(factor_definite);

}  // namespace gsvds::detail::cholmod
