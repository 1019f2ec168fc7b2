#pragma once

// The second step of a solve: which route comes next. A route finds triplets and evidence, and the
// verifier judges them. The solve ends when no untried route applies.

#include <optional>
#include <set>
#include <utility>

namespace gsvds::detail {

enum class Route {
  // For the largest values.
  GramStart,          ///< LOBPCG from the eigenvectors of the formed Gram operator
  WholeSpace,         ///< one Rayleigh-Ritz step on a basis of the whole problem
  Baseline,           ///< plain LOBPCG on the Gram or the augmented pencil
  IndependentBases,   ///< the paper's LOBPCG, with the caller's choice of preconditioner
  CoupledBases,       ///< the same with U = A W, preconditioned by steps towards M^-1
  GivenStart,         ///< the same, from a start that may need no iteration at all
  Bidiagonalization,  ///< Golub-Kahan, and LOBPCG only if its relation is not confirmed
  CycleStart,   ///< the same, after LOBPCG with one cycle of M's preconditioner for each residual
  KrylovStart,  ///< the same, after block Lanczos
  KrylovRetry,  ///< block Lanczos from random vectors, with a full search for missed values

  // For a target, an interval or a certificate.
  AllValues,        ///< every value, by a route for the largest
  CountedInterval,  ///< counts at both ends; a route for the largest if none lies above
  ShiftAndInvert,   ///< Lanczos with one factor at the target
  Slicing,          ///< counts, and Lanczos at as many shifts as it takes to match them
  ProductsAlone,    ///< routes for ever more of the largest values, or else a bandpass filter
};

/// What the choice depends on. The second group changes as routes are run.
struct Circumstances {
  bool wants_largest = false;  ///< and no certificate
  bool wants_interval = false;
  bool wants_target = false;
  bool wants_counts = false;
  bool is_small = false;  ///< a basis of the whole problem is the cheapest
  bool is_tall = false;   ///< and the Gram matrix of A is cheap to form
  bool method_is_structured = false;
  bool preconditioner_is_m = false;
  bool start_meets_tolerance = false;

  bool can_solve_with_m = false;
  bool products_count =
      false;  ///< A is expensive or has a budget, or there is a basis to go on from
  bool cycles_dominate = false;  ///< the preconditioner of M costs more than the products
  bool can_count = false;
  bool has_evidence = false;  ///< that no wanted value is missing
  bool are_graded = false;    ///< the wanted values of a dense A, too much so for their squares
  bool gave_way = false;      ///< the last route has spent what the next would cost
  bool may_retry = false;     ///< the last route failed in a way that another need not
};

/// The first route of the table that applies and has not been `tried`, which it then is.
inline std::optional<Route> next_route(const Circumstances& c, std::set<Route>& tried) {
  const bool begins = tried.empty();
  const bool top = begins && c.wants_largest,
             inside = begins && (c.wants_interval || c.wants_target);
  // clang-format off
  const std::pair<Route, bool> table[] = {
      {Route::GramStart,        top && c.is_small && c.is_tall},
      {Route::WholeSpace,       (top || c.gave_way) && c.is_small},
      {Route::Baseline,         top && !c.method_is_structured},
      {Route::IndependentBases, top && !c.preconditioner_is_m},
      {Route::CoupledBases,     top && !c.can_solve_with_m},
      {Route::Bidiagonalization, (top && c.products_count) || c.are_graded},
      {Route::GivenStart,       top && c.start_meets_tolerance},
      {Route::CycleStart,       top && c.cycles_dominate},
      {Route::KrylovStart,      top || c.gave_way},
      {Route::KrylovRetry,      c.wants_largest && (c.may_retry || c.gave_way) && c.can_solve_with_m},

      {Route::AllValues,        inside && c.is_small},
      {Route::CountedInterval,  inside && c.can_count && c.wants_interval},
      {Route::ShiftAndInvert,   inside && c.can_count && c.wants_target},
      {Route::Slicing,          !c.wants_largest && (c.has_evidence ? c.wants_counts : c.can_count)},
      {Route::ProductsAlone,    (c.wants_interval || c.wants_target) && !c.has_evidence && c.may_retry},
  };
  // clang-format on
  for (const auto& [route, applies] : table) {
    if (applies && tried.insert(route).second) return route;
  }
  return std::nullopt;
}

}  // namespace gsvds::detail
