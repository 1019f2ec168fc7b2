# The SIMD kernels and the threads, for vectors in host memory.
gsvds_add_library(host
  SOURCES allocation.cpp dense_kernels.cpp fused_form.cpp sparse_products.cpp threads.cpp
          triangular_solves.cpp
  PUBLIC gsvds::core)

# No vector crosses a call that is not inlined, so the notes on their ABI do not apply.
target_compile_options(gsvds_host PRIVATE -ffp-contract=fast -Wno-psabi)

find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  target_link_libraries(gsvds_host PRIVATE OpenMP::OpenMP_CXX)
endif()
