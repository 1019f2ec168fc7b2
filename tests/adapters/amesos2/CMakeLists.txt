gsvds_add_test(amesos2 SOURCES amesos2_test.cpp
               LIBRARIES gsvds::amesos2 gsvds::toolbox gsvds::gallery GsvdsTrilinos::Amesos2
                         test_support kokkos_test_main)
