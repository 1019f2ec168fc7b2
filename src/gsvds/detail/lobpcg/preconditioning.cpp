#include "gsvds/detail/lobpcg/preconditioning.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "gsvds/detail/backend/shifted_pencil.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// The caller's preconditioner is for the pair before scaling.
template <class Scalar>
ShiftedSolve<Scalar> rescaled(const ShiftedSolve<Scalar>& solve, double a, double b) {
  if (a == 1 && b == 1) return solve;
  return [=](double shift, const auto& r_u, const auto& r_w, const auto& f_u, const auto& f_w) {
    r_w.scale(static_cast<Real<Scalar>>(1 / b));
    solve(shift * b / a, r_u, r_w, f_u, f_w);
    f_u.scale(static_cast<Real<Scalar>>(b / a));
    f_w.scale(static_cast<Real<Scalar>>(1 / a));
  };
}

/// The second block of the preconditioner of MINRES, or nothing. An iteration inside MINRES would
/// have to be accurate to be a fixed map, and costs more than it saves; its preconditioner serves.
template <class Scalar>
BlockMap<Scalar> fixed_inverse(Metric<Scalar>& metric, MinresPreconditioner choice) {
  if (choice == MinresPreconditioner::None || metric.is_identity()) return {};
  if (metric.steps() == 0)
    return [&metric](const auto& x, const auto& y) { metric.precondition(x, y); };
  if (auto rough = metric.preconditioner().apply) return rough;
  if (choice == MinresPreconditioner::Auto) return {};
  if (!metric.can_solve()) {
    throw InvalidInput(
        "the MINRES preconditioner block-diagonal solves with B^H B (A^H A for the smallest "
        "values), which takes its entries or a preconditioner for it");
  }
  return
      [&metric](const auto& x, const auto& y) { metric.solve(std::sqrt(epsilon<Scalar>), x, y); };
}

template <class Scalar>
ShiftedPencil<Scalar> pencil_of(const PreparedPair<Scalar>& pair) {
  const auto apply_beside_null_image = [&pair](const auto& x, const auto& y) {
    pair.a.apply(x, y);
    pair.null_image.remove_from(y);
  };
  ShiftedPencil<Scalar> pencil{pair.a.domain,        pair.a.range,      apply_beside_null_image,
                               pair.a.apply_adjoint, pair.b.apply_gram, pair.a.entries,
                               pair.b.entries};
  pencil.is_swapped = pair.is_swapped;
  return pencil;
}

/// The identity, with the columns that this process owns of another matrix.
template <class Scalar>
SharedRows<Scalar> identity_beside(const LocalRows<Scalar>& other) {
  const std::vector<Index> ids(other.column_ids.begin(),
                               other.column_ids.begin() + other.own_columns);
  return std::make_shared<LocalRows<Scalar>>(
      LocalRows<Scalar>{identity_matrix<Scalar>(other.own_columns), other.own_columns, ids, ids,
                        other.communicator, other.tools});
}

template <class Scalar>
void add_matrices(const Pair<Scalar>& pair, ShiftedPencil<Scalar>& pencil) {
  auto a = pair.a.local_rows(), b = pair.b.local_rows();
  if (a && pair.b.is_identity) b = identity_beside(*a);
  if (b && pair.a.is_identity) a = identity_beside(*b);
  if (a && b) {
    pencil.a_rows = a;
    pencil.b_rows = b;
  } else if (pair.a.entries && pair.b.entries) {
    pencil.a_entries = pair.a.entries;
    pencil.b_entries = pair.b.entries;
  } else {
    throw InvalidInput(
        "the preconditioner direct needs the entries of A and B in host memory, and of a matrix "
        "that stays distributed a row map that is its range map; choose auto or minres");
  }
}

/// Rounding leaves small residuals with a part along the excluded directions, where the pencil may
/// be singular.
template <class Scalar>
ShiftedSolve<Scalar> beside_excluded(const ShiftedSolve<Scalar>& solve, const Pair<Scalar>& pair) {
  return [solve, &pair](double shift, const auto& r_u, const auto& r_w, const auto& f_u,
                        const auto& f_w) {
    pair.null_image.remove_from(r_u);
    pair.null_space.adjoint().remove_from(r_w);
    solve(shift, r_u, r_w, f_u, f_w);
  };
}

