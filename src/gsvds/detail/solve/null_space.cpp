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
  basis.map_columns(basis, [&](HostView<const Scalar> /*x*/, HostView<Scalar> y, Index first) {
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < n; ++i) y(i, j) = i == n - d + first + j ? 1 : 0;
    }
  });
  inverse.solves().inverse(basis, basis);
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
NullSpace<Scalar>::NullSpace(const Pair<Scalar>& pair, const Columns& basis, double uncertainty,
                             SolveContext& context)
    : deflated_(pair) {
  const Index d = basis.cols();
  if (d == 0) return;
  const Columns image = pair.a.range.create(d);
  pair.a.apply(basis, image);
  const Columns q = orthonormal(image.clone(), context);
  const auto svd = q.cols() == d ? Lapack<Scalar>::svd(finite(inner(q, image))) : Svd<Scalar>{};
  if (q.cols() < d || svd.values.back() <= uncertainty * pair.a.norm) {
    throw InvalidInput(
        "A and B have a common null space, so the pair has no well-defined values; remove the "
        "columns or directions on which both vanish");
  }
  coupling_ = basis.create(d);
  pair.a.apply_adjoint(q, coupling_);
  coupling_.multiply_in_place(coupling_, svd.left * tabulate<Scalar>(d, d, [&](Index i, Index j) {
                                           return conjugate(svd.right(j, i)) /
                                                  static_cast<Real<Scalar>>(svd.values[i]);
                                         }));

  deflated_.null_space = basis;
  deflated_.null_image = q;
  auto& a = deflated_.a;
  a.entries = nullptr;
  a.has_sparse_kernels = false;
  // Left vectors stay orthogonal to Q, so the adjoint needs no projection.
  a.apply = [apply = pair.a.apply, q](const Columns& x, const Columns& y) {
    apply(x, y);
    project_out(q, y);
  };
  a.apply_gram = gram_of(a.apply, a.apply_adjoint, a.range);
}

template <class Scalar>
void NullSpace<Scalar>::restore(const Columns& w) const {
  if (!coupling_.empty()) w.multiply(deflated_.null_space, -inner(coupling_, w), 1);
}

GSVDS_INSTANTIATE(class NullSpace);

}  // namespace gsvds::detail
