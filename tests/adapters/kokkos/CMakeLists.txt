add_library(kokkos_test_main OBJECT main.cpp)
target_link_libraries(kokkos_test_main PUBLIC GsvdsKokkos::Kokkos GTest::gmock)

foreach(name kokkos kokkos_portable)
  gsvds_add_test(${name} SOURCES kokkos_test.cpp weights_test.cpp
                 LIBRARIES gsvds::kokkos test_support kokkos_test_main)
endforeach()
target_compile_definitions(test_kokkos_portable PRIVATE GSVDS_PORTABLE_KERNELS)
target_sources(test_kokkos_portable PRIVATE device_test.cpp factor_test.cpp tools_watch.cpp)
