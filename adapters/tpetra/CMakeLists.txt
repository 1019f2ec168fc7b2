gsvds_add_library(tpetra
  SOURCES gsvds/tpetra/block_widths.cpp
          gsvds/tpetra/collectives.cpp
          gsvds/tpetra/distributed_tools.cpp
          gsvds/tpetra/floating_parts.cpp
          gsvds/tpetra/gram_matrix.cpp
          gsvds/tpetra/gram_preconditioners.cpp
          gsvds/tpetra/grid_levels.cpp
          gsvds/tpetra/halo.cpp
          gsvds/tpetra/local_rows.cpp
          gsvds/tpetra/package_preconditioners.cpp
          gsvds/tpetra/replication.cpp
          gsvds/tpetra/argument_check.cpp
          gsvds/tpetra/row_layout.cpp
          gsvds/tpetra/summed_matrix.cpp
  PUBLIC gsvds::kokkos GsvdsTrilinos::Tpetra
  PRIVATE gsvds::belos)
if(TARGET gsvds::mpi)
  target_link_libraries(gsvds_tpetra PUBLIC gsvds::mpi)
endif()

if(TARGET gsvds::parallel_mumps)
  target_link_libraries(gsvds_tpetra PRIVATE gsvds::parallel_mumps)
  set_property(SOURCE gsvds/tpetra/summed_matrix.cpp PROPERTY COMPILE_DEFINITIONS
               GSVDS_HAS_PARALLEL_MUMPS)
endif()

foreach(package ifpack2 muelu)
  if(TARGET gsvds::${package})
    string(TOUPPER ${package} name)
    target_link_libraries(gsvds_tpetra PRIVATE gsvds::${package})
    set_property(SOURCE gsvds/tpetra/package_preconditioners.cpp APPEND
                 PROPERTY COMPILE_DEFINITIONS GSVDS_HAS_${name})
  endif()
endforeach()
