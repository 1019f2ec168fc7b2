#include "gsvds/detail/solve/row_space.hpp"

#include <cmath>
#include <memory>
#include <utility>

#include "gsvds/detail/problem/local_storage.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/verify/verifier.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
Operand<Scalar> local_operand(DenseMatrix<Scalar> entries, const Toolbox<Scalar>& toolbox) {
  const auto held = std::make_shared<const DenseMatrix<Scalar>>(std::move(entries));
  Operand<Scalar> operand;
  operand.domain = LocalStorage<Scalar>::block({held->cols(), 1});
  operand.range = LocalStorage<Scalar>::block({held->rows(), 1});
  operand.dense = {view_of(*held), false, held};
  const auto products = toolbox.dense_products(operand.dense);
  operand.apply = products.apply;
  operand.apply_adjoint = products.apply_adjoint;
  operand.is_matrix = operand.is_dense = true;
  return operand;
}

template <class Scalar>
Block<Scalar> identity_like(const Block<Scalar>& like) {
  Block<Scalar> unit = like.create(like.rows());
  set_unit_vectors(0, unit);
  return unit;
}

/// The sine transform. Dependent rows leave basis vectors that hold only their rounding errors,
/// which would pass for columns in small units unless they are mixed with the rest.
template <class Scalar>
DenseMatrix<Scalar> mixing(Index order) {
  const double step = std::acos(-1.0) / (order + 1.0), size = std::sqrt(2 / (order + 1.0));
  return tabulate<Scalar>(order, order, [&](Index i, Index j) {
    return size * std::sin(step * ((i + 1) * (j + 1) % (2 * order + 2)));
  });
}

template <class Scalar>
Block<Scalar> times(const Block<Scalar>& basis, const Block<Scalar>& local) {
  Block<Scalar> product = basis.create(local.cols());
  product.multiply(basis, LocalStorage<Scalar>::matrix(local));
  return product;
}

/// The answer is in the caller's terms, and the pair is scaled.
template <class Scalar>
void confirm(const Pair<Scalar>& pair, Answer<Scalar>& answer, SolveContext& context) {
  Triplets<Scalar> scaled{answer.sigma, answer.u, answer.w.clone()};
  context.set_units(pair.exponent(), false);
  for (double& value : scaled.sigma) {
    value = std::ldexp(value, -pair.exponent());
  }
  scaled.w.first(scaled.infinite()).scale(static_cast<Real<Scalar>>(1 / pair.a.scale));
  scaled.w.from(scaled.infinite()).scale(static_cast<Real<Scalar>>(1 / pair.b.scale));
  Verifier<Scalar>::confirm(pair, scaled, answer.summary, context);
}

}  // namespace

template <class Scalar>
bool RowSpace<Scalar>::serves(const Request<Scalar>& request, const Pair<Scalar>& pair,
                              SolveContext& context) {
  const Index m = request.a.range.rows(), p = pair.b.range.rows(), n = request.a.domain.rows();
  const auto* toolbox = request.toolbox;
  if (m + p >= n || request.has_own_aids() || pair.a.weight || pair.noise() > 0 ||
      request.options.max_products > 0 || toolbox == nullptr || !toolbox->has_dense_kernels()) {
    return false;
  }
  const double rows = m + p, processes = request.a.domain.storage().processes();
  constexpr double long_copies = 2.5, square_copies = 12;
  const double bytes = sizeof(Scalar) * rows * (long_copies * n / processes + square_copies * rows);
  // Sparse factors are faster. An operator that stays distributed may have many rows.
  const bool are_sparse =
      pair.a.has_sparse_kernels && pair.b.has_sparse_kernels && toolbox->can_factor();
  return !are_sparse && (pair.a.dense || pair.b.dense || m + p <= tuning::most_rows_by_products) &&
         bytes <= context.memory();
}

template <class Scalar>
RowSpace<Scalar>::RowSpace(const Pair<Scalar>& pair, const Toolbox<Scalar>& toolbox,
                           SolveContext& context)
    : unit_(identity_like(pair.a.range)) {
  const Index m = pair.a.range.rows(), p = pair.b.range.rows();
  const Block<Scalar> all_rows = pair.a.domain.create(m + p);
  pair.a.apply_adjoint(unit_, all_rows.first(m));
  pair.b.apply_adjoint(identity_like(pair.b.range), all_rows.from(m));
  basis_ = all_rows.clone();
  InnerProductSpace<Scalar>(basis_, nullptr, {}, context).orthonormalize_in_full(basis_, 0);
  basis_.multiply_in_place(basis_, mixing<Scalar>(m + p));
  const auto restricted = [&](const Block<Scalar>& own_rows, const ScaledOperator<Scalar>& op) {
    const auto scaled = inner(own_rows, basis_);
    const auto entry = [&](Index i, Index j) {
      return scaled(i, j) / static_cast<Real<Scalar>>(op.scale);
    };
    auto operand = local_operand(tabulate<Scalar>(scaled.rows(), scaled.cols(), entry), toolbox);
    operand.norm = op.norm / op.scale;
    return operand;
  };
  a_ = restricted(all_rows.first(m), pair.a);
  b_ = restricted(all_rows.from(m), pair.b);
}

template <class Scalar>
Answer<Scalar> RowSpace<Scalar>::solve(const Request<Scalar>& request, const Pair<Scalar>& pair,
                                       bool is_kept, SolveContext& context) {
  Request<Scalar> small;
  small.a = a_;
  small.b = b_;
  small.b.name = "B";
  small.toolbox = request.toolbox;
  small.reductions = request.reductions;
  small.options = request.options;
  small.options.tolerance = tolerance_of(request);
  small.options.hermitian = false;
  small.stands_in = true;
  small.wants_all = request.wants_all;
  small.includes_zeros = request.includes_zeros;
  small.options.gram_solver = GramSolver::Auto;
  // Every process solves the small pair, and they stop together.
  small.options.monitor = [&](const Progress& step) {
    return context.monitor_asks_to_stop(step) ? Action::Stop : Action::Continue;
  };
  if (basis_.storage().processes() > 1) small.options.interrupted = nullptr;
  if (!request.start.empty())
    small.start = LocalStorage<Scalar>::block(inner(basis_, request.start));

  auto answer = solver_->solve(small, is_kept);
  answer.u = times(unit_, answer.u);
  answer.w = times(basis_, answer.w);
  confirm(pair, answer, context);
  answer.summary.common_null_dimension += basis_.rows() - basis_.cols();
  answer.summary.counts.a += context.counts().a;
  answer.summary.counts.b += context.counts().b;
  const double total = context.summary().seconds.total;
  answer.summary.seconds.setup += total - std::exchange(answer.summary.seconds.total, total);
  return answer;
}

GSVDS_INSTANTIATE(class RowSpace);

}  // namespace gsvds::detail
