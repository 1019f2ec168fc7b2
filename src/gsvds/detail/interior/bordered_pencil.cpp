#include "gsvds/detail/interior/bordered_pencil.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/dense/householder.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {
namespace {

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

/// Those among the columns that this process owns.
template <class Scalar>
std::vector<Index> own_pins(const Pair<Scalar>& pair, const PencilShare<Scalar>& share) {
  auto [lengths, of_b] = share.parts().squares;
  for (std::size_t j = 0; j < lengths.size(); ++j) lengths[j] = real_root(lengths[j] + of_b[j]);
  const Block<Scalar> marks = pair.a.domain.create(1);
  const auto mark = [&](const std::vector<Index>& rows) {
    marks.map_columns(marks,
                      [&](HostView<const Scalar> /*x*/, HostView<Scalar> y, Index /*first*/) {
                        for (Index j = 0; j < y.cols; ++j) {
                          std::fill_n(&y(0, j), y.rows, 0);
                          for (const Index i : rows) y(i, j) = 1;
                        }
                      });
  };
  mark(indices(marks.rows()));
  share.scale_rows(marks, lengths);
  std::vector<double> units;
  for (const Scalar length : entries_everywhere(marks))
    units.push_back(std::pow(std::real(length), 2));
  mark(pins_of(pair.common, pair.a.domain, std::move(units)));

  const auto is_pin = share.own_entries(marks);
  std::vector<Index> own;
  for (const Index j : indices(is_pin.size())) {
    if (is_pin[j] != 0) own.push_back(j);
  }
  return own;
}

}  // namespace

template <class Scalar>
auto BorderedPencil<Scalar>::of(const Pair<Scalar>& pair, Unsquared unsquared, Holding holding,
                                SolveContext& context) -> std::optional<BorderedPencil> {
  auto share = PencilShare<Scalar>::of(&pair.a, pair.b, unsquared, holding, context);
  if (!share) return std::nullopt;
  const auto& parts = share->parts();
  const Index n = pair.a.domain.rows();
  const double d = pair.common.size();
  BorderedPencil pencil;
  pencil.unsquared_ = unsquared;
  pencil.without_border_of_b_ =
      n + share->total(parts.of_a.rows - parts.columns - parts.border_of_b);
  pencil.has_common_null_space_ = d > 0;
  pencil.is_pinned_ = d > 0 && n * d * d <= tuning::most_work_for_pins;
  if (pencil.is_pinned_) {
    pencil.lowered_ = own_pins(pair, *share);
  } else if (d > 0) {
    pencil.lowered_ = indices(share->own_columns());
  }
  pencil.share_ = std::move(*share);
  return pencil;
}

template <class Scalar>
double BorderedPencil<Scalar>::roundings() const {
  return has_common_null_space_ && !is_pinned_ ? error_analysis::regularizing_roundings : 1;
}

template <class Scalar>
auto BorderedPencil<Scalar>::values(double shift) const -> std::vector<Precise> {
  const auto& [of_a, of_b, squares, n, border_of_b] = share_.parts();
  const Index order = of_a.rows;
  std::vector<Precise> all(of_b.size());
  for (Index k = 0; k < of_a.offsets[n]; ++k) {
    all[k] =
        of_a.columns[k] < n ? of_a.values[k] / shift - shift * of_b[k] : of_a.values[k] + of_b[k];
  }
  for (Index j = n; j < order; ++j) {
    all[of_a.offsets[j]] = j < order - border_of_b ? -shift : 1 / shift;
  }
  for (const Index j : lowered_) {
    const double a = squares[0][j], b = squares[1][j];
    const double size =
        (unsquared_.a ? std::sqrt(a) : a / shift) + (unsquared_.b ? std::sqrt(b) : b * shift);
    const double least = error_analysis::regularizing_roundings * epsilon<double> * size +
                         std::pow(null_roundings * epsilon<Scalar>, 2) * (a / shift + b * shift);
    all[of_a.offsets[j]] -= size == 0 ? 1 : is_pinned_ ? 2 * size : least;
  }
  return all;
}

GSVDS_INSTANTIATE(class BorderedPencil);

}  // namespace gsvds::detail
