#include "gsvds/detail/metric/iteration_choice.hpp"

#include <algorithm>
#include <utility>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/run/tuning.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
Index in_precision(double steps) {
  return static_cast<Index>(
      std::ceil(steps * std::log(epsilon<Scalar>) / std::log(epsilon<double>)));
}

/// The factor of the diagonal of B^H B, or of B if that `is_weight`.
template <class Scalar>
TriangularFactor<Scalar> diagonal_factor(const CsrMatrix<Scalar>& b, bool is_weight) {
  TriangularFactor<Scalar> factor;
  factor.r = identity_matrix<Scalar>(b.cols);
  factor.order = factor.r.columns;
  auto lengths = is_weight ? diagonal_of(b) : column_lengths(b);
  if (is_weight) {
    for (double& length : lengths) length = length > 0 ? std::sqrt(length) : 1;
  }
  std::copy(lengths.begin(), lengths.end(), factor.r.values.begin());
  return factor;
}

}  // namespace

template <class Scalar>
IterationChoice<Scalar>::IterationChoice(const ScaledOperator<Scalar>& b,
                                         RoughInverse<Scalar> given, const Toolbox<Scalar>* toolbox,
                                         SolveContext& context)
    : b_(b.on_own_rows(context)), given_(std::move(given)), toolbox_(toolbox), context_(context) {
  if (given_.apply) return;
  makers_ = makers_for(b_.is_weight() ? Preconditioned::Weight : Preconditioned::Gram);
}

template <class Scalar>
std::unique_ptr<GramPreconditioners<Scalar>> IterationChoice<Scalar>::makers_for(
    Preconditioned matrix) const {
  const auto rows = b_.source().local_rows();
  if (!rows) return nullptr;
  if (matrix != Preconditioned::Gram && context_.maximum(!rows->has_own_diagonal()) > 0)
    return nullptr;
  return rows->tools->preconditioners(rows, matrix);
}

template <class Scalar>
std::optional<SquarePreconditioner<Scalar>> IterationChoice<Scalar>::for_square(
    GramPreconditioner package) const {
  const auto asked = context_.options().gram_preconditioner;
  if (given_.apply || (asked != GramPreconditioner::Auto && asked != package)) return std::nullopt;
  const auto plain = makers_for(Preconditioned::Square);
  if (!plain || !plain->has(package)) return std::nullopt;
  const auto made = on_blocks(plain->from(package, context_.options(), {}));
  const auto adjoint = makers_for(Preconditioned::Adjoint)->from(package, context_.options(), {});
  return SquarePreconditioner<Scalar>{made.apply, on_blocks(adjoint).apply, made.facts};
}

template <class Scalar>
IterativeInverse<Scalar> IterationChoice<Scalar>::best(const Columns& null_space,
                                                       bool is_constant) {
  using Inverse = IterativeInverse<Scalar>;
  const auto hint = hint_of(null_space, is_constant);
  // Clang 14 crashes if the steps are a default argument.
  const auto probe_for = [&](GramPreconditioner choice, Index steps) {
    return Inverse(b_, null_space, from(choice, hint), context_, steps);
  };
  const auto probe = [&](GramPreconditioner choice) {
    return probe_for(choice, tuning::quick_steps);
  };
  if (!is_open()) return probe(context_.options().gram_preconditioner);

  const bool has_factor = may_use(GramPreconditioner::Ifpack2);
  const bool has_multigrid = may_use(GramPreconditioner::MueLu);
  const bool is_banded = has_factor && makers_->shape().is_banded;
  const Index limit =
      in_precision<Scalar>(is_banded ? tuning::jacobi_steps_on_band : tuning::jacobi_steps);
  if (!has_factor && !has_multigrid) return probe(GramPreconditioner::Jacobi);
  // The first steps already show a spectrum that is too wide.
  auto light = probe_for(GramPreconditioner::Jacobi, std::min(limit, tuning::first_jacobi_steps));
  if (!light.is_accurate() && limit > tuning::first_jacobi_steps &&
      light.spectrum().steps_to(Inverse::tolerance()) < limit) {
    light = probe_for(GramPreconditioner::Jacobi, limit);
  }
  if (light.is_accurate()) return light;
  if (!has_multigrid) return probe(GramPreconditioner::Ifpack2);
  if (is_banded) {
    auto banded =
        probe_for(GramPreconditioner::Ifpack2, in_precision<Scalar>(tuning::banded_steps));
    if (banded.is_accurate()) return banded;
  }

  // Multigrid fails where the vectors that B nearly annihilates are not locally constant.
  auto multigrid = probe(GramPreconditioner::MueLu);
  if (multigrid.is_accurate() || multigrid.looks_singular() || !has_factor) return multigrid;
  auto factor = probe(GramPreconditioner::Ifpack2);
  return factor.is_accurate() ? factor : multigrid;
}

