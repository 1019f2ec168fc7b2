gsvds_add_test(simd SOURCES kernels_test.cpp threads_test.cpp
               LIBRARIES gsvds::toolbox test_support GTest::gmock_main)
