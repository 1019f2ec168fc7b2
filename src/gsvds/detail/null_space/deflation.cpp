#include "gsvds/detail/null_space/deflation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "gsvds/detail/null_space/implicit_deflation.hpp"
#include "gsvds/detail/null_space/null_projector.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
Block<Scalar> orthonormal(const Block<Scalar>& x, SolveContext& context) {
  return x.first(InnerProductSpace<Scalar>(x, nullptr, {}, context).orthonormalize(x, 0).size());
}

constexpr int most_passes_to_sort = 3;

template <class Scalar>
double longest(const Block<Scalar>& x) {
  const auto lengths = finite(norms(x));
  return *std::max_element(lengths.begin(), lengths.end());
}

/// Adds estimates of the squared lengths of the columns of `weight` times the operator.
template <class Scalar>
void add_column_squares(const ScaledOperator<Scalar>& op, double weight,
                        std::vector<double>& squares, SolveContext& context) {
  constexpr Index probes = 4;  // one in 10,000 lengths then comes out ten times too short
  const Block<Scalar> random = op.range.create(probes), sums = op.domain.create(probes);
  random.fill_random(context.next_seed());
  op.apply_adjoint(random, sums);
  weight /= op.root_of_weight();
  const auto drawn = real_dots(random, random);
  const double share =
      weight * weight * random.rows() / std::accumulate(drawn.begin(), drawn.end(), 0.0);
  for (Index j = 0; j < probes; ++j) {
    const auto column = entries_everywhere(sums.columns(j, 1));
    for (Index i = 0; i < sums.rows(); ++i) squares[i] += share * std::pow(std::abs(column[i]), 2);
  }
}

/// What A makes of the move that an error of unit size in B x calls for; 0 without a factor.
template <class Scalar>
double typical_gain(const Pair<Scalar>& pair, const Factor<Scalar>* factor, SolveContext& context) {
  if (factor == nullptr) return 0;
  const Block<Scalar> error = pair.b.range.create(1), move = pair.a.domain.create(1);
  const Block<Scalar> image = pair.a.range.create(1);
  error.fill_random(context.next_seed());
  if (pair.b.weight) {
    // The error is in the product with the weight, and may lie beyond its range.
    pair.b.unweighted->apply_adjoint(error, move);
    factor->inverse_adjoint(move, move);
    clear_rows(*factor, move, move.rows() - factor->nullity, move.rows());
    factor->inverse(move, move);
  } else {
    pair.b.apply_adjoint(error, move);
    factor->inverse_gram(move, move);
  }
  pair.a.apply(move, image);
  return pair.b.root_of_weight() * range_norms(pair.a, image)[0] / longest(error);
}

/// A length in a weight that may be singular is known only to the root of the precision. This is
/// how many roundings of a unit vector's image that amounts to.
template <class Scalar>
double noise_of_weight(const ScaledOperator<Scalar>& a) {
  constexpr double share = 0.1;  // the thresholds multiply it by 12 and more
  return a.weight && !a.weight->is_definite ? share * a.norm / std::sqrt(epsilon<Scalar>) : 0;
}

/// For a null vector x of B, x^H metric x is the square of how long A x could be through one
/// rounding of the entries: of A, and of B, which moves x, with this `gain`.
template <class Scalar>
BlockMap<Scalar> rounding_metric(const Pair<Scalar>& pair, const Factor<Scalar>* factor,
                                 double gain, SolveContext& context) {
  const double noise = noise_of_weight(pair.a);
  if (factor == nullptr) {
    const auto square = static_cast<Real<Scalar>>(pair.a.norm * pair.a.norm + noise * noise);
    return [square](const auto& x, const auto& y) { y.add(x, square, 0); };
  }
  std::vector<double> squares(pair.a.domain.rows(), noise * noise);
  add_column_squares(pair.a, 1, squares, context);
  add_column_squares(pair.b, gain, squares, context);
  return [squares = std::move(squares)](const Block<Scalar>& x, const Block<Scalar>& y) {
    y.map_columns(x, [&](HostView<const Scalar> from, HostView<Scalar> to, Index /*first*/) {
      for (Index j = 0; j < to.cols; ++j) {
        for (Index i = 0; i < to.rows; ++i)
          to(i, j) = from(i, j) * static_cast<Real<Scalar>>(squares[i]);
      }
    });
  };
}

/// Null vectors from a factor can have been nearly parallel, and their differences are then far
/// from null.
template <class Scalar>
void make_null_again(const Pair<Scalar>& pair, const Factor<Scalar>* factor,
                     const Block<Scalar>& n) {
  if (factor == nullptr) return;
  const Block<Scalar> error = n.create(n.cols());
  pair.b.apply_gram(n, error);
  factor->inverse_gram(error, error);
  n.add(error, -1);
}

