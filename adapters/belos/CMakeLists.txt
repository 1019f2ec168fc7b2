gsvds_add_library(belos
  SOURCES gsvds/belos/minres.cpp
          gsvds/belos/private_rand.cpp
          gsvds/belos/tools.cpp
  PUBLIC gsvds::core GsvdsTrilinos::Belos)
if(TARGET gsvds::mpi)
  target_link_libraries(gsvds_belos PUBLIC gsvds::mpi)
endif()
