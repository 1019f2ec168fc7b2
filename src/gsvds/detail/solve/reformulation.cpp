#include "gsvds/detail/solve/reformulation.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/centering.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/problem/conjugate_gradients.hpp"
#include "gsvds/detail/problem/operator_probe.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

/// Null if it has none. The check of the indices comes before anything relies on them.
template <class Scalar>
Entries<Scalar> checked_entries(Operand<Scalar> operand) {
  Entries<Scalar> entries = operand.dense     ? to_sparse(operand.dense)
                            : operand.entries ? operand.entries()
                                              : nullptr;
  operand.dense = {};
  operand.entries = [entries] { return entries; };
  StoredForm<Scalar>::of(operand, operand.name, true);
  return entries;
}

/// A^H N, without a weight.
template <class Scalar>
Operand<Scalar> adjoint_of(const Operand<Scalar>& a) {
  const auto& n = a.weight;
  if (a.is_identity) return n ? *n : a;
  Operand<Scalar> flipped;
  flipped.domain = a.range;
  flipped.range = a.domain;
  flipped.apply = n ? in_turn(n->apply, a.apply_adjoint, a.range) : a.apply_adjoint;
  flipped.apply_adjoint = n ? in_turn(a.apply, n->apply, a.range) : a.apply;
  flipped.is_matrix = a.is_matrix && (!n || n->is_matrix);
  flipped.object = a.object;
  if (!n) {
    flipped.dense = {a.dense.stored, !a.dense.is_adjoint, a.dense.owner};
    flipped.is_dense = a.is_dense;
  }
  if (flipped.dense || (!a.entries && !a.dense)) return flipped;
  flipped.entries = [a]() -> Entries<Scalar> {
    const auto entries = checked_entries(a),
               weight = a.weight ? checked_entries(*a.weight) : nullptr;
    if (!entries || (a.weight && !weight)) return nullptr;
    auto product = adjoint(*entries);
    if (weight) product = sparse_product(product, *weight).value();
    return std::make_shared<CsrMatrix<Scalar>>(std::move(product));
  };
  return flipped;
}

template <class Scalar>
Block<Scalar> image_of(const Operand<Scalar>& op, const Block<Scalar>& x) {
  if (op.is_identity) return x.clone();
  Block<Scalar> image = op.range.create(x.cols());
  op.apply(x, image);
  return image;
}

/// The triplet (sigma, u, w) of A is (sigma, M w, u) of A^H N, with the weights M^-1 and N.
template <class Scalar>
Reformulation<Scalar> by_adjoint(Request<Scalar> request) {
  using Kind = typename Reformulation<Scalar>::Kind;
  request.a = with_centered_products(request.a);
  const auto& inverse = request.right_weight_inverse;
  Request<Scalar> flipped = request;
  flipped.default_tolerance = tolerance_of(request);
  flipped.options.hermitian = flipped.options.include_infinite = false;
  if (inverse) flipped.options.rank_tolerance = 0;  // its right weight is N
  flipped.stands_in = true;
  flipped.a = adjoint_of(request.a);
  flipped.a.weight = inverse;
  flipped.b = Operand<Scalar>::identity(request.a.range);
  flipped.b.weight = request.a.weight;
  flipped.right_weight_inverse = nullptr;
  flipped.a_inverse = nullptr;
  if (request.a_inverse && !request.a.weight) {
    flipped.a_inverse = std::make_shared<Operand<Scalar>>(adjoint_of(*request.a_inverse));
  }
  if (!request.start.empty()) flipped.start = image_of(request.a, request.start);

  const auto restore = [a = request.a, inverse,
                        which = request.options.which](Answer<Scalar>& answer) {
    Summary& summary = answer.summary;
    std::swap(answer.u, answer.w);
    if (which == Which::Smallest) {
      summary.zero_values += answer.w.rows() - answer.u.rows() + summary.common_null_dimension;
    }
    if (!inverse) return;
    answer.w = image_of(*inverse, answer.w);
    summary.counts.b =
        std::exchange(summary.counts.left_weight, summary.counts.b) + answer.w.cols();
    summary.infinite_values = 0;
    if (std::exchange(summary.common_null_dimension, 0) == 0) return;
    // N is singular, and U lacks its parts in that null space.
    const auto has_image = [&](Index j) { return answer.sigma[j] > 0 ? 1 : 0; };
    const Index k = answer.u.cols();
    answer.u.add(
        image_of(a, answer.w),
        weights<Scalar>(k, [&](Index j) { return has_image(j) ? 1 / answer.sigma[j] : 0; }),
        weights<Scalar>(k, [&](Index j) { return 1 - has_image(j); }));
    summary.counts.a += k;
  };
  return {inverse ? Kind::Dual : Kind::Adjoint, std::move(flipped), restore};
}

