gsvds_add_test(belos SOURCES belos_test.cpp
               LIBRARIES gsvds::belos gsvds::toolbox test_support GTest::gmock_main)

if(TARGET GsvdsTrilinos::Thyra AND "Stratimikos" IN_LIST Trilinos_PACKAGE_LIST)
  include(GsvdsMpiTests)
  gsvds_add_executable(test_thyra SOURCES thyra_test.cpp
                       LIBRARIES gsvds::belos GsvdsTrilinos::Thyra GsvdsTrilinos::Tpetra GTest::gtest)
  target_compile_options(test_thyra PRIVATE $<$<CONFIG:Release>:-O1>)
  gsvds_add_mpi_test(thyra_on_2 test_thyra 2)
  if(TARGET GsvdsTrilinos::Stratimikos)
    gsvds_add_executable(test_stratimikos SOURCES stratimikos_test.cpp
                         LIBRARIES gsvds::belos GsvdsTrilinos::Stratimikos GsvdsTrilinos::Tpetra
                                   test_support GTest::gmock)
    target_compile_options(test_stratimikos PRIVATE $<$<CONFIG:Release>:-O0>)  # to compile fast
    foreach(ranks 1 2)
      gsvds_add_mpi_test(stratimikos_on_${ranks} test_stratimikos ${ranks})
    endforeach()
  endif()
  find_program(GSVDS_VALGRIND valgrind)
  if(GSVDS_VALGRIND AND NOT CMAKE_BUILD_TYPE STREQUAL "Asan")
    # MPI sends padding that was never set. OpenBLAS must choose kernels that valgrind can run.
    add_test(NAME thyra_under_valgrind
             COMMAND ${CMAKE_COMMAND} -E env --unset=OPENBLAS_CORETYPE OMP_NUM_THREADS=1
                     ${GSVDS_VALGRIND} --quiet --error-exitcode=1 --undef-value-errors=no
                     $<TARGET_FILE:test_thyra>)
    gsvds_mpi_test_environment(environment)
    set_tests_properties(thyra_under_valgrind PROPERTIES ENVIRONMENT "${environment}")
  endif()
endif()
