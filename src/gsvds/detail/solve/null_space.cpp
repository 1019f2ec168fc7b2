#include "gsvds/detail/solve/null_space.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
Block<Scalar> orthonormal(const Block<Scalar>& x, SolveContext& context) {
  return x.first(InnerProductSpace<Scalar>(x, nullptr, {}, context).orthonormalize(x, 0).size());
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
  basis = orthonormal(basis, context);

  // Those can be nearly parallel, and their differences then far from null. One correction mends
  // it.
  const Columns error = basis.create(basis.cols());
  pair.b.apply_gram(basis, error);
  inverse.apply(error, error);
  project_out(basis, error);
  basis.add(error, -1);
  return orthonormal(basis, context);
}

template <class Scalar>
Pair<Scalar> NullSpace<Scalar>::deflate(Pair<Scalar> pair, const Columns& basis, double uncertainty,
                                        SolveContext& context) {
  const Index d = basis.cols();
  if (d == 0) return pair;
  const Columns image = pair.a.range.create(d);
  pair.a.apply(basis, image);
  const Columns q = orthonormal(image.clone(), context);
  const auto svd = q.cols() == d ? Lapack<Scalar>::svd(finite(inner(q, image))) : Svd<Scalar>{};
  if (q.cols() < d || svd.values.back() <= uncertainty * pair.a.norm) {
    throw InvalidInput(
        "A and B have a common null space, so the pair has no well-defined values; remove the "
        "columns or directions on which both vanish");
  }
  const Columns dual = basis.create(d);  // A^H Q (Q^H A N)^-H
  pair.a.apply_adjoint(q, dual);
  dual.multiply_in_place(dual, svd.left * tabulate<Scalar>(d, d, [&](Index i, Index j) {
                                 return conjugate(svd.right(j, i)) /
                                        static_cast<Real<Scalar>>(svd.values[i]);
                               }));

  pair.null_space = {basis, dual};
  pair.null_image = {q, q};
  return pair;
}

GSVDS_INSTANTIATE(struct NullSpace);

}  // namespace gsvds::detail
