find_package(LAPACK REQUIRED)

add_library(test_support STATIC reference.cpp)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(test_support PUBLIC gsvds::core gsvds::gallery GTest::gtest
                      PRIVATE LAPACK::LAPACK)
gsvds_enable_warnings(test_support)

# Under the sanitizers, every program that uses MPI gets this.
if(TARGET gsvds::mpi)
  add_library(keep_plugins OBJECT EXCLUDE_FROM_ALL keep_plugins.cpp)
  gsvds_enable_warnings(keep_plugins)
  target_sources(gsvds_mpi INTERFACE
                 $<BUILD_INTERFACE:$<$<CONFIG:Asan>:$<TARGET_OBJECTS:keep_plugins>>>)
endif()
