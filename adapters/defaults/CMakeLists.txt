# The default wiring: which kernels and libraries fill the toolbox, and the plain host backend.
gsvds_add_library(toolbox
  SOURCES default_toolbox.cpp
  PUBLIC gsvds::core gsvds::host)

foreach(tool cholmod mumps amesos2 belos)
  # With the parallel MUMPS alone, that target has no solver for one process.
  if(TARGET gsvds::${tool} AND (GSVDS_WITH_MUMPS OR NOT tool STREQUAL mumps))
    string(TOUPPER ${tool} name)
    target_link_libraries(gsvds_toolbox PRIVATE gsvds::${tool})
    target_compile_definitions(gsvds_toolbox PRIVATE GSVDS_HAS_${name})
  endif()
endforeach()
