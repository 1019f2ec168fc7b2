#include "gsvds/detail/null_space/implicit_deflation.hpp"

#include <cmath>
#include <vector>

#include "gsvds/detail/null_space/null_projector.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {
namespace {

/// A matrix with the null vectors of this one that lie where `sample` is not negligible. Its factor
/// is light if they are local, as those of empty or repeated columns are.
template <class Scalar>
CsrMatrix<Scalar> confined(const CsrMatrix<Scalar>& c, const std::vector<Scalar>& sample) {
  double negligible = 0;
  for (const Scalar entry : sample) negligible = std::max<double>(negligible, std::abs(entry));
  negligible *= std::pow(epsilon<Scalar>, 0.6);
  CsrMatrix<Scalar> part{0, c.cols, {0}, {}, {}};
  const auto add = [&](std::int32_t column, Scalar value) {
    part.columns.push_back(column);
    part.values.push_back(value);
  };
  const auto end_row = [&] {
    if (static_cast<Index>(part.values.size()) > part.offsets.back())
      part.offsets.push_back(part.values.size());
  };
  for (Index i = 0; i < c.rows; ++i, end_row()) {
    for (Index k = c.offsets[i]; k < c.offsets[i + 1]; ++k) {
      if (std::abs(sample[c.columns[k]]) > negligible) add(c.columns[k], c.values[k]);
    }
  }
  for (std::int32_t j = 0; j < c.cols; ++j, end_row()) {
    if (std::abs(sample[j]) <= negligible) add(j, 1);
  }
  part.rows = part.offsets.size() - 1;
  return part;
}

/// Rows of C that span all of them, each of unit length. They have the same null space, and a
/// factor of independent rows has shorter null vectors.
template <class Scalar>
CsrMatrix<Scalar> independent_rows(const CsrMatrix<Scalar>& c, const Toolbox<Scalar>& toolbox,
                                   SolveContext& context) {
  const auto flipped = transpose(c);
  const auto factor = toolbox.factor(flipped, factor_room<Scalar>(context));
  if (context.maximum(factor ? 0 : 1) > 0) return c;
  ++context.counts().factorizations;
  const auto lengths = column_lengths(flipped);
  CsrMatrix<Scalar> rows{c.rows - factor.value().nullity, c.cols, {0}, {}, {}};
  for (Index place = 0; place < rows.rows; ++place) {
    const Index i = factor->order[place];
    for (Index k = c.offsets[i]; k < c.offsets[i + 1]; ++k) {
      rows.columns.push_back(c.columns[k]);
      rows.values.push_back(c.values[k] / static_cast<Real<Scalar>>(lengths[i]));
    }
    rows.offsets.push_back(rows.values.size());
  }
  return rows;
}

/// The orthogonal projection off the null space of C.
template <class Scalar>  // NOLINTNEXTLINE(misc-no-recursion): once, with fewer rows
std::optional<Exclusion<Scalar>> exclude_null_space(CsrMatrix<Scalar> c, const Block<Scalar>& like,
                                                    const Toolbox<Scalar>& toolbox,
                                                    SolveContext& context) {
  const auto factor = factor_everywhere(c, HUGE_VAL, toolbox, context);
  if (!factor) return std::nullopt;
  Pair<Scalar> plain;
  plain.a = ScaledOperator<Scalar>::identity(like);
  ScaledOperator<Scalar>& b = plain.b;
  b.domain = b.range = like;
  if (is_worth_a_basis(*factor, plain.a)) {
    const Block<Scalar> basis = null_vectors(*factor, like);
    plain.left(context).orthonormalize_in_full(basis, 0);
    return Exclusion<Scalar>(basis, basis);
  }

  // There are no blocks with the rows of C, so C^H C stands in where it is applied.
  b.entries = std::make_shared<const CsrMatrix<Scalar>>(std::move(c));
  b.apply = toolbox.products(b.entries).apply_gram;
  const auto lengths = column_lengths(*b.entries);
  b.norm = std::pow(*std::max_element(lengths.begin(), lengths.end()), 2);
  const auto projector = NullProjector<Scalar>::of(plain, *factor, HUGE_VAL, toolbox, context);
  if (projector) return projector->on_the_right(factor->nullity);
  auto rows = independent_rows(*b.entries, toolbox, context);
  if (rows.rows == b.entries->rows) return std::nullopt;
  return exclude_null_space(std::move(rows), like, toolbox, context);
}

}  // namespace

template <class Scalar>
std::optional<Pair<Scalar>> deflate_implicitly(Pair<Scalar> pair, const Factor<Scalar>& factor,
                                               const Toolbox<Scalar>& toolbox,
                                               SolveContext& context) {
  const double basis = basis_size(factor, pair.a);
  const double most_entries = basis <= tuning::moderate_basis ? basis / dense_speed : HUGE_VAL;
  const auto projector = NullProjector<Scalar>::of(pair, factor, most_entries, toolbox, context);
  if (!projector) return std::nullopt;

  // Of a random null vector of B, the projection leaves only what A vanishes on too.
  const Block<Scalar> sample = pair.a.domain.create(1);
  sample.fill_random(context.next_seed());
  clear_rows(factor, sample, 0, sample.rows() - factor.nullity);
  factor.inverse(sample, sample);
  const double negligible = std::sqrt(epsilon<Scalar>) * finite(norms(sample))[0];
  projector->on_the_right(1).remove_from(sample);

  const auto accounts_for_sample = [&] {
    const Block<Scalar> rest = sample.clone();
    pair.common.remove_from(rest);
    return finite(norms(rest))[0] <= negligible;
  };
  for (bool is_confined = projector->iterates(); !accounts_for_sample(); is_confined = false) {
    // Centring keeps every null vector, and the sample tells if it has added one.
    const auto a = sparse_entries(pair.a.stored_part()), b = sparse_entries(pair.b.stored_part());
    if (!a || !b) return std::nullopt;
    auto both = stack_rows(*a, *b);
    if (is_confined) both = confined(both, entries_everywhere(sample));
    pair.common =
        exclude_null_space(std::move(both), sample, toolbox, context).value_or(Exclusion<Scalar>());
    if (!is_confined && !accounts_for_sample()) return std::nullopt;
  }
  const Index infinite = factor.nullity - pair.common.size();
  if (infinite < 0 || infinite > pair.a.range_dimension()) return std::nullopt;
  pair.null_space = projector->on_the_right(infinite);
  pair.null_image = projector->on_the_left(infinite);
  return pair;
}

GSVDS_INSTANTIATE_FUNCTION(deflate_implicitly);

}  // namespace gsvds::detail
