#include "gsvds/detail/metric/gram_factor.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/dense/householder.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/problem/pencil_share.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

/// [B1^H B1, B2^H; B2, -I], where B2 has the long rows. Eliminating them leaves M.
template <class Scalar>
struct BorderedGram {
  using Ending = typename HermitianSolver<Scalar>::Ending;

  PencilShare<Scalar> share;
  std::unique_ptr<HermitianSolver<Scalar>> solver;

  /// Of M with its diagonal raised by this share. Singular unless that is positive definite.
  Ending factor(double ridge, SolveContext& context) {
    const auto& parts = share.parts();
    auto values = parts.of_b;
    for (Index j = 0; j < share.own_columns() && ridge > 0; ++j) {
      const double diagonal = std::abs(parts.squares[1][j]);
      values[parts.of_a.offsets[j]] += diagonal > 0 ? ridge * diagonal : 1;
    }
    for (Index j = parts.columns; j < parts.of_a.rows; ++j) values[parts.of_a.offsets[j]] = -1;
    ++context.counts().factorizations;
    const auto ending = static_cast<Ending>(
        context.maximum(static_cast<int>(solver->factor(values, share.memory()))));
    if (ending != Ending::Factored) return ending;
    add_work(context.maximum(solver->work_of_factor()));
    const Index border = share.total(parts.border_of_b);
    return context.maximum(solver->negatives() != border) == 0 ? ending : Ending::Singular;
  }

  /// The least eigenvalue of M on a unit diagonal, by two steps of inverse iteration.
  double least_eigenvalue(const Block<Scalar>& like, SolveContext& context) const {
    auto lengths = share.parts().squares[1];
    for (double& length : lengths) length = real_root(length);
    const Block<Scalar> x = like.create(1);
    x.fill_random(context.next_seed());
    double growth = norms(x)[0];
    for (int step = 0; step < 2; ++step) {
      x.scale(static_cast<Real<Scalar>>(1 / growth));
      share.scale_rows(x, lengths);
      share.solve(*solver, {}, x);
      share.scale_rows(x, lengths);
      growth = norms(x)[0];
      if (!(growth > 0 && std::isfinite(growth))) return 0;
    }
    return 1 / growth;
  }

  double longest_row(SolveContext& context) const {
    const auto& offsets = share.parts().of_a.offsets;
    Index longest = 1;
    for (std::size_t i = 1; i < offsets.size(); ++i) {
      longest = std::max(longest, offsets[i] - offsets[i - 1]);
    }
    return 2 * context.maximum(longest);  // these are rows of a triangle
  }
};

}  // namespace

template <class Scalar>
auto GramFactor<Scalar>::of(const ScaledOperator<Scalar>& b, bool is_singular,
                            const Toolbox<Scalar>* toolbox, SolveContext& context)
    -> std::optional<GramFactor> {
  using Share = PencilShare<Scalar>;
  using Ending = typename HermitianSolver<Scalar>::Ending;
  const bool is_asked_for = context.options().gram_solver == GramSolver::Mumps;
  const bool has_sequential = toolbox != nullptr && toolbox->hermitian_solver != nullptr;
  const bool is_whole = is_asked_for && Share::can_hold(b, Holding::Whole);
  const bool is_spread = !(is_whole && has_sequential) && Share::can_hold(b, Holding::Spread);
  if (!is_whole && !is_spread) {
    if (!is_asked_for) return std::nullopt;
    throw InvalidInput(
        text("the Gram solver mumps needs the entries of ", b.name, "; choose auto"));
  }
  auto share = Share::of(nullptr, b, {}, is_spread ? Holding::Spread : Holding::Whole, context);
  if (!share) return std::nullopt;
  auto solver = share->solver(toolbox, context);
  if (!solver && !is_asked_for) return std::nullopt;
  if (!solver) {
    throw InvalidInput(text("the Gram solver mumps needs the ",
                            is_whole ? "sequential" : "parallel",
                            " MUMPS, which this build lacks or cannot load; choose auto"));
  }
  const auto gram = std::make_shared<BorderedGram<Scalar>>(
      BorderedGram<Scalar>{std::move(*share), std::move(solver)});

  auto ending =
      is_singular || b.range.rows() < b.domain.rows() ? Ending::Singular : gram->factor(0, context);
  double least = 0;
  if (ending == Ending::Factored) {
    // A weight is rounded in the caller's precision. The square of B is rounded in double.
    const double longest = gram->longest_row(context);
    const double null = b.weight ? null_quotient<Scalar>(longest)
                                 : std::max(null_quotient<double>(longest),
                                            std::pow(null_roundings * epsilon<Scalar>, 2));
    least = gram->least_eigenvalue(b.domain, context);
    if (least <= null) ending = Ending::Singular;
  }
  const bool is_regular = ending == Ending::Factored;
  if (ending == Ending::Singular) ending = gram->factor(negative_quotient<Scalar>(), context);
  if (ending == Ending::Singular && b.weight) throw Indefinite(b.weight->name);
  if (ending != Ending::Factored) return std::nullopt;

  const double work = context.maximum(gram->solver->work_of_solve());
  const auto solve = [gram, work](const Block<Scalar>& x, const Block<Scalar>& y) {
    add_work(work * y.cols());
    y.assign(x);
    gram->share.solve(*gram->solver, {}, y);
  };
  return GramFactor{{solve, {"MUMPS", work, true}},
                    is_regular && epsilon<double> / least <= std::sqrt(epsilon<Scalar>)};
}

GSVDS_INSTANTIATE(struct GramFactor);

}  // namespace gsvds::detail
