#include "gsvds/detail/solve/rank_tolerance.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/centering.hpp"
#include "gsvds/detail/dense/householder.hpp"
#include "gsvds/detail/prepare/preparation.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

/// The operand times I - Z Z^H.
template <class Scalar>
Operand<Scalar> without(const Block<Scalar>& z, const Operand<Scalar>& given) {
  Operand<Scalar> op;
  op.domain = given.domain;
  op.range = given.range;
  op.is_matrix = given.is_matrix || given.is_identity;
  op.name = given.name;
  op.object = given.object;
  op.weight = given.weight;
  const BlockMap<Scalar> project = [z](const auto& x, const auto& y) {
    y.assign(x);
    project_out(z, y);
  };
  op.apply = given.is_identity ? project : in_turn(project, given.apply, op.domain);
  op.apply_adjoint = given.is_identity ? project : in_turn(given.apply_adjoint, project, op.domain);
  return op;
}

/// The pair (I, B), whose largest values are the reciprocals of the smallest of B.
template <class Scalar>
Request<Scalar> inverse_of(const Request<Scalar>& given) {
  const bool is_smallest = given.options.which == Which::Smallest;
  Request<Scalar> inverse = given;
  inverse.b = is_smallest ? given.a : given.b;
  inverse.a = Operand<Scalar>::identity(given.a.domain);
  inverse.start = {};
  inverse.preconditioner = nullptr;
  inverse.a_inverse = nullptr;
  if (is_smallest) inverse.right_weight_inverse = nullptr;
  inverse.includes_zeros = inverse.wants_all = false;
  inverse.stands_in = true;
  Options& options = inverse.options = {};
  options.gram_solver = given.options.gram_solver;
  options.gram_preconditioner = given.options.gram_preconditioner;
  options.interrupted = given.options.interrupted;
  options.include_infinite = true;
  return inverse;
}

/// The set-up of a request, for as long as its products and solves are in use.
template <class Scalar>
struct SetUp {
  explicit SetUp(const Request<Scalar>& request) {
    context.begin(request);
    preparation.begin(request, false);
  }

  SolveContext context;
  Preparation<Scalar> preparation{context};
};

/// Solves with the Gram matrix of B as it was serve that of the truncated B, between projections.
template <class Scalar>
BlockMap<Scalar> gram_inverse_beside(const Block<Scalar>& z,
                                     const std::shared_ptr<SetUp<Scalar>>& original) {
  try {
    original->preparation.pair();
  } catch (const BeyondRoute&) {
    return nullptr;
  }
  return [z, original](const Block<Scalar>& x, const Block<Scalar>& y) {
    const auto& pair = original->preparation.pair();
    y.assign(x);
    for (int pass = 0; pass < 2; ++pass) project_out(z, y);
    pair.metric().precondition(y, y);
    for (int pass = 0; pass < 2; ++pass) {
      project_out(z, y);
      y.scale(static_cast<Real<Scalar>>(pair.b.scale));
    }
  };
}

/// Recombines an orthonormal Z so that its images under A descend, and gives their lengths over the
/// norm of A.
template <class Scalar>
std::vector<double> order_by_images(const ScaledOperator<Scalar>& a, const Block<Scalar>& z,
                                    SolveContext& context) {
  Pair<Scalar> pair;
  pair.a = a;
  auto left = pair.left(context);
  const Block<Scalar> image = a.range.create(z.cols());
  a.apply(z, image);
  Block<Scalar> q = image.clone();
  q = q.first(left.orthonormalize(q, 0).size());
  auto svd = Lapack<Scalar>::svd(inner(q, left.apply_metric(image)));
  z.multiply_in_place(z, svd.right);
  for (double& length : svd.values) length /= a.norm;
  return svd.values;
}

}  // namespace

template <class Scalar>
Truncation<Scalar> Truncation<Scalar>::of(const Request<Scalar>& given) {
  Truncation truncation{given, {}};
  const double tolerance = std::exchange(truncation.request.options.rank_tolerance, 0);
  auto inverse = inverse_of(given);
  if (inverse.b.is_identity && !inverse.b.weight) return truncation;

  const auto original = std::make_shared<SetUp<Scalar>>(inverse);
  const auto& b = original->preparation.operands().b;
  if (b.norm == 0) return truncation;
  inverse.options.interval = {b.scale / (tolerance * b.norm), HUGE_VAL};
  const auto found = SolverCore<Scalar>::create()->solve(inverse, false);
  truncation.search = found.summary;
  if (found.summary.status == Status::Stopped || found.sigma.empty()) return truncation;
  if (!found.summary.converged()) {
    throw InvalidInput(
        text("the directions below the rank tolerance could not be found: ", found.summary.reason));
  }

  const bool is_smallest = given.options.which == Which::Smallest;
  const Block<Scalar> z = given.a.domain.create(found.u.cols());
  z.assign(found.u);
  SolveContext context;
  context.begin(given);
  const auto a = ScaledOperator<Scalar>::of(given, is_smallest ? Side::B : Side::A, context);
  const auto images = order_by_images(a, z, context);
  const auto above = [&](double level) {
    return std::count_if(images.begin(), images.end(), [&](double x) { return x > level; });
  };
  const Index infinite = above(tolerance);
  const bool is_exact =
      std::isinf(found.sigma.back()) && above(null_roundings * epsilon<Scalar>) <= infinite;
  if (is_exact) return truncation;

  Request<Scalar>& request = truncation.request;
  auto &weak = is_smallest ? request.a : request.b, &other = is_smallest ? request.b : request.a;
  weak = without(z, with_centered_products(weak));
  if (infinite < z.cols()) other = without(z.from(infinite), with_centered_products(other));
  request.null_space = z;
  request.gram_inverse = gram_inverse_beside(z, original);
  request.gram_inverse_facts = {};
  request.a_inverse = request.right_weight_inverse = nullptr;
  request.options.hermitian = false;
  request.options.gram_preconditioner = GramPreconditioner::Auto;
  if (request.options.gram_solver != GramSolver::Iterative)
    request.options.gram_solver = GramSolver::Auto;
  request.is_truncated = true;
  return truncation;
}

template <class Scalar>
void Truncation<Scalar>::amend(Summary& summary) const {
  (request.options.which == Which::Smallest ? summary.counts.a : summary.counts.b) +=
      search.counts.b;
  summary.counts.gram_solves += search.counts.gram_solves;
  summary.counts.factorizations += search.counts.factorizations;
  summary.seconds.setup += search.seconds.total;
  summary.seconds.total += search.seconds.total;
  if (search.status == Status::Stopped) {
    summary.status = Status::Stopped;
    summary.none_missed = summary.certified = false;
    summary.reason = "the run was stopped on request, before the rank was known";
  } else if (request.is_truncated) {
    summary.reason +=
        text("; the rank tolerance has made a space of dimension ", request.null_space.cols(),
             " null, and the triplets are those of the pair so changed");
  }
}

GSVDS_INSTANTIATE(struct Truncation);

}  // namespace gsvds::detail
