#include "gsvds/detail/metric/metric.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/metric/iteration_choice.hpp"
#include "gsvds/detail/null_space/null_vectors.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// For each entry of the factor: the library's copy, ours, and their workspace.
constexpr double copies_of_factor = 4;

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
  double sum = 0;
  for (Index i = 0; i < b.rows; ++i) sum += std::pow(b.offsets[i + 1] - b.offsets[i], 2);
  return std::min(sum, std::pow(b.cols, 2));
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
    : b_(b), toolbox_(request.toolbox), context_(context), null_space_(null_space) {
  if (b.is_identity) return;
  const auto choice = context.options().gram_solver;
  const bool automatic = choice == GramSolver::Auto && !names_preconditioner(request);
  if (b.dense && automatic && dense_factor_fits(b.dense, context)) {
    ++context.counts().factorizations;
    adopt(toolbox_->dense_factor(unrefined_ = b.dense, false));
    return;
  }
  const bool has_cholmod = b.entries && toolbox_->can_factor();
  const bool has_amesos2 = b.entries && toolbox_->amesos2_gram_solve != nullptr;
  if ((choice == GramSolver::Cholmod && !has_cholmod) ||
      (choice == GramSolver::Amesos2 && !has_amesos2)) {
    throw InvalidInput(b.entries ? "this build lacks the Gram solver asked for; choose auto"
                                 : "the Gram solver asked for needs the entries of B; choose auto");
  }
  const double room =
      b.entries ? context.memory() / copies_of_factor / (sizeof(Scalar) + sizeof(Index)) : 0;

  const bool may_factor = has_cholmod && (automatic || choice == GramSolver::Cholmod);
  const double light =
      may_factor && automatic
          ? std::min(room, tuning::heavy_fill * (b.entries->values.size() + b.domain.rows()))
          : room;
  if (may_factor && try_factor(light, analysis)) return;

  const bool full_rank_possible = null_space.empty() && b.range.rows() >= b.domain.rows();
  if (has_amesos2 && (choice == GramSolver::Amesos2 || (automatic && !has_cholmod)) &&
      full_rank_possible && tuning::heavy_fill * gram_entries(*b.entries) < 10 * room) {
    direct_ = toolbox_->amesos2_gram_solve(*b.entries, context.options());
    ++context.counts().factorizations;
    name_ = "Amesos2";
    if (direct_) return;
  }

  RoughInverse<Scalar> given{request.gram_inverse, request.gram_inverse_facts,
                             static_cast<bool>(request.gram_inverse)};
  // With a factor of the other rows, conjugate gradients take about one step for each long one.
  if (const auto rest = may_factor ? without_long_rows(*b.entries) : std::nullopt) {
    if (const auto factor = agreed_factor(*rest, light, nullptr)) {
      given = {factor->inverse_gram, {"", factor->entries, true}};
    }
  }
  IterationChoice<Scalar> iteration(b, given, toolbox_, context);
  if (null_space.empty()) null_space_ = NullVectors<Scalar>::constants(b, context);
  iterative_ = iteration.best(null_space_, null_space.empty());
  if (context.is_interrupted()) return;
  if (!is_accurate() && may_factor && light < room && try_factor(room, analysis)) return;
  if (b.entries || b.local_rows()) complete_null_space(iteration);
}

/// A null vector that is not known keeps a solve with a random column from converging.
template <class Scalar>
void Metric<Scalar>::complete_null_space(IterationChoice<Scalar>& iteration) {
  const auto& b = iteration.b();
  const bool lacks_rows = b.range.rows() + null_space_.cols() < b.domain.rows();
  if (!lacks_rows && !iterative_->looks_singular() && iterative_->can_solve()) return;
  const Index known = null_space_.cols();
  null_space_ =
      NullVectors<Scalar>::by_iteration(b, null_space_, iteration.for_singular().apply, context_);
  if (null_space_.cols() > known) iterative_ = iteration.best(null_space_, false);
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
  auto factor = agreed_factor(*b_.entries, max_entries, analysis);
  if (factor) adopt(std::move(*factor));
  return factor_.has_value();
}

template <class Scalar>
void Metric<Scalar>::adopt(Factor<Scalar> factor) {
  factor_ = std::move(factor);
  direct_ = factor_->inverse_gram;
  name_ = factor_->name;
  iterative_.reset();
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
  const Columns noise = b_.range.create(y.cols());
  noise.fill_random(context_.next_seed());
  b_.apply_adjoint(noise, y);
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
