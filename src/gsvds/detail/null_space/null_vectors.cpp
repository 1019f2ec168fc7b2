#include "gsvds/detail/null_space/null_vectors.hpp"

#include <algorithm>
#include <cmath>

#include "gsvds/detail/backend/distributed_tools.hpp"
#include "gsvds/detail/dense/householder.hpp"
#include "gsvds/detail/problem/inner_product_space.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// Takes a random Z to a null vector beside `known`, if there is one. A solve with M Z gives back
/// all of Z but its null part. A null vector is one of which it gives back nothing, which does not
/// depend on the units of the columns.
template <class Scalar>
bool settle_in_null_space(const ScaledOperator<Scalar>& b, const Block<Scalar>& known,
                          const ConjugateGradients<Scalar>& gradients, const Block<Scalar>& z) {
  constexpr int most_passes = 5;  // each gains half the digits, less those that B's condition takes
  const double nothing = std::pow(epsilon<Scalar>, 0.25);
  const auto work = z.create(4), regular = work.from(3);
  for (int pass = 0; pass < most_passes; ++pass) {
    for (int again = 0; again < 2; ++again) project_out(known, z);
    const double length = finite(norms(z))[0];
    if (length == 0) return false;
    z.scale(static_cast<Real<Scalar>>(1 / length));

    const double image = relative_images(b, z)[0];
    const bool is_annihilated = image <= null_roundings * epsilon<Scalar>;
    // The rounding errors of a product with a weight lie partly beyond its range.
    const double noise = b.weight ? epsilon<Scalar> / image : 0;
    b.apply_gram(z, regular);
    if (!gradients.to(std::max(noise, std::sqrt(epsilon<Scalar>)))
             .solve(regular, regular, tuning::most_solver_steps, work.first(3))) {
      return is_annihilated && b.weight;
    }
    z.add(regular, -1);
    if (is_annihilated && norms(regular)[0] <= nothing) return true;
  }
  return false;
}

}  // namespace

template <class Scalar>
Block<Scalar> NullVectors<Scalar>::constants(const ScaledOperator<Scalar>& b,
                                             SolveContext& context) {
  const auto rows = b.local_rows();
  const auto parts = rows ? rows->tools->floating_parts(*rows) : FloatingParts{};
  if (parts.count == 0) return {};

  constexpr double blocks = 5;  // that deflation keeps
  const double d = parts.count, my_rows = context.maximum(parts.part_of.size());
  const double needed = sizeof(Scalar) * blocks * d * (my_rows + d);
  if (const double memory = context.memory(); needed > memory) {
    throw BeyondRoute(text("the null space of ", b.name, " has dimension ", parts.count,
                           " or more; deflating it without a factor needs ", format_bytes(needed),
                           " of memory, and ", format_bytes(memory), " is available"));
  }
  Columns basis = b.domain.create(parts.count);
  basis.map_rows(basis, [&](HostView<const Scalar> /*x*/, HostView<Scalar> y) {
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < y.rows; ++i) y(i, j) = parts.part_of[i] == j ? 1 : 0;
    }
  });
  const auto lengths = norms(basis);
  basis.scale(weights<Scalar>(parts.count, [&](Index j) { return 1 / lengths[j]; }));
  return basis;
}

template <class Scalar>
Block<Scalar> NullVectors<Scalar>::by_iteration(const ScaledOperator<Scalar>& b,
                                                const Columns& known,
                                                const BlockMap<Scalar>& preconditioner,
                                                SolveContext& context) {
  const auto too_large = [&] {
    return BeyondRoute(text(b.name, " has a null space of dimension above ",
                            known.cols() + tuning::most_null_vectors_by_iteration,
                            ", which takes a factor to find; ",
                            "choose the Gram solver auto or cholmod, or give a basis of it"));
  };
  if (b.domain.rows() - b.range.rows() > known.cols() + tuning::most_null_vectors_by_iteration)
    throw too_large();

  const ConjugateGradients<Scalar> gradients(b.apply_gram, preconditioner, known,
                                             std::sqrt(epsilon<Scalar>), context);
  InnerProductSpace<Scalar> space(b.domain, nullptr, {}, context);
  Columns basis = known;
  for (const Columns z = b.domain.create(1); basis.cols() < b.domain.rows();) {
    z.fill_random(context.next_seed());
    if (!settle_in_null_space(b, basis, gradients, z)) break;
    if (basis.cols() == known.cols() + tuning::most_null_vectors_by_iteration) throw too_large();
    const Columns wider = b.domain.create(basis.cols() + 1);
    wider.first(basis.cols()).assign(basis);
    wider.from(basis.cols()).assign(z);
    space.orthonormalize(wider, basis.cols());
    basis = wider;
  }
  return basis;
}

GSVDS_INSTANTIATE(struct NullVectors);

}  // namespace gsvds::detail