/// Sets the exclusions for the infinite values, unless A may vanish on part of the basis. That is
/// made orthonormal as A sees it, since any other norm would depend on the units of the columns.
template <class Scalar>
bool exclude_infinite(Pair<Scalar>& pair, const Block<Scalar>& basis,
                      const BlockMap<Scalar>& metric, const Factor<Scalar>* factor,
                      SolveContext& context) {
  const Index d = basis.cols();
  if (d == 0) return true;
  const Block<Scalar> n = basis.clone(), dual = n.create(d);
  InnerProductSpace<Scalar> by_a(n, pair.a.apply_gram, {}, context);
  const auto stays_whole = [&] {
    return static_cast<Index>(by_a.orthonormalize(n, 0).size()) == d;
  };
  if (d > pair.a.range_dimension() || !stays_whole()) return false;
  make_null_again(pair, factor, n);
  if (!stays_whole()) return false;
  metric(n, dual);
  for (const double square : real_dots(n, dual)) {
    if (!(error_analysis::common_roundings * epsilon<Scalar> * std::sqrt(std::abs(square)) < 1))
      return false;
  }

  // The products round, so one more pass makes Q orthonormal as it was computed.
  const Block<Scalar> q = pair.a.range.create(d);
  pair.a.apply(n, q);
  auto left = pair.left(context);
  const auto t = CholeskyQr<Scalar>::of(finite(inner(q, left.apply_metric(q)))).transform;
  n.multiply_in_place(n, t);
  q.multiply_in_place(q, t);
  pair.a.apply_adjoint(q, dual);
  pair.null_space = {n, dual};
  pair.null_image = {q, left.apply_metric(q)};
  return true;
}

/// Recombines null vectors of B so that those with the longest images under A come first, and
/// gives those lengths in the metric. The ones left out are zero.
template <class Scalar>
std::vector<double> sort_by_image(const Pair<Scalar>& pair, const Block<Scalar>& n,
                                  const BlockMap<Scalar>& metric, const Factor<Scalar>* factor,
                                  SolveContext& context) {
  InnerProductSpace<Scalar> by_rounding(n, metric, {}, context);
  const Block<Scalar> given = n.clone();
  const auto origins = by_rounding.orthonormalize(n, 0);
  const Block<Scalar> seen = n.first(origins.size()), unseen = n.from(origins.size());
  // Where the metric vanishes, the columns of both A and B are empty.
  for (Index j = 0, next = 0; j < n.cols(); ++j) {
    if (std::binary_search(origins.begin(), origins.end(), j)) continue;
    unseen.columns(next++, 1).assign(given.columns(j, 1));
  }
  if (seen.empty()) return {};
  if (!unseen.empty()) by_rounding.project_out(seen, unseen);
  make_null_again(pair, factor, seen);

  const Block<Scalar> image = pair.a.range.create(seen.cols());
  pair.a.apply(seen, image);
  auto left = pair.left(context);
  Block<Scalar> q = image.clone();
  q = q.first(left.orthonormalize(q, 0).size());
  if (q.empty()) return {};
  const auto svd = Lapack<Scalar>::svd(finite(inner(q, left.apply_metric(image))));
  seen.multiply_in_place(seen, svd.right);
  return svd.values;
}

template <class Scalar>
Index count_above(const std::vector<double>& images, double level) {
  return std::count_if(images.begin(), images.end(),
                       [&](double image) { return image > level * epsilon<Scalar>; });
}

/// The dimension of the null space of [A; B], or -1 if no light factor shows it.
template <class Scalar>
Index stacked_nullity(const Pair<Scalar>& pair, const Toolbox<Scalar>& toolbox,
                      SolveContext& context) {
  const auto a = sparse_entries(pair.a), b = sparse_entries(pair.b);
  if (!a || !b) return -1;
  const auto both = stack_rows(*a, *b, std::ldexp(1.0, std::ilogb(pair.a.norm / pair.b.norm)));
  const double room = tuning::heavy_fill * (both.values.size() + both.cols);
  const auto factor = factor_everywhere(both, room, toolbox, context);
  return factor ? factor->nullity : -1;
}

