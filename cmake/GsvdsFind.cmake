# Finds the optional libraries, for the build and for an installed gsvdsConfig.cmake alike. Each
# macro leaves imported targets, whose headers count as system headers, if it finds its library.

# Trilinos before 14 has no usable targets, so each package is wrapped from its variables.
function(gsvds_wrap_package target package)
  if(TARGET ${target})
    return()
  endif()
  add_library(${target} INTERFACE IMPORTED)
  if(TARGET ${package}::all_libs)
    target_link_libraries(${target} INTERFACE ${package}::all_libs)
  else()
    target_link_libraries(${target} INTERFACE ${${package}_LIBRARIES})
    foreach(folder IN LISTS ${package}_INCLUDE_DIRS ${package}_TPL_INCLUDE_DIRS)
      get_filename_component(folder ${folder} ABSOLUTE)
      target_include_directories(${target} INTERFACE ${folder})
    endforeach()
  endif()
  target_link_libraries(${target} INTERFACE ${ARGN})
endfunction()

# GsvdsTrilinos::<package>. Teuchos, Tpetra, Amesos2 and Belos come together or not at all; Thyra
# and Ifpack2 are there if Trilinos has them. GSVDS_TRILINOS_MPI is MPI's target, if it uses MPI.
macro(gsvds_find_trilinos)
  find_package(Trilinos QUIET CONFIG)
  if(Trilinos_FOUND AND Trilinos_VERSION VERSION_GREATER_EQUAL 13.2
     AND "Amesos2" IN_LIST Trilinos_PACKAGE_LIST AND "Belos" IN_LIST Trilinos_PACKAGE_LIST)
    set(GSVDS_TRILINOS_MPI)
    if(Trilinos_MPI_EXEC OR "MPI" IN_LIST Trilinos_TPL_LIST)
      set(MPI_CXX_SKIP_MPICXX ON)
      find_package(MPI QUIET COMPONENTS CXX)
      set(GSVDS_TRILINOS_MPI MPI::MPI_CXX)
    endif()
    if(NOT GSVDS_TRILINOS_MPI OR MPI_CXX_FOUND)
      foreach(gsvds_package Teuchos Tpetra Amesos2 Belos Thyra Ifpack2)
        if(gsvds_package IN_LIST Trilinos_PACKAGE_LIST)
          gsvds_wrap_package(GsvdsTrilinos::${gsvds_package} ${gsvds_package} ${GSVDS_TRILINOS_MPI})
        endif()
      endforeach()
    endif()
  endif()
endmacro()

# GsvdsKokkos::Kokkos, and GsvdsKokkos::Kernels if there is a KokkosKernels for that Kokkos. Two
# builds of Kokkos cannot share a program, so after gsvds_find_trilinos this takes Trilinos's own.
macro(gsvds_find_kokkos)
  if(NOT TARGET Kokkos::kokkos)
    find_package(Kokkos QUIET CONFIG)
  endif()
  if(TARGET Kokkos::kokkos AND NOT TARGET GsvdsKokkos::Kokkos)
    if(Kokkos_PACKAGE_LIST AND NOT TARGET Kokkos::all_libs)
      gsvds_wrap_package(GsvdsKokkos::Kokkos Kokkos)
    else()
      add_library(GsvdsKokkos::Kokkos INTERFACE IMPORTED)
      target_link_libraries(GsvdsKokkos::Kokkos INTERFACE Kokkos::kokkos)
    endif()
    if(NOT TARGET GsvdsTrilinos::Tpetra)
      find_package(KokkosKernels QUIET CONFIG NO_DEFAULT_PATH HINTS ${Kokkos_DIR}/../KokkosKernels
                   ${KokkosKernels_ROOT})
    endif()
    if(TARGET Kokkos::kokkoskernels)
      add_library(GsvdsKokkos::Kernels INTERFACE IMPORTED)
      target_link_libraries(GsvdsKokkos::Kernels INTERFACE Kokkos::kokkoskernels)
    elseif(KokkosKernels_LIBRARIES)
      gsvds_wrap_package(GsvdsKokkos::Kernels KokkosKernels)
    endif()
  endif()
endmacro()

# SuiteSparse::CHOLMOD and SuiteSparse::SPQR. SuiteSparse 7 defines them itself; 5 does not.
macro(gsvds_find_cholmod)
  find_package(CHOLMOD QUIET CONFIG)
  find_package(SPQR QUIET CONFIG)
  if(NOT TARGET SuiteSparse::CHOLMOD AND NOT TARGET SuiteSparse::SPQR)
    find_path(GSVDS_SUITESPARSE_INCLUDE SuiteSparseQR.hpp PATH_SUFFIXES suitesparse)
    find_library(GSVDS_SUITESPARSE_CONFIG suitesparseconfig)
    find_library(GSVDS_SUITESPARSE_CHOLMOD cholmod)
    find_library(GSVDS_SUITESPARSE_SPQR spqr)
    mark_as_advanced(GSVDS_SUITESPARSE_INCLUDE GSVDS_SUITESPARSE_CONFIG GSVDS_SUITESPARSE_CHOLMOD
                     GSVDS_SUITESPARSE_SPQR)
    if(GSVDS_SUITESPARSE_INCLUDE AND GSVDS_SUITESPARSE_CONFIG AND GSVDS_SUITESPARSE_CHOLMOD
       AND GSVDS_SUITESPARSE_SPQR)
      add_library(SuiteSparse::CHOLMOD INTERFACE IMPORTED)
      target_include_directories(SuiteSparse::CHOLMOD INTERFACE ${GSVDS_SUITESPARSE_INCLUDE})
      target_link_libraries(SuiteSparse::CHOLMOD INTERFACE ${GSVDS_SUITESPARSE_CHOLMOD}
                            ${GSVDS_SUITESPARSE_CONFIG})
      add_library(SuiteSparse::SPQR INTERFACE IMPORTED)
      target_link_libraries(SuiteSparse::SPQR INTERFACE ${GSVDS_SUITESPARSE_SPQR}
                            SuiteSparse::CHOLMOD)
    endif()
  endif()
endmacro()
