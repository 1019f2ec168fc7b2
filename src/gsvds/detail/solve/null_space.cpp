#include "gsvds/detail/solve/null_space.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
Block<Scalar> orthonormal(const Block<Scalar>& x, SolveContext& context) {
  return x.first(InnerProductSpace<Scalar>(x, nullptr, {}, context).orthonormalize(x, 0).size());
}

/// How long A N could be by rounding alone, for null vectors N of B: through the entries of A, and
/// through those of B, which move N.
template <class Scalar>
double largest_doubt(const Pair<Scalar>& pair, const Block<Scalar>& n, GramInverse<Scalar>& inverse,
                     SolveContext& context) {
  constexpr double roundings = 50;
  const auto longest = [](const Block<Scalar>& x) {
    const auto lengths = finite(norms(x));
    return *std::max_element(lengths.begin(), lengths.end());
  };
  if (!inverse.factor()) return roundings * epsilon<Scalar> * pair.a.norm * longest(n);

  // With random signs nothing cancels, so a product shows the size of its terms.
  const Block<Scalar> mixed = n.create(n.cols());
  mixed.map_columns(n, [](HostView<const Scalar> x, HostView<Scalar> y, Index first) {
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < y.rows; ++i)
        y(i, j) = random_real(0, i, first + j) < 0 ? -x(i, j) : x(i, j);
    }
  });
  const Block<Scalar> by_a = pair.a.range.create(n.cols()), by_b = pair.b.range.create(n.cols());
  pair.a.apply(mixed, by_a);
  pair.b.apply(mixed, by_b);
  const double terms_of_a = longest(by_a), terms_of_b = longest(by_b);

  // What A makes of the move that an error of unit size in B N calls for.
  const Block<Scalar> move = mixed.first(1), error = by_b.first(1), image = by_a.first(1);
  error.fill_random(context.next_seed());
  pair.b.apply_adjoint(error, move);
  inverse.apply(move, move);
  pair.a.apply(move, image);
  return roundings * epsilon<Scalar> * (terms_of_a + terms_of_b * longest(image) / longest(error));
}

}  // namespace

template <class Scalar>
Block<Scalar> NullSpace<Scalar>::basis_from(const Columns& given, const ScaledOperator<Scalar>& b,
                                            SolveContext& context) {
  if (given.empty()) return given;
  Columns basis = orthonormal(given.clone(), context);
  const Columns image = b.range.create(basis.cols());
  b.apply(basis, image);
  for (const double length : finite(norms(image))) {
    if (length > 0.1 * std::sqrt(epsilon<Scalar>) * b.norm) {
      throw InvalidInput(
          text("the null space given is not one: the operator takes a unit vector "
               "of it to ",
               length / b.norm, " of its own norm"));
    }
  }
  return basis;
}

template <class Scalar>
Block<Scalar> NullSpace<Scalar>::basis_from(GramInverse<Scalar>& inverse, const Pair<Scalar>& pair,
                                            const char* name, SolveContext& context) {
  const Index d = inverse.factor()->nullity, n = pair.a.domain.rows();
  if (d == 0) return {};
  const double needed = sizeof(Scalar) * d * (3.0 * n + pair.a.range.rows() + 12.0 * d);
  if (const double memory = context.memory(); needed > memory) {
    throw InvalidInput(text("the null space of ", name, " has dimension ", d,
                            "; deflating it needs ", format_bytes(needed), " of memory, and ",
                            format_bytes(memory), " is available"));
  }
  // The rows that complete the factor come last, and S^-1 takes their unit vectors to null vectors.
  Columns basis = pair.a.domain.create(d);
  inverse.columns_of_inverse_factor(n - d, basis);
  return basis;
}

// The basis is made orthonormal as A sees it, since any other norm would depend on the units of the
// columns.
template <class Scalar>
Pair<Scalar> NullSpace<Scalar>::deflate(Pair<Scalar> pair, const Columns& basis,
                                        GramInverse<Scalar>& inverse, SolveContext& context) {
  const Index d = basis.cols();
  if (d == 0) return pair;
  const Columns n = basis.clone(), dual = n.create(d), q = pair.a.range.create(d);
  InnerProductSpace<Scalar> by_a(n, pair.a.apply_gram, {}, context);
  const auto stays_whole = [&] {
    return static_cast<Index>(by_a.orthonormalize(n, 0).size()) == d;
  };
  bool is_independent = stays_whole();
  if (is_independent && inverse.factor()) {
    // The vectors can have been nearly parallel, and their differences are then far from null.
    pair.b.apply_gram(n, dual);
    inverse.apply(dual, dual);
    n.add(dual, -1);
    is_independent = stays_whole();
  }
  if (!is_independent || !(largest_doubt(pair, n, inverse, context) < 1)) {
    throw InvalidInput(
        "A and B have a common null space, so the pair has no well-defined values; remove the "
        "columns or directions on which both vanish");
  }
  // The products round, so one more pass makes Q orthonormal as it was computed.
  pair.a.apply(n, q);
  const auto t = Whitening<Scalar>::of(finite(inner(q, q))).transform;
  n.multiply_in_place(n, t);
  q.multiply_in_place(q, t);
  pair.a.apply_adjoint(q, dual);
  pair.null_space = {n, dual};
  pair.null_image = {q, q};
  return pair;
}

GSVDS_INSTANTIATE(struct NullSpace);

}  // namespace gsvds::detail
