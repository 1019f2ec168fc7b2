find_package(LAPACK REQUIRED)

gsvds_add_library(core
  SOURCES gsvds/conformance.cpp
          gsvds/detail/baselines.cpp
          gsvds/detail/driver.cpp
          gsvds/detail/failure.cpp
          gsvds/detail/filtered_start.cpp
          gsvds/detail/geometry.cpp
          gsvds/detail/gram_form.cpp
          gsvds/detail/gram_inverse.cpp
          gsvds/detail/iterative_inverse.cpp
          gsvds/detail/journal.cpp
          gsvds/detail/lapack.cpp
          gsvds/detail/memory.cpp
          gsvds/detail/null_space.cpp
          gsvds/detail/option_table.cpp
          gsvds/detail/preconditioning.cpp
          gsvds/detail/projection.cpp
          gsvds/detail/reduction.cpp
          gsvds/detail/scaled_operator.cpp
          gsvds/detail/solve.cpp
          gsvds/detail/strategy.cpp
          gsvds/detail/structured_lobpcg.cpp
          gsvds/detail/sweep_planner.cpp
          gsvds/detail/team.cpp
          gsvds/summary.cpp
  PRIVATE LAPACK::LAPACK)

# The core only steers: the time goes to the adapters' kernels and to LAPACK. Optimizing it harder
# doubles its build time and gains nothing.
target_compile_options(gsvds_core PRIVATE $<$<CONFIG:Release>:-O1>)
