find_package(LibArchive REQUIRED)

gsvds_add_test(io SOURCES binary_formats_test.cpp mat_hdf5_test.cpp mat_level5_test.cpp
                          output_test.cpp parts_test.cpp petsc_test.cpp tables_test.cpp
                          text_formats_test.cpp
               LIBRARIES gsvds::io LibArchive::LibArchive ${GSVDS_HDF5_LIBRARY} GTest::gmock_main)
target_include_directories(test_io SYSTEM PRIVATE ${GSVDS_HDF5_INCLUDE_DIR})
gsvds_define_text(test_io SAMPLES ${CMAKE_CURRENT_SOURCE_DIR}/samples/)

add_subdirectory(fuzz)
