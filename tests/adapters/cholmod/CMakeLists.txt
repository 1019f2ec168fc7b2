gsvds_add_test(cholmod SOURCES factored_test.cpp program_state_test.cpp solves_test.cpp
               LIBRARIES gsvds::toolbox test_support GTest::gmock_main)
