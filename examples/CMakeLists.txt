# Each example checks its own answer, and is a test. RANKS runs it under MPI.
function(gsvds_add_example name)
  cmake_parse_arguments(ARG "" "RANKS" "LIBRARIES" ${ARGN})
  gsvds_add_executable(example_${name} SOURCES ${name}.cpp LIBRARIES ${ARG_LIBRARIES})
  target_compile_options(example_${name} PRIVATE $<$<CONFIG:Release>:-O1>)  # the solver itself is compiled elsewhere
  if(ARG_RANKS)
    gsvds_add_mpi_test(example_${name} example_${name} ${ARG_RANKS})
  else()
    gsvds_add_threaded_test(example_${name} example_${name})
  endif()
  set_tests_properties(example_${name} PROPERTIES WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endfunction()

include(GsvdsMpiTests)

gsvds_add_example(custom_backend LIBRARIES gsvds::core)

if(NOT TARGET gsvds::gallery)
  return()
endif()
gsvds_add_example(warm_start LIBRARIES gsvds::toolbox gsvds::gallery)
gsvds_add_example(interior LIBRARIES gsvds::toolbox gsvds::gallery)
gsvds_add_example(tikhonov LIBRARIES gsvds::toolbox gsvds::gallery)

if(GSVDS_WITH_KOKKOS)
  gsvds_add_example(kokkos_complex LIBRARIES gsvds::kokkos gsvds::gallery)
endif()

if(GSVDS_WITH_TRILINOS)
  gsvds_add_example(tpetra_xml RANKS 2 LIBRARIES gsvds::tpetra gsvds::teuchos gsvds::gallery)
  gsvds_add_example(pod RANKS 2 LIBRARIES gsvds::tpetra gsvds::teuchos)
  gsvds_add_example(matrix_free RANKS 2 LIBRARIES gsvds::tpetra gsvds::gallery)
  gsvds_add_example(amesos2_direct RANKS 2 LIBRARIES gsvds::tpetra gsvds::teuchos gsvds::gallery)
  gsvds_add_example(belos_minres RANKS 2 LIBRARIES gsvds::tpetra gsvds::teuchos gsvds::gallery)
endif()
if(TARGET GsvdsTrilinos::Ifpack2)
  gsvds_add_example(ifpack2_gram RANKS 2
                    LIBRARIES gsvds::tpetra gsvds::gallery GsvdsTrilinos::Ifpack2)
endif()
if(TARGET gsvds::muelu)
  foreach(name muelu_sequence vibration_modes optimal_gains)
    gsvds_add_example(${name} RANKS 2 LIBRARIES gsvds::tpetra gsvds::teuchos)
  endforeach()
endif()
if(TARGET GsvdsTrilinos::Thyra AND "Stratimikos" IN_LIST Trilinos_PACKAGE_LIST)
  # Stratimikos has Belos's traits for Thyra.
  gsvds_add_example(thyra_bridge RANKS 2 LIBRARIES gsvds::belos GsvdsTrilinos::Thyra)
endif()
