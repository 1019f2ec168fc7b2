gsvds_add_test(belos SOURCES belos_test.cpp
               LIBRARIES gsvds::belos gsvds::toolbox test_support GTest::gmock_main)
