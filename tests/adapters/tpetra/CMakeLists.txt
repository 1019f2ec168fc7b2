include(GsvdsMpiTests)

foreach(name tpetra tpetra_portable)
  gsvds_add_executable(test_${name} SOURCES tpetra_test.cpp
                       LIBRARIES gsvds::tpetra gsvds::teuchos test_support GTest::gmock)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_options(test_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
target_compile_definitions(test_tpetra_portable PRIVATE GSVDS_PORTABLE_KERNELS)
target_sources(test_tpetra PRIVATE assumptions_test.cpp preconditioner_test.cpp scalars_test.cpp
                                   row_matrix_test.cpp snapshots_test.cpp weights_test.cpp
                                   widths_test.cpp)
set_property(SOURCE preconditioner_test.cpp row_matrix_test.cpp weights_test.cpp widths_test.cpp
             PROPERTY COMPILE_DEFINITIONS
             $<$<TARGET_EXISTS:gsvds::ifpack2>:GSVDS_HAS_IFPACK2>
             $<$<TARGET_EXISTS:gsvds::muelu>:GSVDS_HAS_MUELU>)
target_link_libraries(test_tpetra PRIVATE gsvds::belos $<TARGET_NAME_IF_EXISTS:gsvds::ifpack2>
                                          $<TARGET_NAME_IF_EXISTS:gsvds::muelu>)

gsvds_add_mpi_test(tpetra_on_1 test_tpetra 1)
gsvds_add_mpi_test(tpetra_on_2 test_tpetra 2)
foreach(ranks 3 4)  # more ranks than most machines that run this have cores, so without the long ones
  gsvds_add_mpi_test(tpetra_on_${ranks} test_tpetra ${ranks} --gtest_filter=Distributed.*:Failing.*)
  gsvds_add_mpi_test(tpetra_weights_on_${ranks} test_tpetra ${ranks} --gtest_filter=Weights.*)
endforeach()
gsvds_add_mpi_test(tpetra_iterating_on_3 test_tpetra 3 --gtest_filter=Iterating.*)
gsvds_add_mpi_test(tpetra_portable_on_1 test_tpetra_portable 1)
gsvds_add_mpi_test(tpetra_portable_on_2 test_tpetra_portable 2 --gtest_filter=Distributed.*)

if(TARGET gsvds::parallel_mumps)
  target_sources(test_tpetra PRIVATE spread_factor_test.cpp)
  gsvds_add_mpi_test(tpetra_spread_factor_on_3 test_tpetra 3 --gtest_filter=SpreadFactor.*)
endif()

if(TARGET gsvds::mpi)
  target_sources(test_tpetra PRIVATE failure_test.cpp traffic_test.cpp)
  foreach(place BeforeAnOperatorCommunicates BetweenReductions)
    gsvds_add_mpi_test(tpetra_aborts_${place} test_tpetra 3 --gtest_also_run_disabled_tests
                       --gtest_filter=*Aborting.${place})
    set_tests_properties(tpetra_aborts_${place} PROPERTIES
                         PASS_REGULAR_EXPRESSION "gsvds: rank [12]: the mesh is tangled"
                         FAIL_REGULAR_EXPRESSION "tangled.*tangled")
  endforeach()
  gsvds_add_mpi_test(tpetra_aborts_WithoutACommunicator test_tpetra 2
                     --gtest_also_run_disabled_tests --gtest_filter=*Aborting.WithoutACommunicator)
  set_tests_properties(tpetra_aborts_WithoutACommunicator PROPERTIES
                       PASS_REGULAR_EXPRESSION "gsvds: rank 1: an operator is a null RCP")
endif()
