#include "gsvds/detail/metric/metric.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/metric/gram_factor.hpp"
#include "gsvds/detail/metric/iteration_choice.hpp"
#include "gsvds/detail/metric/low_rank_factors.hpp"
#include "gsvds/detail/null_space/null_projector.hpp"
#include "gsvds/detail/null_space/null_vectors.hpp"
#include "gsvds/detail/problem/weight_factor.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// B less the few long rows that fill B^H B, if it has such.
template <class Scalar>
std::optional<CsrMatrix<Scalar>> without_long_rows(const CsrMatrix<Scalar>& b) {
  CsrMatrix<Scalar> rest{0, b.cols, {0}, {}, {}};
  for (Index i = 0; i < b.rows; ++i) {
    const Index first = b.offsets[i], end = b.offsets[i + 1];
    if (end - first > longest_short_row(b.cols)) continue;
    rest.columns.insert(rest.columns.end(), b.columns.begin() + first, b.columns.begin() + end);
    rest.values.insert(rest.values.end(), b.values.begin() + first, b.values.begin() + end);
    rest.offsets.push_back(rest.values.size());
    ++rest.rows;
  }
  if (rest.rows == b.rows || b.rows - rest.rows > tuning::quick_steps / 2) return std::nullopt;
  return rest;
}

/// An upper bound on the entries of B^H B.
template <class Scalar>
double gram_entries(const CsrMatrix<Scalar>& b) {
  return std::min(row_pairs(b), std::pow(b.cols, 2));
}

/// A wide array's factor is larger than the array.
template <class Scalar>
bool dense_factor_fits(const DenseEntries<Scalar>& b, const SolveContext& context) {
  return b.rows() >= b.cols() ||
         copies_of_factor * sizeof(Scalar) * std::pow(b.cols(), 2) < context.memory();
}

}  // namespace