/// Overwrites the basis. A `factor` comes with its `toolbox`, and both may be null.
template <class Scalar>
Pair<Scalar> deflate(Pair<Scalar> pair, const Block<Scalar>& basis, const Factor<Scalar>* factor,
                     const Toolbox<Scalar>* toolbox, SolveContext& context) {
  const double gain = typical_gain(pair, factor, context);
  const auto metric = rounding_metric(pair, factor, gain, context);
  if (exclude_infinite(pair, basis, metric, factor, context)) return pair;

  std::vector<double> images;
  Index infinite = 0;
  bool is_doubtful = true;
  const double clear_level = 1 / std::sqrt(epsilon<Scalar>);
  // A short image may be only the error of a null vector, which each pass makes smaller.
  for (int pass = 0; pass < most_passes_to_sort && is_doubtful; ++pass) {
    context.expect_triplets(basis.cols());  // a pass costs as much
    images = sort_by_image(pair, basis, metric, factor, context);
    infinite = count_above<Scalar>(
        images, error_analysis::common_clearance * error_analysis::common_roundings);
    is_doubtful = factor != nullptr && count_above<Scalar>(images, clear_level) < infinite;
  }
  // A large gain excuses an image of any direction, but can only cause those of a few.
  const double even = pair.a.norm / pair.b.norm;
  const bool leans_on_gain =
      !pair.b.weight && gain > even && infinite < basis.cols() &&
      count_above<Scalar>(
          sort_by_image(pair, basis.from(infinite).clone(),
                        rounding_metric(pair, factor, even, context), factor, context),
          error_analysis::common_clearance * error_analysis::common_roundings) > 0;
  const Index nullity =
      is_doubtful || leans_on_gain ? stacked_nullity(pair, *toolbox, context) : -1;
  if (nullity >= 0) {
    infinite = std::max(infinite, basis.cols() - nullity);
  } else if (leans_on_gain) {
    infinite = count_above<Scalar>(images, error_analysis::unchecked_roundings);
  }

  const Block<Scalar> common = orthonormal(basis.from(infinite).clone(), context);
  if (infinite + common.cols() < basis.cols() || common.cols() < nullity ||
      !exclude_infinite(pair, basis.first(infinite), metric, factor, context)) {
    throw BeyondRoute(
        "A and B nearly have a common null space, which rounding errors keep from being told from "
        "the rest; use double precision, or remove the directions on which both nearly vanish");
  }
  pair.common = {common, common};
  return pair;
}

}  // namespace

template <class Scalar>
Block<Scalar> Deflation<Scalar>::basis_from(const Columns& given, const ScaledOperator<Scalar>& b,
                                            SolveContext& context) {
  if (given.empty()) return given;
  Columns basis = orthonormal(given.clone(), context);
  for (const double length : relative_images(b, basis)) {
    if (length > 0.1 * std::sqrt(epsilon<Scalar>)) {
      throw InvalidInput(
          text("the null space given is not one: the operator takes a unit vector "
               "of it to ",
               length, " of its own norm"));
    }
  }
  return basis;
}

template <class Scalar>
Pair<Scalar> Deflation<Scalar>::by_basis(const Pair<Scalar>& pair, const Columns& basis,
                                         SolveContext& context) {
  // Solves with M go on using the basis as it is.
  return basis.empty() ? pair : deflate<Scalar>(pair, basis.clone(), nullptr, nullptr, context);
}

template <class Scalar>
Pair<Scalar> Deflation<Scalar>::by_factor(const Pair<Scalar>& pair, const Factor<Scalar>& factor,
                                          const Toolbox<Scalar>& toolbox, const char* name,
                                          SolveContext& context) {
  const Index d = factor.nullity, n = pair.a.domain.rows();
  if (d == 0) return pair;
  if (!is_worth_a_basis(factor, pair.a)) {
    if (auto deflated = deflate_implicitly(pair, factor, toolbox, context)) return *deflated;
  }
  context.expect_triplets(d / 2);  // which cost about what a basis does
  const double needed = sizeof(Scalar) * d * (5.0 * n + 2.0 * pair.a.range.rows() + 12.0 * d);
  if (const double memory = context.memory(); needed > memory) {
    throw InvalidInput(text("the null space of ", name, " has dimension ", d,
                            ", and neither iteration nor a factor of both matrices could take it "
                            "out; a basis of it needs ",
                            format_bytes(needed), " of memory, and ", format_bytes(memory),
                            " is available"));
  }
  Factor<Scalar> counted = factor;
  counted.inverse_gram = [&](const Columns& x, const Columns& y) {
    context.counts().gram_solves += x.cols();
    factor.inverse_gram(x, y);
  };
  return deflate(pair, null_vectors(factor, pair.a.domain), &counted, &toolbox, context);
}

GSVDS_INSTANTIATE(struct Deflation);

}  // namespace gsvds::detail
