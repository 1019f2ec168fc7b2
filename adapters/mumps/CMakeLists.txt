# MUMPS is loaded when it is first needed, not linked: see library.hpp.
gsvds_add_library(mumps
  SOURCES factorization.cpp library.cpp own_symbols.cpp
  PUBLIC gsvds::core
  PRIVATE gsvds::host ${CMAKE_DL_LIBS})
target_include_directories(gsvds_mumps SYSTEM PRIVATE ${GSVDS_MUMPS_INCLUDE})

if(GSVDS_WITH_MUMPS)
  target_sources(gsvds_mumps PRIVATE solver.cpp)
  get_filename_component(library ${GSVDS_MUMPS_LIBRARY} REALPATH)
  # A portable wheel has its own copy, which the loader finds beside the module.
  if(GSVDS_BUNDLE_MUMPS)
    install(FILES ${library} DESTINATION gsvds RENAME libmumps.so COMPONENT python)
    set(library $ORIGIN/libmumps.so)
  endif()
  gsvds_define_text(gsvds_mumps GSVDS_MUMPS_LIBRARY ${library})
endif()

if(GSVDS_WITH_PARALLEL_MUMPS)
  gsvds_add_library(parallel_mumps
    SOURCES large_stack.cpp parallel_solver.cpp
    PUBLIC gsvds::core MPI::MPI_CXX
    PRIVATE gsvds::mumps)
  target_include_directories(gsvds_parallel_mumps SYSTEM PRIVATE ${GSVDS_MUMPS_INCLUDE})
  get_filename_component(library ${GSVDS_PARALLEL_MUMPS_LIBRARY} REALPATH)
  gsvds_define_text(gsvds_parallel_mumps GSVDS_PARALLEL_MUMPS_LIBRARY ${library})
endif()