template <class Scalar>
Metric<Scalar>::Metric(const ScaledOperator<Scalar>& b, const Columns& null_space,
                       const Request<Scalar>& request, std::any* analysis, SolveContext& context)
    : b_(b),
      stored_(b.is_weight() ? *b.weight : b.stored_part()),
      toolbox_(request.toolbox),
      context_(context),
      null_space_(null_space) {
  if (b.is_identity) return;
  const auto choice = context.options().gram_solver;
  const bool automatic = choice == GramSolver::Auto && !names_preconditioner(request);
  const bool wants_factor = automatic || choice == GramSolver::Cholmod;
  const auto try_ridge = [&](double max_entries) {
    auto factor = automatic && b.ridge > 0
                      ? ridge_factor(b, std::min(max_entries, factor_room<Scalar>(context)),
                                     toolbox_, context)
                      : std::nullopt;
    if (factor) adopt(std::move(*factor), false);
    return factor_.has_value();
  };
  if (try_ridge(tuning::ridge_fill * b.indirect_entries)) return;
  if (b.weight && !b.is_weight() && wants_factor && b.weight->is_stored()) {
    stored_.entries = rows_with_weight(b, factor_room<Scalar>(context), *toolbox_, context);
    if (stored_.entries && b.unweighted->dense) stored_.dense = to_dense(*stored_.entries);
  }
  if (stored_.dense && automatic && dense_factor_fits(stored_.dense, context)) {
    if (b.is_weight() && toolbox_->solves != nullptr && try_factor(HUGE_VAL, nullptr)) return;
    if (!b.is_weight()) {
      ++context.counts().factorizations;
      adopt(toolbox_->dense_factor(unrefined_ = stored_.dense, false));
      return;
    }
  }
  const Entries<Scalar> entries = stored_.entries;
  const bool has_cholmod = entries && toolbox_->can_factor();
  const bool has_amesos2 = entries && !b.uncentered && toolbox_->amesos2_gram_solve != nullptr;
  if (choice == GramSolver::Amesos2 && b.weight) {
    throw InvalidInput("the Gram solver amesos2 takes no weight; choose auto");
  }
  if (choice == GramSolver::Amesos2 && b.uncentered) {
    throw InvalidInput("the Gram solver amesos2 takes no centred sparse matrix; choose auto");
  }
  if ((choice == GramSolver::Cholmod && !has_cholmod) ||
      (choice == GramSolver::Amesos2 && !has_amesos2)) {
    throw InvalidInput(
        entries ? "this build lacks the Gram solver asked for; choose auto"
                : text("the Gram solver asked for needs the entries of ", b.name, "; choose auto"));
  }

  const double most = entries ? factor_room<Scalar>(context) : 0;
  const bool may_factor = has_cholmod && wants_factor;
  const double light =
      may_factor && automatic
          ? std::min(most, tuning::heavy_fill * (entries->values.size() + b.domain.rows()))
          : most;
  if (may_factor && try_factor(light, analysis)) {
    if (automatic && !b.is_weight() && needs_pivoting()) {
      ++context.counts().factorizations;
      adopt(toolbox_->dense_factor(to_dense(*entries), true));
    }
    return;
  }

  if (try_ridge(tuning::moderate_basis)) return;

  const bool full_rank_possible = null_space.empty() && b.range.rows() >= b.domain.rows();
  if (has_amesos2 && !b.weight && (choice == GramSolver::Amesos2 || (automatic && !has_cholmod)) &&
      full_rank_possible && tuning::heavy_fill * gram_entries(*entries) < 10 * most) {
    direct_ = toolbox_->amesos2_gram_solve(*entries, context.options());
    ++context.counts().factorizations;
    name_ = "Amesos2";
    if (direct_) return;
  }

  RoughInverse<Scalar> given{request.gram_inverse, request.gram_inverse_facts,
                             static_cast<bool>(request.gram_inverse)};
  const auto by_mumps = [&] {
    return GramFactor<Scalar>::of(b, !null_space_.empty(), toolbox_, context);
  };
  if (const auto factor = choice == GramSolver::Mumps ? by_mumps() : std::nullopt) {
    given = factor->inverse;
    if (factor->is_accurate) {
      direct_ = given.apply;
      name_ = given.facts.name;
      return;
    }
  } else if (const auto& inverse = request.right_weight_inverse) {
    if (null_space.empty() && try_inverse(inverse->apply)) return;
    given = {inverse->apply, {}, true};
  }
  // With a factor of the other rows, conjugate gradients take about one step for each long one.
  if (const auto rest = may_factor && !b.is_weight() ? without_long_rows(*entries) : std::nullopt) {
    if (const auto factor = agreed_factor(*rest, light, nullptr)) {
      given = {factor->inverse_gram, {"", factor->entries, true}};
    }
  }
  IterationChoice<Scalar> iteration(b, given, toolbox_, context);
  if (null_space.empty()) null_space_ = NullVectors<Scalar>::constants(b.source(), context);
  if (null_space_.empty() && try_square(request, iteration)) return;
  iterate(iteration.best(null_space_, null_space.empty()));
  if (context.is_interrupted()) return;
  if (!is_accurate() && may_factor && light < most && try_factor(most, analysis)) return;
  const bool may_spread = automatic && b.domain.storage().processes() > 1;
  if (const auto factor = may_spread && !is_accurate() ? by_mumps() : std::nullopt) {
    IterationChoice<Scalar> with_factor(b, factor->inverse, toolbox_, context);
    iterate(with_factor.best(null_space_, false));
    complete_null_space(with_factor);
    return;
  }
  complete_null_space(iteration);
}

/// A sparse factor takes the columns in an order that ignores their values. Those it keeps can be
/// nearly dependent, and its null vectors are then long and nearly parallel. Dense pivoting mends
/// that.
template <class Scalar>
bool Metric<Scalar>::needs_pivoting() const {
  const Index n = b_.domain.rows(), nullity = factor_.value().nullity;
  const double work = std::max(b_.range.rows(), n) * std::pow(n, 2);
  if (nullity < 2 || work > tuning::work_for_pivoting || !toolbox_->has_dense_kernels())
    return false;
  const Columns x = b_.domain.create(1);
  x.fill_random(0);
  clear_rows(*factor_, x, 0, n - nullity);
  const double before = norms(x)[0];
  factor_->inverse(x, x);
  return !(norms(x)[0] * b_.norm <= tuning::longest_null_vector * before);
}

template <class Scalar>
void Metric<Scalar>::iterate(IterativeInverse<Scalar> gradients) {
  iterative_ = gradients_ = std::make_shared<IterativeInverse<Scalar>>(std::move(gradients));
}

