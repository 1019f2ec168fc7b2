#pragma once

#include <algorithm>
#include <cmath>

#include "gsvds/detail/backend/chebyshev.hpp"
#include "gsvds/detail/prepare/gram_form.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {

/// Chooses the shape of a Lanczos run. It knows sizes only, never times, so it chooses alike on
/// every process and in every run. A cost is in sparse entries passed, for each row of a vector.
struct CostModel {
  double rows;          ///< of a vector
  double entries;       ///< of one product with C, for each row
  Index lanes;          ///< columns that such a product takes for the price of one
  double largest_gain;  ///< of the filter at the top of the spectrum

  /// A block of width b needs about 2.3 l + 11 b products for l values. The width that costs least
  /// grows like the root of l, as far as the columns share a product.
  Index width(Index wanted) const {
    const double best = std::sqrt(static_cast<double>(wanted * lanes) / 4);
    Index width = std::min<Index>(lanes, 2);
    while (2 * width <= std::min<double>(best * std::sqrt(2.0), lanes)) width *= 2;
    return width;
  }

  /// The steps of such a block on an ideal filter.
  static double ideal_steps(Index wanted, Index width) { return 2.3 * wanted / width + 11; }

  /// Enough for a spectrum that decays fast to need no restart.
  static Index capacity(Index wanted, Index width) { return 5 * wanted / 2 + 4 * width + 12; }

  /// How many Ritz vectors a restart keeps.
  static Index kept(Index wanted, Index capacity) { return wanted + 2 * (capacity - wanted) / 5; }

  double product(Index width) const { return entries * std::ceil(1.0 * width / lanes); }

  /// Two passes over the basis, and a step's share of the restarts.
  static double orthogonalization(Index capacity, Index width) {
    return (20 + 0.25 * capacity) * std::max<Index>(width, 2);
  }

  /// The degree beyond which a filter saves no more steps than it adds products.
  /// `bottom` is where the bulk of the spectrum ends: Lanczos spends nothing on what lies below,
  /// whereas the filter damps all the way to zero.
  double useful_degree(double bottom, double cut, double top) const {
    if (!(cut > 0 && cut - bottom > tuning::narrowest_bulk * cut)) return 0;
    return degree_for(largest_gain, chebyshev_rate(cut, top));
  }

  /// Degree d takes 1 + useful / d times the fewest steps, each of d products and one
  /// orthogonalization. This is where that costs least.
  int degree(double useful, Index capacity, Index width) const {
    const double ratio = tuning::restart_loss * orthogonalization(capacity, width) / product(width);
    const double best = std::min(
        {useful, std::max(std::sqrt(useful * ratio), tuning::least_share_of_degree * useful),
         tuning::highest_degree});
    return best < 2 ? 1 : static_cast<int>(best);
  }

  /// The steps between two convergence checks: so many that the small eigenproblem costs
  /// less than they do, and at most so many that the monitor is not kept waiting.
  Index steps_between_checks(double planned, Index size, Index width, int degree) const {
    const double step = rows * (degree * product(width) + orthogonalization(size, width));
    const double eigenproblem = std::pow(size, 3) + 200 * std::pow(size, 2);
    return static_cast<Index>(std::ceil(std::max(
        {std::min(planned, tuning::work_between_checks / step), eigenproblem / step, 1.0})));
  }

  /// Relaxing the solves takes a reduction, so it comes only after a few products.
  Index steps_between_relaxations(Index size, Index width) const {
    constexpr double products = 4;
    return steps_between_checks(products / width, size, width, 1);
  }
};

/// Whether its products run on our kernels, which take a few columns for the price of one.
template <class Scalar>
bool is_tuned(const ScaledOperator<Scalar>& op) {
  const auto holds = [](const ScaledOperator<Scalar>& part) {
    return part.is_identity || part.is_stored() || part.spread_entries + part.indirect_entries > 0;
  };
  return op.weight ? holds(*op.unweighted) && holds(*op.weight) : holds(op);
}

/// The cost of a product with its Gram matrix.
template <class Scalar>
double entries_of(const ScaledOperator<Scalar>& op) {
  const auto twice =
      [n = static_cast<double>(op.domain.rows())](const ScaledOperator<Scalar>& part) {
        return part.is_identity ? 0
               : part.dense   ? 2 * tuning::dense_entry * part.range.rows() * part.domain.rows() / n
               : part.entries ? 2 * part.entries->values.size() / n
               : is_tuned(part) ? 2 * (part.spread_entries + part.indirect_entries) / n
                                : tuning::unknown_entries;
      };
  return op.weight ? twice(*op.unweighted) + twice(*op.weight) / 2 : twice(op);
}

/// The cost of one application of a preconditioner for M, on vectors of n rows.
template <class Scalar>
double entries_of(const RoughInverse<Scalar>& rough, double n) {
  return rough.facts.entries > 0 ? rough.facts.entries / n
         : rough.apply           ? tuning::unknown_entries
                                 : 0;
}

template <class Scalar>
CostModel costs_of(const GramForm<Scalar>& form, double tolerance) {
  const auto& pair = form.pair();
  const auto n = static_cast<double>(pair.a.domain.rows());
  const auto& factor = form.pair().metric().factor();
  const auto rough = form.pair().metric().preconditioner();
  const auto& facts = rough.facts;
  const double steps = form.pair().metric().steps();
  const double rough_entries = entries_of(rough, n);
  const double solve =
      factor ? 2 * factor->entries / n
             : steps * (tuning::recurrence_entries + entries_of(pair.b) + rough_entries);
  const double of_a = form.is_formed() ? tuning::dense_entry * n : entries_of(pair.a);
  const double entries = tuning::recurrence_entries + of_a + solve;

  // What each column pays for itself. A block pays off where that is the smaller part.
  const double apart =
      (is_tuned(pair.a) ? 0 : entries_of(pair.a)) +
      steps * (tuning::recurrence_entries + (is_tuned(pair.b) ? 0 : entries_of(pair.b)) +
               (facts.is_tuned ? 0 : rough_entries));
  const bool shares = is_tuned(pair.a) && 2 * apart < entries;
  constexpr Index vector_bytes = 32;
  const Index lanes = shares ? vector_bytes / sizeof(Real<Scalar>) : 1;
  // Lanczos errs by the precision times the gain, which has to stay well within the tolerance.
  const double gain = std::clamp(tolerance / epsilon<Scalar> / 10, 8.0, 300.0);
  return {n, entries, lanes, gain};
}

}  // namespace gsvds::detail
