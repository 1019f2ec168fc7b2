#pragma once

// The constants that were chosen for speed. None of them can make an answer wrong.

#include "gsvds/scalar.hpp"

namespace gsvds::detail::tuning {

// Storage, and the choice of a route.

/// From this share of nonzeros on, dense products are faster and their storage is at most twice.
inline constexpr double dense_fill = 1.0 / 3;
/// With no more columns for each wanted value, reading an operator takes fewer products than
/// solving with it by iteration.
inline constexpr Index columns_a_value = 4;
/// Up to this order a dense solve is faster than any iteration.
inline constexpr Index small_problem = 40;
/// Up to so many values, a dense solve for all is faster than a factor of the pencil.
inline constexpr Index densely_solved_values = 64;
/// And up to so many, faster than a polynomial.
inline constexpr Index small_for_products = 1000;
/// The search for the largest values goes this deep at most, where there is another way.
inline constexpr Index deepest_descent = 512;
/// It begins with so many, since fewer would cost nearly as much.
inline constexpr Index first_descent = 16;
/// With so many times as many columns as rows, the shorter basis pays for a transposed copy.
inline constexpr Index wide_matrix = 2;
/// A wide pair is restricted to its row space by a product for each row, up to so many.
inline constexpr Index most_rows_by_products = 4000;

// The dense route. Work is in the unit of work.hpp.

/// LAPACK's workspace for a larger SVD is beyond its integers.
inline constexpr double largest_dense_order = 15000;
/// The iterative routes are given this much work on any pair. They are the more accurate on graded
/// ones, and nobody waits for it.
inline constexpr double trifling_work = 2e6;
/// They give way once they have spent this share of what the dense route costs. Their work is
/// counted short, by up to a half.
inline constexpr double patience = 0.7;
/// On a graded pair they get so many times its cost, and this work of a tenth of a second.
inline constexpr double graded_patience = 2;
inline constexpr double brief_work = 1e8;
/// After they have failed, the dense route may take this much work, or so many times theirs.
inline constexpr double work_of_last_resort = 2e10;
inline constexpr double last_resort_over_spent = 10;

// Norms and weights.

/// So many steps of Lanczos give the size of a norm, which is all that the accuracy test needs.
inline constexpr Index steps_for_norm = 4;
/// The published iteration and the shifted preconditioners take its first digits.
inline constexpr Index steps_for_shifts = 30;
/// Enough for a mass matrix, whose condition number is below 30 on a regular mesh.
inline constexpr Index steps_to_show_definite = 50;
/// Any other weight is factored to learn its rank, if the factor is at most this many times as
/// large.
inline constexpr double fill_to_check = 10;

// Solves with M.

/// A solve with a factor this many times the size of its matrix costs about as much as an iterative
/// one, and the factor has to be computed first.
inline constexpr double heavy_fill = 150;
/// A basis of the rows above a ridge may be this many times their size. Rows so full would fill a
/// sparse factor, which is then not tried.
inline constexpr double ridge_fill = 10;
/// Where an accurate solve is too dear, this many steps still make a good preconditioner.
inline constexpr Index rough_steps = 50;
/// Solves of up to this many steps are cheap enough to run inside LOBPCG's filter.
inline constexpr Index quick_steps = 150;
/// The most steps that any one solve is given, so that a hopeless one ends.
inline constexpr Index most_solver_steps = 3000;
/// Enough for a multigrid preconditioner to need no restart. Each step takes a vector of memory.
inline constexpr Index gmres_restart = 30;
/// A preconditioner that we build for a square A is of no use if a solve takes more steps.
inline constexpr Index most_gmres_steps = 600;
/// Jacobi's preconditioner beats multigrid up to so many steps in double precision. Multigrid takes
/// about 15, each at the cost of five products with M, and has to be set up.
inline constexpr double jacobi_steps = 70;
/// So many of them show whether it can.
inline constexpr Index first_jacobi_steps = 14;
/// A banded factor beats multigrid up to so many steps, at two or three products a step.
inline constexpr double banded_steps = 40;
/// That takes only a few steps for each neighbour, so only a diagonal M is left to Jacobi's.
inline constexpr double jacobi_steps_on_band = 2;
/// Each null vector multiplies the rows of the coarse levels. An elastic body has six.
inline constexpr Index most_coarse_null_vectors = 6;

// Null spaces.

/// Each takes about three solves. Beyond this many a factor is the way.
inline constexpr Index most_null_vectors_by_iteration = 32;
/// So many steps of the projection cost no more than three solves with a factor of both matrices.
inline constexpr Index instant_steps = 8;
/// And so many about as much as with a heavy one.
inline constexpr Index patient_steps = 1000;
/// A basis of so many numbers takes a second or two to make orthonormal.
inline constexpr double moderate_basis = 2e7;
/// A null vector this much longer than its dependent entries calls for column pivoting. The
/// constants on a mesh of a thousand nodes stay below.
inline constexpr double longest_null_vector = 100;
/// That is dense, and may take so many operations.
inline constexpr double work_for_pivoting = 4e9;
/// Choosing the unknowns that pin a common null space may take so many operations.
inline constexpr double most_work_for_pins = 2e9;

// The Krylov start.

/// Keeps one step of the filter, and so an interrupt, from taking long.
inline constexpr double highest_degree = 1000;
/// What an operator that can only be applied is taken to cost, in sparse entries for each row.
inline constexpr double unknown_entries = 1000;
/// What the passes over vectors in one step of a recurrence cost, in the same unit.
inline constexpr double recurrence_entries = 12;
/// The time of an entry of a dense matrix, over that of a sparse one.
inline constexpr double dense_entry = 0.4;
/// Where the bulk of the spectrum is narrower than this share of the cut, Lanczos alone is faster.
inline constexpr double narrowest_bulk = 0.1;
/// Many short cycles converge slower than a few long ones, by about this factor.
inline constexpr double restart_loss = 3;
/// A filter has at least this share of the useful degree, which adds that share to the products.
inline constexpr double least_share_of_degree = 0.25;
/// More entries than this between two convergence checks would keep the monitor waiting.
inline constexpr double work_between_checks = 1e9;
/// A new filter costs the basis built so far, so it must promise this many times the degree.
inline constexpr double worthwhile_degree = 4;
/// A block is widened for repeated values up to here. Beyond, another run is cheaper.
inline constexpr Index widest_block = 16;

// A formed Gram matrix for the Krylov start. Work is in the unit of work.hpp.

/// A multiplication and an addition within BLAS's product of a large matrix with itself.
inline constexpr double gram_operation = 0.05;
/// Fresh memory for an entry, and its mirror image.
inline constexpr double gram_entry_work = 10;
/// Transposing a sparse entry, and fetching its row from memory.
inline constexpr double gram_row_work = 40;
/// With fewer rows for each column, a basis of the whole space costs little more.
inline constexpr Index tall_matrix = 4;
/// Lanczos takes at least so many times the steps of its ideal filter.
inline constexpr double steps_over_ideal = 1.5;

// A shift above the spectrum for the Krylov start.

/// The assembly and the ordering, for each product of two entries.
inline constexpr double ordering_work = 150;
/// They may be in vain, so polynomials must cost so many times as much.
inline constexpr double savings_for_ordering = 3;
/// Up to so many times, a breadth-first search must also show that the factor may be small.
inline constexpr double savings_for_blind_ordering = 30;
/// A mesh whose widest level has s nodes has a factor of more than so many times s^2 entries.
inline constexpr double fill_of_a_level = 5;
/// Forecasts are rough, and a factor takes memory, so it must promise to save this factor.
inline constexpr double savings_for_factor = 2;
/// Computing an entry of a factor and copying it for the solves, beside the dense operations.
inline constexpr double factor_work = 100;
/// A mesh's factor with E entries in n columns takes about so many times E^2 / n of those.
inline constexpr double factor_density = 4;
/// Lanczos adapts to the spectrum, so it takes fewer solves than the degree of a polynomial in
/// them.
inline constexpr double solves_a_degree = 0.4;
/// A pole lies at least this share of the wanted range above the highest estimate.
inline constexpr double least_spacing = 0.01;
/// Where it proves to be inside the spectrum, the next lies so many times as far above.
inline constexpr double pole_stride = 8;
inline constexpr int trials_for_a_pole = 3;

// Bidiagonalization, for an expensive A.

/// Columns beyond the wanted ones, as a randomized method takes them.
inline constexpr Index oversampling = 10;
/// The size of the basis at the first convergence check.
inline constexpr Index first_check = 6;
/// A start within this factor of the accuracy test is worth a Rayleigh-Ritz step.
inline constexpr double nearly_invariant = 3;
/// After that step, so many residuals that are still too large share one new direction.
inline constexpr Index residuals_a_direction = 6;
/// The basis may take the memory of so many left and right vectors for each wanted value.
inline constexpr double left_copies = 1;
inline constexpr double right_copies = 5;
/// Or so many bytes, which any program has to spare.
inline constexpr double small_basis_bytes = 16e6;
/// More columns than twice the usual and these would save next to no product.
inline constexpr Index ample_basis = 40;
/// After so many restarts a polynomial filter takes fewer products.
inline constexpr Index restarts_before_filter = 12;
/// A search for missed values gets so many steps, and twice those of the run.
inline constexpr Index least_search_steps = 100;
/// Each is followed by a wider block. After so many, block Lanczos is cheaper.
inline constexpr Index searches_in_vain = 3;
/// So many probes estimate the energy beside the basis to a few percent.
inline constexpr Index energy_probes = 16;
/// The exact energy of a stored pair may take so many operations.
inline constexpr double work_for_energy = 2e10;

// LOBPCG with one application of the preconditioner T of M for each residual.

/// It takes so many residuals for each step of Lanczos, times the root of the condition of T M.
inline constexpr double residuals_a_step = 3;
/// Its dense work for each residual, in sparse entries for each column of the block.
inline constexpr double lobpcg_entries = 4;
/// A caller's preconditioner is taken to cost so many products with M, as a multigrid cycle does.
inline constexpr double products_a_cycle = 6;
/// After so many iterations, times that root, Lanczos would have been done.
inline constexpr double lobpcg_patience = 80;
/// Its search for missed values takes at most the steps of so many solves.
inline constexpr Index search_patience = 30;
/// Two columns halve the digits that each has to gain, and share the products.
inline constexpr Index columns_of_a_search = 2;

// Spectrum slicing.

/// So many values at most are sought at one shift. More would cost more in orthogonalization than
/// another factorization does.
inline constexpr Index largest_slice = 100;
/// Where the counts cannot leave out the ties of the last wanted value, up to so many are found.
inline constexpr Index most_ties = 3 * largest_slice;
/// Shift-and-invert cannot tell values apart that lie further below its shift than this factor.
inline constexpr double widest_slice_ratio = 4;
/// The factor between shifts in the search towards zero, and towards infinity.
inline constexpr double bracketing_stride = 16;
/// A slice that needs more restarts is faster in two halves.
inline constexpr Index restarts_a_slice = 3;
/// A wider block for repeated values would make the basis larger than that of a full slice.
inline constexpr Index widest_slice_block = 64;
/// So many unwanted values in a slice cost less to find than to cut off.
inline constexpr Index spare_values = 16;
/// Slices are planned this full, since values do not lie evenly.
inline constexpr double slice_fullness = 0.8;
/// Above what a squared factor may be off by, so that edges seldom have to move.
inline constexpr double usual_uncertainty = 2e-8;
/// An uncertainty grows in steps of this factor, so that an edge does not creep.
inline constexpr double uncertainty_step = 8;
/// Each correction of the triplets gains as many digits as the factor has, so few are of use.
inline constexpr int most_corrections = 4;

// The bandpass filter.

/// A new filter costs the basis built so far, so its width has to shrink to this share.
inline constexpr double worthwhile_sharpening = 0.6;
/// The Ritz values of a wide filter tell too little to justify a larger step.
inline constexpr double most_sharpening = 16;
/// The first filter has a degree of 7, which costs little.
inline constexpr double first_deviation = 0.5;
/// That of a degree of some millions, beyond which no run would end.
inline constexpr double least_deviation = 1e-6;
/// A filter that cannot be sharpened gets so many restarts, since no other route is left.
inline constexpr Index patient_restarts = 30;
/// How many values an interval is taken to hold, until more show.
inline constexpr Index first_guess = 8;

}  // namespace gsvds::detail::tuning