template <class Scalar>
RoughInverse<Scalar> IterationChoice<Scalar>::for_singular() {
  const NullHint<Scalar> hint{true, {}};
  if (!is_open()) return from(context_.options().gram_preconditioner, hint);
  const bool has_multigrid = may_use(GramPreconditioner::MueLu);
  if (may_use(GramPreconditioner::Ifpack2) && (makers_->shape().is_banded || !has_multigrid)) {
    return from(GramPreconditioner::Ifpack2, hint);
  }
  return has_multigrid ? from(GramPreconditioner::MueLu, hint) : jacobi();
}

template <class Scalar>
bool IterationChoice<Scalar>::is_open() const {
  return makers_ && context_.options().gram_preconditioner == GramPreconditioner::Auto;
}

template <class Scalar>
bool IterationChoice<Scalar>::may_use(GramPreconditioner package) const {
  return makers_->has(package) && makers_->shape().is_worth_forming();
}

template <class Scalar>
RoughInverse<Scalar> IterationChoice<Scalar>::on_blocks(
    const RowPreconditioner<Scalar>& made) const {
  return {on_local_rows(b_.domain, b_.domain, made.apply), made.facts};
}

template <class Scalar>
RoughInverse<Scalar> IterationChoice<Scalar>::from(GramPreconditioner choice,
                                                   const NullHint<Scalar>& hint) {
  if (given_.apply) return given_;
  if (choice == GramPreconditioner::None) return {};
  if (choice == GramPreconditioner::Ifpack2 || choice == GramPreconditioner::MueLu) {
    if (makers_) return on_blocks(makers_->from(choice, context_.options(), hint));
    throw InvalidInput(
        "the Gram preconditioners ifpack2 and muelu need B (A for the smallest values) as a "
        "Tpetra::CrsMatrix in host memory whose row map is its range map; for the command, choose "
        "--backend tpetra");
  }
  auto diagonal = jacobi();
  if (!diagonal.apply && choice == GramPreconditioner::Jacobi) {
    throw InvalidInput(
        "the Gram preconditioner jacobi needs the entries of B (A for the smallest values); "
        "choose auto");
  }
  return diagonal;
}

/// Empty for an operator that can only be applied.
template <class Scalar>
RoughInverse<Scalar> IterationChoice<Scalar>::jacobi() {
  if (makers_) return on_blocks(makers_->jacobi());
  const auto& source = b_.source();
  const bool keeps_in_place = source.jacobi && !source.has_sparse_kernels && !b_.is_weight();
  BlockMap<Scalar> divide = keeps_in_place ? source.jacobi(source.scale) : nullptr;
  if (!divide && source.entries && toolbox_->solves != nullptr) {
    divide = toolbox_->solves(diagonal_factor(*source.entries, b_.is_weight())).inverse_gram;
  }
  return {divide, {"", divide ? 1.0 * b_.domain.rows() : 0, false}};
}

template <class Scalar>
NullHint<Scalar> IterationChoice<Scalar>::hint_of(const Columns& null_space,
                                                  bool is_constant) const {
  NullHint<Scalar> hint{!null_space.empty(), {}};
  if (!makers_ || is_constant || null_space.empty() ||
      null_space.cols() > tuning::most_coarse_null_vectors) {
    return hint;
  }
  const Columns dealt = b_.domain.create(null_space.cols());
  dealt.assign(null_space);
  dealt.map_rows(dealt, [&](HostView<const Scalar> x, HostView<Scalar> /*y*/) {
    hint.vectors = tabulate<Scalar>(x.rows, x.cols, x);
  });
  return hint;
}

GSVDS_INSTANTIATE(class IterationChoice);

}  // namespace gsvds::detail