void to_eigenvalues(std::vector<double>& values) {
  for (double& value : values) value = std::pow(value, -2);
}

/// The eigenpair (lambda, u) of a definite A is the triplet (lambda^-1/2, u, u lambda^-1/2) of the
/// identity with the right weight A. A null vector of A gives an infinite value.
template <class Scalar>
Reformulation<Scalar> by_weight(const Request<Scalar>& request) {
  Request<Scalar> inverse = request;
  inverse.options.which = Which::Largest;
  inverse.options.hermitian = false;
  inverse.stands_in = true;
  if (const auto& monitor = request.options.monitor) {
    inverse.options.monitor = [monitor](Progress step) {
      to_eigenvalues(step.values);
      return monitor(step);
    };
  }
  if (const auto& test = request.options.stopping_test) {
    inverse.options.stopping_test = [test](const TripletState& state) {
      return test({state.index, state.residual, std::pow(state.value, -2)});
    };
  }
  // The square doubles a relative error, whose bound goes with the root of the tolerance.
  const double tolerance = tolerance_of(request);
  const double stricter = std::max(tolerance / 4, std::min(tolerance, 16 * epsilon<Scalar>));
  (request.options.tolerance > 0 ? inverse.options.tolerance : inverse.default_tolerance) =
      stricter;
  auto weight = std::make_shared<Operand<Scalar>>(request.a);
  weight->is_hermitian = true;
  inverse.a = inverse.b = Operand<Scalar>::identity(request.a.domain);
  inverse.b.weight = std::move(weight);
  inverse.gram_inverse = request.a_inverse ? request.a_inverse->apply : nullptr;
  inverse.a_inverse = nullptr;

  const auto restore = [tolerance, stricter](Answer<Scalar>& answer) {
    Summary& summary = answer.summary;
    for (std::size_t j = 0; j < answer.sigma.size(); ++j) {
      const double root = std::exchange(answer.sigma[j], std::pow(answer.sigma[j], -2));
      if (summary.error_bounds.empty()) continue;
      double& bound = summary.error_bounds[j];
      bound = std::pow(std::max(root - bound, 0.0), -2) - answer.sigma[j];
    }
    for (Progress& step : summary.history) to_eigenvalues(step.values);
    answer.w = answer.u.clone();
    summary.tolerance = summary.tolerance == stricter ? tolerance : 4 * summary.tolerance;
    std::swap(summary.zero_values, summary.infinite_values);
    std::swap(summary.counts.a, summary.counts.b);
  };
  return {Reformulation<Scalar>::Kind::Definite, std::move(inverse), restore};
}

/// A shift near zero would need a pencil with every row of A unsquared, whose factor can be huge.
/// Options that describe the pair in its given order, or the places of its values, rule this out.
template <class Scalar>
bool begins_at_zero(const Request<Scalar>& request) {
  const Options& options = request.options;
  const auto& interval = options.interval;
  const bool is_at_zero =
      interval ? interval->low == 0 && interval->high > 0 && std::isfinite(interval->high)
               : options.target == 0.0;
  const bool is_plain = !request.has_own_aids() && !names_preconditioner(request) &&
                        !request.a.weight && !request.b.weight && !options.stopping_test &&
                        options.preconditioner == Preconditioner::Auto &&
                        options.max_products == 0 && options.gram_solver == GramSolver::Auto;
  // The infinite values of an applied B would go uncounted.
  const bool knows_b = request.b.is_identity || request.b.entries || request.b.dense;
  return is_at_zero && is_plain && knows_b && !request.includes_zeros &&
         std::min(request.a.range.rows(), request.a.domain.rows()) > tuning::densely_solved_values;
}

