#include "gsvds/detail/interior/bordered_pencil.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/dense/householder.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {
namespace {

/// A dense matrix with many rows is squared by BLAS. Nothing if a weight fills it too much.
template <class Precise, class Scalar>
std::optional<PencilTerm<Scalar, Precise>> term_of(const ScaledOperator<Scalar>& op,
                                                   bool is_unsquared, double most_entries) {
  using Term = PencilTerm<Scalar, Precise>;
  const Index n = op.domain.rows();
  if (op.weight) {
    std::optional gram = hermitian_part(convert<Precise>(*sparse_entries(*op.weight)));
    if (!op.is_weight()) {
      const auto a = convert<Precise>(*sparse_entries(*op.unweighted));
      gram = sparse_product(*gram, a, most_entries);
      if (gram) gram = sparse_product(adjoint(a), *gram, most_entries);
    }
    return gram ? std::optional(Term(std::move(*gram))) : std::nullopt;
  }
  if (!op.dense || is_unsquared || Term::has_small_border(op.range.rows(), n)) {
    return Term(sparse_entries(op), is_unsquared);
  }
  const auto& stored = op.dense.stored;
  const auto precise = tabulate<Precise>(stored.rows, stored.cols, stored);
  DenseMatrix<Precise> gram(n, n);
  Lapack<Precise>::herk(view_of(precise), view_of(gram),
                        op.dense.is_adjoint ? Form::Plain : Form::Adjoint);
  return Term(*to_sparse(DenseEntries<Precise>{view_of(gram), false, nullptr}));
}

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
  auto a = term_of<Precise>(pair.a, unsquared.a, most_entries);
  auto b = term_of<Precise>(pair.b, unsquared.b, most_entries);
  if (!a || !b) return std::nullopt;
  auto parts = PencilParts<Precise>::template of<Scalar>({std::move(*a), std::move(*b)}, n, false,
                                                         most_entries);
  if (!parts) return std::nullopt;
  BorderedPencil pencil;
  pencil.unsquared_ = unsquared;
  pencil.has_common_null_space_ = pair.common.size() > 0;
  if (const double d = pair.common.size(); d > 0 && n * d * d <= tuning::most_work_for_pins) {
    auto squares = parts->squares[0];
    for (Index j = 0; j < n; ++j) squares[j] += parts->squares[1][j];
    pencil.pins_ = pins_of(pair.common, pair.a.domain, std::move(squares));
  }
  pencil.parts_ = std::move(*parts);
  return pencil;
}

template <class Scalar>
double BorderedPencil<Scalar>::roundings() const {
  return has_common_null_space_ && pins_.empty() ? error_analysis::regularizing_roundings : 1;
}

template <class Scalar>
auto BorderedPencil<Scalar>::values(double shift) const -> std::vector<Precise> {
  const auto& [of_a, of_b, squares, n, border_of_b] = parts_;
  std::vector<Precise> all(of_b.size());
  for (Index k = 0; k < of_a.offsets[n]; ++k) {
    all[k] =
        of_a.columns[k] < n ? of_a.values[k] / shift - shift * of_b[k] : of_a.values[k] + of_b[k];
  }
  for (Index j = n; j < order(); ++j) {
    all[of_a.offsets[j]] = j < order() - border_of_b ? -shift : 1 / shift;
  }
  if (!has_common_null_space_) return all;

  for (const Index j : pins_.empty() ? indices(n) : pins_) {
    const double a = squares[0][j], b = squares[1][j];
    const double size =
        (unsquared_.a ? std::sqrt(a) : a / shift) + (unsquared_.b ? std::sqrt(b) : b * shift);
    const double least = error_analysis::regularizing_roundings * epsilon<double> * size +
                         std::pow(null_roundings * epsilon<Scalar>, 2) * (a / shift + b * shift);
    all[of_a.offsets[j]] -= size == 0 ? 1 : pins_.empty() ? least : 2 * size;
  }
  return all;
}

GSVDS_INSTANTIATE(class BorderedPencil);

}  // namespace gsvds::detail
