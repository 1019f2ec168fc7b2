gsvds_add_test(teuchos SOURCES teuchos_test.cpp
               LIBRARIES gsvds::teuchos gsvds::toolbox GTest::gmock_main)

add_subdirectory(fuzz)
