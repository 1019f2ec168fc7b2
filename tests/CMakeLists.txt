find_package(GTest REQUIRED)

# One ctest entry for each program, not for each case: loading Trilinos and starting MPI cost more
# than most cases do. LIBRARIES names GTest::gmock_main unless the sources have their own main.
function(gsvds_add_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  gsvds_add_executable(test_${name} SOURCES ${ARG_SOURCES} LIBRARIES ${ARG_LIBRARIES} GTest::gmock)
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  # The libraries under test keep the build's optimization; the tests themselves compile faster so.
  target_compile_options(test_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  gsvds_add_threaded_test(${name} test_${name})
endfunction()

add_subdirectory(support)
add_subdirectory(src)
add_subdirectory(adapters)
add_subdirectory(packages)
add_subdirectory(install)
if(GSVDS_BUILD_PACKAGES)
  add_subdirectory(scripts)
endif()
if(TARGET gsvds::io AND TARGET GsvdsTrilinos::Thyra AND "Stratimikos" IN_LIST Trilinos_PACKAGE_LIST)
  add_subdirectory(manual)
endif()
