#pragma once

// The constants on which the verdicts rest. Changing one changes what "converged" and "certified"
// mean. accuracy.hpp has the formulas of the accuracy test.

#include "gsvds/scalar.hpp"

namespace gsvds::detail::error_analysis {

// The accuracy test.

/// How many times its measured rounding noise an error may be.
inline constexpr double noise_at_once = 4;
/// And in addition where the run has stalled. Sums of vectors of very different lengths err by more
/// than one evaluation shows.
inline constexpr double noise_when_stalled = 50;
/// One sample of the noise can be small by chance, so this share of the last one is kept.
inline constexpr double noise_memory = 0.8;
/// How much larger than one sample of rounding noise another may be.
inline constexpr double spread_of_noise = 4;
/// x^H N x is zero to working precision up to so many roundings of |N| |x|^2.
inline constexpr double roundings_of_a_square = 4;
/// A product counts as exact if it errs by no more roundings than these.
inline constexpr double exact_roundings = 50;
/// The default tolerance is so many times the error of an inexact product. The check of all
/// residuals at once adds up the errors of some tens of products.
inline constexpr double tolerance_over_noise = 30;
/// No tolerance below so many times that error is worth a try.
inline constexpr double least_tolerance_over_noise = 4;
/// A caller's adjoint may be off by this share, as inexact products are.
inline constexpr double adjoint_mismatch = 1e-3;

// Evidence that no value is missing.

/// The chance, at most, that a value is missed although the evidence says that none is.
inline constexpr double accepted_risk = 1e-4;
/// Whatever the tolerance allows, a Ritz pair has to be this good to tell one value from the next.
inline constexpr double loosest_ritz_residual = 1e-4;
/// A Ritz value stays outside a threshold if its residual is this share of the distance.
inline constexpr double residual_over_gap = 0.01;

// Inertia counts.

/// What a factorization is taken to err by, relative to the entries.
inline constexpr double backward_error = 10 * epsilon<double>;
/// Squaring may move the values by this share at worst. Their Rayleigh quotients err by its square,
/// and each correction of the triplets gains as many digits.
inline constexpr double harmless_squaring = 1e-5;
/// The diagonal is lowered by so many roundings where a common null space has no pins.
inline constexpr double regularizing_roundings = 100;
/// A count proves nothing if values further than this share from its shift may be miscounted.
inline constexpr double sharp_count = 1e-3;
/// A count has to keep clear of the values, so it may leave out so many times the usual ties.
inline constexpr double ties_of_a_count = 3;
/// The error bounds of close values add up, to about this many times each.
inline constexpr double clustered_bounds = 2;
/// The pivots of zero values have their signs for certain at this many roundings.
inline constexpr double roundings_to_floor = 1e4;
/// A weighted A is squared, and its counts are sharp only from this share of a typical value on.
inline constexpr double floor_of_a_square = 1e-5;
/// The lowest shift, in zero levels. Any nearer to the zeros, and their errors would reach it.
inline constexpr double lowest_floor = 4;

// Errors of solves with M.

/// Lanczos inherits them, so they stay this far below the tolerance.
inline constexpr double solve_margin = 10;
/// The same for a bandpass filter, over whose degree they add up.
inline constexpr double polynomial_margin = 100;
/// Relaxed solves may take this share of the error that a Ritz pair is allowed.
inline constexpr double relaxed_share = 0.3;
/// They may err by no more, which keeps the Ritz values beyond the wanted ones meaningful.
inline constexpr double most_relaxed = 1e-3;
/// In the norm of M, the error can exceed the residual by the root of the condition number. More
/// than this would hide the directions where B is weak.
inline constexpr double largest_solve_error = 1e-3;
/// Conjugate gradients are deceived by a preconditioner that is indefinite, or that magnifies an
/// unknown null vector. A true residual this large is not rounding.
inline constexpr double deceived_residual = 0.1;

// What the Krylov methods aim for.

/// A stand-in pair has to do this much better, to be good enough for the caller's.
inline constexpr double stand_in_margin = 4;
/// Forming A^H A may err by so many times what a solve with M may. Beyond, LOBPCG would have to
/// mend the start.
inline constexpr double loss_by_forming = 10;
/// So many roundings above the spectrum, a shifted matrix is still definite once it is formed.
inline constexpr double least_pole_distance = 100;
/// The norms in the accuracy test are estimates, so the Krylov start aims at this share of it.
inline constexpr double krylov_safety = 0.7;
/// Bidiagonalization has the true norms, and leaves room only for the check of its relation.
inline constexpr double relation_safety = 0.8;
/// Up to this condition number of H, only its right basis is kept orthogonal by force.
inline constexpr double one_sided_condition = 30;
/// The share of the test that is aimed at in the interior, where the way back to the triplets
/// magnifies errors too.
inline constexpr double interior_safety = 0.3;
/// A run resolves residuals down to about this multiple of epsilon times its largest value. It is
/// below one since the Rayleigh-Ritz step that follows removes the errors along the largest
/// vectors.
inline constexpr double krylov_resolution = 0.25;

// A common null space, in roundings of the entries.

/// A null vector of B counts as one of A too if so many could account for its image.
inline constexpr double common_roundings = 50;
/// Those that are kept apart as common reach this far beyond, so that the rest are clear of it.
inline constexpr double common_clearance = 4;
/// Where only a large value explains the image, and no factor can check that, it may be so many.
inline constexpr double unchecked_roundings = 12;

}  // namespace gsvds::detail::error_analysis
