add_subdirectory(gallery)

if(GSVDS_BUILD_PACKAGES)
  add_subdirectory(io)
endif()

# Runs the calling folder's test_*.py, with the given variables in the environment.
function(gsvds_add_pytest name)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  gsvds_add_threaded_test(${name} Python::Interpreter -B -m pytest -q -p no:cacheprovider
                          ${CMAKE_CURRENT_SOURCE_DIR})
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT ${ARGN})
endfunction()

if(TARGET gsvds)
  add_subdirectory(cli)
endif()
if(GSVDS_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(TARGET gsvds AND GSVDS_BUILD_BENCH)
  add_subdirectory(bench)
endif()
