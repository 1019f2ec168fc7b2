gsvds_add_library(mpi
  SOURCES gsvds/mpi/failure_watch.cpp
          gsvds/mpi/argument_check.cpp
          gsvds/mpi/waiting.cpp
  PUBLIC gsvds::core MPI::MPI_CXX)