/// The caller's inverse stands for a factor if it gives a random vector back.
template <class Scalar>
bool Metric<Scalar>::try_inverse(const BlockMap<Scalar>& inverse) {
  const Columns all = b_.domain.create(3), x = all.first(1), back = all.from(2);
  x.fill_random(context_.next_seed());
  inverse(x, all.columns(1, 1));
  apply(all.columns(1, 1), back);
  back.add(x, -1);
  const auto lengths = finite(norms(all));
  if (lengths[2] > std::sqrt(epsilon<Scalar>) * lengths[0]) return false;
  direct_ = [inverse, work = std::make_shared<Scratch<Scalar>>()](const auto& from,
                                                                  const auto& to) {
    const auto solution = work->get(to);
    inverse(from, solution);
    to.assign(solution);
  };
  name_ = "the caller's inverse";
  return true;
}

/// For the smallest values of a square A: by the caller's preconditioner for A, or else by one that
/// a package builds.
template <class Scalar>  // NOLINTNEXTLINE(misc-no-recursion): the weight has no weight
bool Metric<Scalar>::try_square(const Request<Scalar>& request,
                                const IterationChoice<Scalar>& iteration) {
  const ScaledOperator<Scalar>& b = iteration.b();
  if (request.options.which != Which::Smallest || b.is_weight() ||
      b.range.rows() != b.domain.rows()) {
    return false;
  }
  std::shared_ptr<Metric> of_weight;
  const auto succeeds = [&](const SquarePreconditioner<Scalar>& p, Index most_steps) {
    typename SquareInverse<Scalar>::WeightSolve with_weight;
    if (b.weight) {
      Request<Scalar> plain;
      plain.toolbox = toolbox_;
      if (!of_weight) {
        of_weight = std::make_shared<Metric>(
            weighted(ScaledOperator<Scalar>::identity(b.range), *b_.weight), Columns(), plain,
            nullptr, context_);
      }
      if (of_weight->nullity() > 0 || !of_weight->can_solve()) return false;
      with_weight = [of_weight](double accuracy, const Columns& x, const Columns& y) {
        const Index before = of_weight->shortfalls();
        of_weight->solve(accuracy, x, y);
        return of_weight->shortfalls() == before;
      };
    }
    iterative_ = std::make_shared<SquareInverse<Scalar>>(b.weight ? *b.unweighted : b, p,
                                                         with_weight, most_steps, context_);
    return iterative_->can_solve();
  };
  if (const auto& p = request.a_inverse) {
    return succeeds({p->apply, p->apply_adjoint, {}}, tuning::most_solver_steps);
  }
  for (const auto package : {GramPreconditioner::MueLu, GramPreconditioner::Ifpack2}) {
    const auto p = iteration.for_square(package);
    const bool is_last = package == GramPreconditioner::Ifpack2;
    if (p && succeeds(*p, is_last ? tuning::most_gmres_steps : tuning::quick_steps)) return true;
  }
  return false;
}

/// A null vector that is not known keeps a solve with a random column from converging.
template <class Scalar>
void Metric<Scalar>::complete_null_space(IterationChoice<Scalar>& iteration) {
  const auto& b = iteration.b();
  const bool lacks_rows = b.range.rows() + null_space_.cols() < b.domain.rows();
  if (!lacks_rows && !gradients_->looks_singular() && can_solve()) return;
  const Index known = null_space_.cols();
  null_space_ =
      NullVectors<Scalar>::by_iteration(b, null_space_, iteration.for_singular().apply, context_);
  if (null_space_.cols() > known) iterate(iteration.best(null_space_, false));
}

template <class Scalar>
std::optional<Factor<Scalar>> Metric<Scalar>::agreed_factor(const CsrMatrix<Scalar>& b,
                                                            double max_entries,
                                                            std::any* analysis) {
  auto factor = analysis != nullptr && toolbox_->refactor != nullptr
                    ? toolbox_->refactor(b, max_entries, *analysis)
                    : toolbox_->factor(b, max_entries);
  if (context_.maximum(factor ? 0 : 1) > 0) return std::nullopt;
  ++context_.counts().factorizations;
  return toolbox_->solves(std::move(*factor));
}

