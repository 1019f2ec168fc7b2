gsvds_add_library(cholmod
  SOURCES dissection.cpp factor.cpp nullity.cpp separator.cpp weight_factor.cpp
  PUBLIC gsvds::core
  PRIVATE gsvds::host SuiteSparse::SPQR SuiteSparse::CHOLMOD SuiteSparse::UMFPACK)