template <class Scalar>
ShiftedSolve<Scalar> choose_shifted_solve(const PreparedPair<Scalar>& pair,
                                          const Request<Scalar>& request, SolveContext& context) {
  const auto& options = context.options();
  const bool is_direct = options.preconditioner == Preconditioner::Direct;
  const bool is_shifted =
      request.preconditioner || is_direct || options.preconditioner == Preconditioner::Minres;
  if (const auto& weight = pair.a.weight || !is_direct ? pair.a.weight : pair.b.weight;
      is_shifted && weight) {
    throw InvalidInput(text("this preconditioner for the shifted pencil cannot take ", weight->name,
                            "; choose auto"));
  }
  if (request.preconditioner) return rescaled(request.preconditioner, pair.a.scale, pair.b.scale);
  const auto* toolbox = request.toolbox;
  auto pencil = pencil_of(pair);
  if (options.preconditioner == Preconditioner::Minres) {
    if (toolbox == nullptr || toolbox->minres == nullptr) {
      throw InvalidInput(
          "the preconditioner minres needs Belos, which this build or backend lacks");
    }
    pencil.gram_inverse = fixed_inverse(pair.metric(), options.minres_preconditioner);
    return beside_excluded(toolbox->minres(pencil, options), pair);
  }
  if (!is_direct) return {};
  if (toolbox == nullptr || toolbox->direct == nullptr) {
    throw InvalidInput(
        "the preconditioner direct needs Amesos2, which this build or backend lacks");
  }
  add_matrices(pair, pencil);
  return beside_excluded(toolbox->direct(pencil, options, context.counts()), pair);
}

/// Relative to the largest value. The square of A has nothing but rounding errors below half the
/// digits; the augmented pencil goes on nearly to the last.
template <class Scalar>
double least_shift(const Options& options) {
  const bool is_unsquared =
      options.preconditioner == Preconditioner::Direct && options.direct_form != DirectForm::Gram;
  return std::pow(epsilon<Scalar>, is_unsquared ? 0.75 : 0.5);
}

}  // namespace

template <class Scalar>
Preconditioning<Scalar>::Preconditioning(const PreparedPair<Scalar>& pair, GramForm<Scalar>& form,
                                         const Request<Scalar>& request, SolveContext& context)
    : pair_(pair),
      form_(form),
      context_(context),
      shifted_(choose_shifted_solve(pair, request, context)),
      solves_with_gram_(!shifted_ && context.options().preconditioner == Preconditioner::Auto) {}

template <class Scalar>
void Preconditioning<Scalar>::adapt(const std::vector<double>& sigma, double first_residual,
                                    Index converged) {
  if (shifted_at_ < 0 && first_residual >= 0.1) return;
  if (converged == 0) {
    shift_ = 2 * sigma[0];
  } else if (converged != shifted_at_) {
    // Exactly on a converged value the shifted pencil would be singular.
    const double nudge = std::sqrt(epsilon<Scalar>);
    shift_ = std::max(sigma[converged - 1] * (1 + nudge),
                      least_shift<Scalar>(context_.options()) * sigma[0]);
  }
  shifted_at_ = shift_ > 0 ? converged : -1;
}

template <class Scalar>
void Preconditioning<Scalar>::apply(const Columns& r_u, const Columns& r_w, const Columns& f_u,
                                    const Columns& f_w) {
  const SolveContext::Timer timer(context_, &Timings::preconditioner);
  if (is_shifted()) {
    context_.counts().preconditioner += r_w.cols();
    shifted_(shift_, r_u, r_w, f_u, f_w);
  } else {
    f_u.assign(r_u);
    apply_right(r_w, f_w);
  }
}

template <class Scalar>
void Preconditioning<Scalar>::apply_right(const Columns& r_w, const Columns& f_w) {
  const SolveContext::Timer timer(context_, &Timings::preconditioner);
  const Index k = r_w.cols();
  if (is_shifted()) {
    const Columns left = left_.get(pair_.a.range, 2 * k);
    left.first(k).set_zero();
    apply(left.first(k), r_w, left.from(k), f_w);
  } else if (solves_with_gram_) {
    pair_.metric().precondition(r_w, f_w);
  } else {
    f_w.assign(r_w);
  }
}

template <class Scalar>
void Preconditioning<Scalar>::apply_filtered(const std::vector<double>& sigma, const Columns& r_w,
                                             const Columns& f_w) {
  // At the cut itself the polynomial equals its other peaks, and would correct nothing there.
  const double cut = 0.99 * sigma.back() * sigma.back();
  // The largest value may gain half the digits over the cut before it drowns the others.
  const double room = -std::log(epsilon<Scalar>) / 2;
  const double rate = cut > 0 ? chebyshev_rate(cut, sigma[0] * sigma[0]) : room;
  const auto degree = static_cast<int>(room / std::max(rate, room / 20));
  if (degree < 2 || !solves_with_gram_ || !pair_.metric().is_accurate())
    return apply_right(r_w, f_w);

  std::vector<double> values(sigma.end() - r_w.cols(), sigma.end());
  for (double& value : values) value *= value;
  f_w.assign(r_w);
  form_.solve_into_coordinates(f_w);
  form_.correct({cut, degree}, values, f_w);
  form_.to_right_vectors(f_w);
}

GSVDS_INSTANTIATE(class Preconditioning);

}  // namespace gsvds::detail