template <class Scalar>
bool Metric<Scalar>::try_factor(double max_entries, std::any* analysis) {
  if (!b_.is_weight()) {
    if (auto factor = agreed_factor(*stored_.entries, max_entries, analysis))
      adopt(std::move(*factor));
  } else if (auto factor = weight_factor(*b_.weight, max_entries, analysis, *toolbox_, context_)) {
    adopt(toolbox_->solves(std::move(*factor)));
  }
  return factor_.has_value();
}

template <class Scalar>
void Metric<Scalar>::adopt(Factor<Scalar> factor, bool is_of_stored) {
  factor_ = is_of_stored && b_.uncentered ? centered_factor(factor, b_) : std::move(factor);
  direct_ = factor_->inverse_gram;
  name_ = factor_->name;
  iterative_ = gradients_ = nullptr;
}

template <class Scalar>
void Metric<Scalar>::refine() {
  if (!unrefined_) return;
  ++context_.counts().factorizations;
  adopt(toolbox_->dense_factor(std::exchange(unrefined_, {}), true));
}

template <class Scalar>
Index Metric<Scalar>::nullity_of(const ScaledOperator<Scalar>& b, const Toolbox<Scalar>& toolbox,
                                 SolveContext& context) {
  Index found = 0;
  if (b.dense && dense_factor_fits(b.dense, context)) {
    found = toolbox.dense_factor(b.dense, false).nullity;
    ++context.counts().factorizations;
  } else if (b.entries && toolbox.nullity != nullptr) {
    found = toolbox.nullity(*b.entries, context.memory() / 100);
  }
  return static_cast<Index>(context.maximum(found));
}

template <class Scalar>
void Metric<Scalar>::columns_of_inverse_factor(Index first, const Columns& y) const {
  set_unit_vectors(first, y);
  factor_->inverse(y, y);
}

template <class Scalar>
void Metric<Scalar>::sample(const Columns& y) const {
  const Columns noise = (b_.weight && factor_ ? b_.domain : b_.range).create(y.cols());
  noise.fill_random(context_.next_seed());
  if (!b_.weight) return b_.apply_adjoint(noise, y);
  if (factor_) {
    factor_->inverse(noise, noise);
    return apply(noise, y);
  }
  // With no root of the weight N, N / |N|^1/2 and |N|^1/2 I together are at least as large.
  const Columns mixed = noise.create(y.cols());
  const auto root = static_cast<Real<Scalar>>(b_.root_of_weight());
  b_.weight->apply(noise, mixed);
  noise.fill_random(context_.next_seed());
  mixed.add(noise, root, 1 / root);
  b_.unweighted->apply_adjoint(mixed, y);
  project_out(null_space_, y);
}

template <class Scalar>
double Metric<Scalar>::rows_of_sample(const Columns& z, double dimension) const {
  if (!b_.weight || factor_) return dimension;
  const Columns image = z.create(z.cols());
  apply(z, image);
  const auto squares = finite(real_dots(z, image));
  return std::max(dimension, *std::max_element(squares.begin(), squares.end()) / random_variance);
}

template <class Scalar>
void Metric<Scalar>::solve(double accuracy, const Columns& x, const Columns& y) {
  if (!iterative_) return precondition(x, y);
  context_.counts().gram_solves += x.cols();
  iterative_->solve(accuracy, x, y);
}

template <class Scalar>
void Metric<Scalar>::precondition(const Columns& x, const Columns& y) {
  if (!iterative_ && !direct_) return y.assign(x);
  context_.counts().gram_solves += x.cols();
  if (iterative_) {
    iterative_->precondition(x, y);
  } else {
    direct_(x, y);
  }
}

template <class Scalar>
bool Metric<Scalar>::solve_fully(const Columns& x, const Columns& y) {
  if (iterative_) {
    context_.counts().gram_solves += x.cols();
    return iterative_->solve_fully(x, y);
  }
  precondition(x, y);
  return true;
}

template <class Scalar>
bool Metric<Scalar>::solve_for_bounds(const Columns& x, const Columns& y) {
  if (!iterative_) return solve_fully(x, y);
  context_.counts().gram_solves += x.cols();
  return iterative_->solve_for_bounds(x, y);
}

GSVDS_INSTANTIATE(class Metric);

}  // namespace gsvds::detail
