gsvds_add_test(core
  SOURCES backend/conformance_test.cpp backend/incomplete_traits.cpp backend/process_group_test.cpp
          lobpcg/identities_test.cpp solve/solver_test.cpp start/krylov_test.cpp
  LIBRARIES gsvds::core test_support GTest::gmock_main)

gsvds_add_test(core_parts
  SOURCES interior/interior_test.cpp metric/metric_test.cpp
          prepare/kept_solver_test.cpp problem/problem_test.cpp
          run/stagnation_test.cpp verify/verifier_test.cpp
  LIBRARIES gsvds::toolbox test_support GTest::gmock_main)

add_test(NAME missing_operation_is_named
         COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 -fsyntax-only -DGSVDS_FORGET_ADJOINT
                 -I${PROJECT_SOURCE_DIR}/src -I${PROJECT_SOURCE_DIR}/tests
                 ${CMAKE_CURRENT_SOURCE_DIR}/backend/incomplete_traits.cpp)
set_tests_properties(missing_operation_is_named PROPERTIES
                     PASS_REGULAR_EXPRESSION "gsvds: OperatorTraits lacks apply_adjoint")