/// The basis of an iteration lies on the right side, so for a wide matrix that of its adjoint is
/// the shorter. Options that name a way to iterate are meant for the pair as it was given.
template <class Scalar>
bool prefers_short_side(const Request<Scalar>& request) {
  const Options& options = request.options;
  const auto& a = request.a;
  // The adjoint of a centred matrix would have only products.
  const bool is_stored = (a.dense || (a.entries && a.is_matrix)) && !a.is_centered;
  return a.domain.rows() >= tuning::wide_matrix * a.range.rows() &&
         a.domain.rows() > tuning::small_for_products && is_stored &&
         a.domain.storage().processes() == 1 && reaches_the_top(options) &&
         !(options.interval && options.interval->low == 0) && !wants_whole(request) &&
         !request.has_own_aids() && options.preconditioner == Preconditioner::Auto &&
         options.max_products == 0;
}

/// The dot product test on a matrix, to within rounding.
template <class Scalar>
bool is_hermitian_matrix(const Operand<Scalar>& a) {
  if (!a.is_matrix || a.is_centered) return false;
  const Block<Scalar> x = a.domain.create(2);
  x.fill_random(0);
  try {
    return OperatorProbe<Scalar>{x, image_of(a, x)}.asymmetry() <=
           error_analysis::exact_roundings * epsilon<Scalar>;
  } catch (const NonFinite&) {
    return false;  // the set-up will say why
  }
}

}  // namespace

template <class Scalar>
auto Reformulation<Scalar>::of(const Request<Scalar>& request, std::optional<Kind> failed)
    -> std::optional<Reformulation> {
  const Options& options = request.options;
  const Index m = request.a.range.rows(), n = request.a.domain.rows();
  const bool is_smallest = options.which == Which::Smallest;
  if (failed != Kind::FromZero && begins_at_zero(request)) {
    Request<Scalar> smallest = request;
    smallest.options.which = Which::Smallest;
    smallest.options.target.reset();
    smallest.includes_zeros = smallest.stands_in = true;
    return Reformulation{Kind::FromZero, std::move(smallest), [](Answer<Scalar>& /*answer*/) {}};
  }
  if (!request.b.is_identity || request.b.weight || request.b.ridge > 0) return std::nullopt;
  if (request.right_weight_inverse) {
    // The zero values of the adjoint of a tall A would have to be found first.
    // And it lacks those of a wide A, which the whole decomposition has.
    if (request.has_own_aids() || (is_smallest && m > n) || (wants_whole(request) && m < n))
      return std::nullopt;
    return by_adjoint(request);
  }
  if (request.a.weight || request.a.is_identity) return std::nullopt;
  if (!is_smallest)
    return prefers_short_side(request) ? std::optional(by_adjoint(request)) : std::nullopt;
  if (m < n && !request.has_own_aids()) return by_adjoint(request);

  const bool avoids_square = options.gram_solver == GramSolver::Iterative ||
                             options.gram_solver == GramSolver::Mumps ||
                             names_preconditioner(request);
  if (m == n && failed != Kind::Definite && !request.includes_zeros && options.max_products == 0 &&
      options.rank_tolerance == 0 && !request.gram_inverse && !request.preconditioner &&
      options.preconditioner == Preconditioner::Auto &&
      options.gram_solver != GramSolver::Amesos2 &&
      (options.hermitian || (avoids_square && is_hermitian_matrix(request.a)))) {
    return by_weight(request);
  }
  return std::nullopt;
}

template <class Scalar>
void supply_right_weight(Request<Scalar>& request, SolveContext& context) {
  const auto& inverse = request.right_weight_inverse;
  if (!inverse || !request.b.is_identity || request.b.weight) return;
  const auto weight = std::make_shared<Operand<Scalar>>();
  weight->domain = weight->range = inverse->domain;
  weight->name = inverse->name;
  weight->object = inverse->object;
  weight->is_hermitian = true;
  weight->apply = weight->apply_adjoint = [inverse, &context](const auto& x, const auto& y) {
    const ConjugateGradients<Scalar> gradients(inverse->apply, nullptr, {}, epsilon<Scalar>,
                                               context);
    if (!gradients.solve(x, y, tuning::most_solver_steps, x.create(3 * x.cols())) &&
        !context.is_interrupted()) {
      throw InvalidInput(
          "this request needs products with the right weight, and conjugate gradients could not "
          "get them from its inverse; give the right weight too");
    }
  };
  request.b.weight = weight;
}

GSVDS_INSTANTIATE(struct Reformulation);
GSVDS_INSTANTIATE_FUNCTION(supply_right_weight);

}  // namespace gsvds::detail
