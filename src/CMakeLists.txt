find_package(LAPACK REQUIRED)

gsvds_add_library(core
  SOURCES gsvds/conformance.cpp
          gsvds/summary.cpp
          gsvds/detail/solve/block_size.cpp
          gsvds/detail/solve/interior_search.cpp
          gsvds/detail/solve/largest_search.cpp
          gsvds/detail/solve/open_count.cpp
          gsvds/detail/solve/signs.cpp
          gsvds/detail/solve/zero_values.cpp
          gsvds/detail/solve/dense_route.cpp
          gsvds/detail/solve/iterative_routes.cpp
          gsvds/detail/solve/rank_tolerance.cpp
          gsvds/detail/solve/solution.cpp
          gsvds/detail/solve/infinite_values.cpp
          gsvds/detail/solve/reciprocal.cpp
          gsvds/detail/solve/report.cpp
          gsvds/detail/solve/solve.cpp
          gsvds/detail/solve/row_space.cpp
          gsvds/detail/solve/arguments.cpp
          gsvds/detail/solve/reformulation.cpp
          gsvds/detail/interior/bordered_pencil.cpp
          gsvds/detail/interior/inertia_counts.cpp
          gsvds/detail/interior/interior_lanczos.cpp
          gsvds/detail/interior/locked_triplets.cpp
          gsvds/detail/interior/polynomial_search.cpp
          gsvds/detail/interior/shifted_factor.cpp
          gsvds/detail/interior/slicing.cpp
          gsvds/detail/lobpcg/baselines.cpp
          gsvds/detail/lobpcg/preconditioned_start.cpp
          gsvds/detail/lobpcg/preconditioning.cpp
          gsvds/detail/lobpcg/projection.cpp
          gsvds/detail/lobpcg/stopping_test.cpp
          gsvds/detail/lobpcg/structured_lobpcg.cpp
          gsvds/detail/verify/accuracy_test.cpp
          gsvds/detail/verify/verifier.cpp
          gsvds/detail/krylov/block_lanczos.cpp
          gsvds/detail/krylov/bidiagonalization.cpp
          gsvds/detail/krylov/golub_kahan.cpp
          gsvds/detail/krylov/krylov_start.cpp
          gsvds/detail/krylov/ritz_goals.cpp
          gsvds/detail/krylov/shifted_inverse.cpp
          gsvds/detail/prepare/gram_form.cpp
          gsvds/detail/prepare/dense_pair.cpp
          gsvds/detail/prepare/preparation.cpp
          gsvds/detail/metric/gram_factor.cpp
          gsvds/detail/metric/iteration_choice.cpp
          gsvds/detail/metric/iterative_inverse.cpp
          gsvds/detail/metric/low_rank_factors.cpp
          gsvds/detail/metric/metric.cpp
          gsvds/detail/metric/square_inverse.cpp
          gsvds/detail/null_space/deflation.cpp
          gsvds/detail/null_space/implicit_deflation.cpp
          gsvds/detail/null_space/null_projector.cpp
          gsvds/detail/null_space/null_vectors.cpp
          gsvds/detail/problem/center_and_ridge.cpp
          gsvds/detail/problem/inner_product_space.cpp
          gsvds/detail/problem/operator_probe.cpp
          gsvds/detail/problem/pencil_share.cpp
          gsvds/detail/problem/scaled_operator.cpp
          gsvds/detail/problem/stored_form.cpp
          gsvds/detail/problem/weight_factor.cpp
          gsvds/detail/problem/weights.cpp
          gsvds/detail/run/solve_context.cpp
          gsvds/detail/backend/process_group.cpp
          gsvds/detail/dense/lapack.cpp
          gsvds/detail/dense/serial_blas.cpp
          gsvds/detail/dense/householder.cpp
          gsvds/detail/dense/gsvd.cpp
          gsvds/detail/support/failure.cpp
          gsvds/detail/support/memory.cpp
          gsvds/detail/support/option_table.cpp
  PRIVATE LAPACK::LAPACK)

# The core only steers: the time goes to the adapters' kernels and to LAPACK. Optimizing it harder
# doubles its build time and gains nothing.
target_compile_options(gsvds_core PRIVATE $<$<CONFIG:Release>:-O1>)
# These two pass over all entries themselves.
set_source_files_properties(gsvds/detail/problem/stored_form.cpp gsvds/detail/solve/signs.cpp
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
