gsvds_add_test(core
  SOURCES conformance_test.cpp identities_test.cpp incomplete_traits.cpp solver_test.cpp
          team_test.cpp
  LIBRARIES gsvds::core test_support GTest::gmock_main)

add_test(NAME missing_operation_is_named
         COMMAND ${CMAKE_CXX_COMPILER} -std=c++17 -fsyntax-only -DGSVDS_FORGET_ADJOINT
                 -I${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR}/incomplete_traits.cpp)
set_tests_properties(missing_operation_is_named PROPERTIES
                     PASS_REGULAR_EXPRESSION "gsvds: OperatorTraits lacks apply_adjoint")
