#include "gsvds/detail/solve/infinite_values.hpp"

#include <cmath>
#include <vector>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
Triplets<Scalar> with_room(const Pair<Scalar>& pair, Index count, double value,
                           const SolveContext& context) {
  constexpr double copies = 4;  // with the projections, and the result that they join
  const double rows = pair.a.range.rows() + pair.a.domain.rows();
  const double needed =
      copies * sizeof(Scalar) * count * (rows / pair.a.domain.storage().processes() + count);
  if (const double memory = context.memory(); needed > memory) {
    throw InvalidInput(text("the result is too large: ", count, value > 0 ? " infinite" : " zero",
                            " values need ", format_bytes(needed), " of memory, and ",
                            format_bytes(memory), " is available"));
  }
  return {std::vector<double>(count, value), pair.a.range.create(count),
          pair.a.domain.create(count)};
}

}  // namespace

template <class Scalar>
void fill_with_null_vectors(const Pair<Scalar>& pair, InnerProductSpace<Scalar> space,
                            const Block<Scalar>& w, SolveContext& context) {
  const Block<Scalar> rest = w.create(w.cols());
  w.fill_random(context.next_seed());
  for (int pass = 0; pass < null_projections; ++pass) {
    pair.common.remove_from(w);
    rest.assign(w);
    pair.null_space.remove_from(rest);
    w.add(rest, -1);
    pair.common.remove_from(w);
    space.orthonormalize_in_full(w, 0);
  }
}

template <class Scalar>
Triplets<Scalar> infinite_triplets(const Pair<Scalar>& pair, Index count, SolveContext& context) {
  if (count == 0) return {};
  auto t = with_room(pair, count, HUGE_VAL, context);
  fill_with_null_vectors(pair, {t.w, pair.a.apply_gram, {}, context}, t.w, context);
  // The products round, so one more pass makes U orthonormal as it was computed.
  pair.a.apply(t.w, t.u);
  const auto qr = CholeskyQr<Scalar>::of(finite(inner(t.u, pair.left(context).apply_metric(t.u))));
  t.u.multiply_in_place(t.u, qr.transform);
  t.w.multiply_in_place(t.w, qr.transform);
  return t;
}

template <class Scalar>
Triplets<Scalar> zeros_beyond_the_rows(const Pair<Scalar>& pair, const Triplets<Scalar>& finite,
                                       SolveContext& context) {
  auto right = pair.right(context);
  const Index count = right.dimension() - finite.size();
  if (count <= 0) return {};
  const auto all = joined(finite, with_room(pair, count, 0, context));
  right.complete(all.w, finite.size());
  auto zeros = all.columns(finite.size(), count);
  if (finite.size() > 0) {
    // They have inherited the errors of the others, which A magnifies. Taking those out must leave
    // them orthogonal.
    const double largest_share = std::pow(epsilon<Scalar>, 2.0 / 3);
    pair.a.apply(zeros.w, zeros.u);
    const auto images = inner(finite.u, pair.left(context).apply_metric(zeros.u));
    zeros.w.multiply(finite.w,
                     tabulate<Scalar>(finite.size(), count,
                                      [&](Index i, Index j) {
                                        const auto sigma =
                                            static_cast<Real<Scalar>>(finite.sigma[i]);
                                        return std::abs(images(i, j)) < largest_share * sigma
                                                   ? -images(i, j) / sigma
                                                   : Scalar{0};
                                      }),
                     1);
  }
  zeros.u.set_zero();
  return zeros;
}

GSVDS_INSTANTIATE_FUNCTION(fill_with_null_vectors);
GSVDS_INSTANTIATE_FUNCTION(infinite_triplets);
GSVDS_INSTANTIATE_FUNCTION(zeros_beyond_the_rows);

}  // namespace gsvds::detail
