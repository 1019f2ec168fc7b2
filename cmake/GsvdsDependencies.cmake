# The options GSVDS_WITH_TRILINOS, _IFPACK2, _MUELU, _KOKKOS, _CHOLMOD, _MUMPS and _PARALLEL_MUMPS.
# Each defaults to whether its library is found; one that is off is not looked for.

include(GsvdsFind)

# Users of an installed gsvds need nothing of MUMPS to compile, so this is not in GsvdsFind.
macro(gsvds_find_mumps)
  find_path(GSVDS_MUMPS_INCLUDE dmumps_c.h PATH_SUFFIXES MUMPS)
  find_library(GSVDS_MUMPS_LIBRARY ${CMAKE_SHARED_LIBRARY_PREFIX}dmumps_seq${CMAKE_SHARED_LIBRARY_SUFFIX}
               DOC "The shared library of a sequential MUMPS for double precision")
  if(GSVDS_MUMPS_INCLUDE AND GSVDS_MUMPS_LIBRARY)
    add_library(GsvdsMumps::Sequential INTERFACE IMPORTED)
  endif()
endmacro()

# Both builds of MUMPS are called through one header, so they must come from one place. Spack gives a
# sequential build the name of the parallel one, so it is told by its stand-ins for MPI.
macro(gsvds_find_parallel_mumps)
  find_path(GSVDS_MUMPS_INCLUDE dmumps_c.h PATH_SUFFIXES MUMPS)
  set(gsvds_places)
  if(GSVDS_WITH_MUMPS)
    get_filename_component(gsvds_places ${GSVDS_MUMPS_LIBRARY} DIRECTORY)
    set(gsvds_places HINTS ${gsvds_places} NO_DEFAULT_PATH)
  endif()
  find_library(GSVDS_PARALLEL_MUMPS_LIBRARY
               ${CMAKE_SHARED_LIBRARY_PREFIX}dmumps${CMAKE_SHARED_LIBRARY_SUFFIX} ${gsvds_places}
               DOC "The shared library of a parallel MUMPS for double precision, on Trilinos's MPI")
  if(GSVDS_WITH_TRILINOS AND GSVDS_TRILINOS_MPI AND GSVDS_MUMPS_INCLUDE
     AND GSVDS_PARALLEL_MUMPS_LIBRARY)
    file(STRINGS ${GSVDS_PARALLEL_MUMPS_LIBRARY} gsvds_stand_ins REGEX "libmpiseq" LIMIT_COUNT 1)
    file(STRINGS ${GSVDS_MUMPS_INCLUDE}/dmumps_c.h gsvds_takes_parts REGEX "irhs_loc")
    if(gsvds_takes_parts AND NOT gsvds_stand_ins)
      add_library(GsvdsMumps::Parallel INTERFACE IMPORTED)
    endif()
  endif()
endmacro()

macro(gsvds_optional_dependency name finder target description)
  if(NOT DEFINED GSVDS_WITH_${name} OR GSVDS_WITH_${name})
    cmake_language(CALL ${finder})
  endif()
  if(TARGET ${target})
    option(GSVDS_WITH_${name} "Use ${description}" ON)
  elseif(GSVDS_WITH_${name})
    message(FATAL_ERROR "GSVDS_WITH_${name} is on, but ${description} was not found. Add its "
                        "prefix to CMAKE_PREFIX_PATH, or set -DGSVDS_WITH_${name}=OFF.")
  else()
    # Not cached, so that a later configuration notices a library installed since.
    set(GSVDS_WITH_${name} OFF)
  endif()
  message(STATUS "gsvds: ${description}: ${GSVDS_WITH_${name}}")
endmacro()

gsvds_optional_dependency(TRILINOS gsvds_find_trilinos GsvdsTrilinos::Tpetra
                          "Trilinos 13.2 or later with Tpetra, Amesos2 and Belos")
macro(gsvds_found_with_trilinos)
endmacro()
gsvds_optional_dependency(IFPACK2 gsvds_found_with_trilinos GsvdsTrilinos::Ifpack2 "Trilinos's Ifpack2")
gsvds_optional_dependency(MUELU gsvds_found_with_trilinos GsvdsTrilinos::MueLu "Trilinos's MueLu")
gsvds_optional_dependency(KOKKOS gsvds_find_kokkos GsvdsKokkos::Kokkos "Kokkos")
gsvds_optional_dependency(CHOLMOD gsvds_find_cholmod SuiteSparse::SPQR "CHOLMOD with SPQR and UMFPACK")
gsvds_optional_dependency(MUMPS gsvds_find_mumps GsvdsMumps::Sequential "The sequential MUMPS")
gsvds_optional_dependency(PARALLEL_MUMPS gsvds_find_parallel_mumps GsvdsMumps::Parallel
                          "The parallel MUMPS 5.3 or later, beside a Trilinos with MPI")

if(GSVDS_WITH_TRILINOS AND NOT GSVDS_WITH_KOKKOS)
  message(FATAL_ERROR "GSVDS_WITH_TRILINOS needs GSVDS_WITH_KOKKOS. Turn both off, or both on.")
endif()
