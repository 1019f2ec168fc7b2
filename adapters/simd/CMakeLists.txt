# The SIMD kernels and the threads, for vectors in host memory.
gsvds_add_library(host
  SOURCES allocation.cpp band_triangle.cpp dense_factor.cpp dense_kernels.cpp dense_matrices.cpp
          multigrid.cpp narrow_products.cpp shared_matrix.cpp sparse_factor.cpp sparse_products.cpp
          subtrees.cpp sweep_plan.cpp threads.cpp tree_triangle.cpp
  PUBLIC gsvds::core PRIVATE ${CMAKE_DL_LIBS})

# No vector crosses a call that is not inlined, so the notes on their ABI do not apply.
target_compile_options(gsvds_host PRIVATE -ffp-contract=fast -Wno-psabi)
# `omp simd` is a hint, and Clang warns where it does not take it.
target_compile_options(gsvds_host PRIVATE $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-pass-failed>)

find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(gsvds_host PRIVATE OpenMP::OpenMP_CXX)
endif()
