# Each C++ snippet of the manual becomes PAGE_N.inc, which snippets_test.cpp gives its context.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
file(READ snippets_test.cpp tests)
foreach(page IN LISTS pages)
  cmake_path(GET page STEM stem)
  file(READ ${page} rest)
  set(number 0)
  while(rest MATCHES "```cpp\n([^`]*)```(.*)")
    set(rest "${CMAKE_MATCH_2}")
    math(EXPR number "${number} + 1")
    file(CONFIGURE OUTPUT ${stem}_${number}.inc CONTENT "${CMAKE_MATCH_1}" @ONLY)
    if(NOT tests MATCHES "${stem}_${number}\\.inc")
      message(FATAL_ERROR "snippets_test.cpp does not include ${stem}_${number}.inc, from ${page}")
    endif()
  endwhile()
endforeach()

configure_file(../packages/io/samples/real.tar.gz well1850.tar.gz COPYONLY)
configure_file(../packages/io/samples/pair.mat pair.mat COPYONLY)

gsvds_add_executable(test_manual SOURCES snippets_test.cpp
  LIBRARIES gsvds::tpetra gsvds::teuchos gsvds::belos gsvds::gallery gsvds::io GsvdsTrilinos::Thyra
            GTest::gmock)
target_include_directories(test_manual PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${PROJECT_SOURCE_DIR}/examples)
target_compile_options(test_manual PRIVATE $<$<CONFIG:Release>:-O0>)  # it only has to compile fast

include(GsvdsMpiTests)
gsvds_add_mpi_test(manual test_manual 2)
