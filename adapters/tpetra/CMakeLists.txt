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
  PUBLIC gsvds::kokkos GsvdsTrilinos::Tpetra
  PRIVATE gsvds::belos)
if(TARGET gsvds::mpi)
  target_link_libraries(gsvds_tpetra PUBLIC gsvds::mpi)
endif()

foreach(package ifpack2 muelu)
  if(TARGET gsvds::${package})
    string(TOUPPER ${package} name)
    target_link_libraries(gsvds_tpetra PRIVATE gsvds::${package})
    set_property(SOURCE gsvds/tpetra/package_preconditioners.cpp APPEND
                 PROPERTY COMPILE_DEFINITIONS GSVDS_HAS_${name})
  endif()
endforeach()
