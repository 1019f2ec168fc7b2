set(environment GSVDS_COMMAND=$<TARGET_FILE:gsvds>)
if(GSVDS_WITH_TRILINOS)
  list(APPEND environment GSVDS_TRILINOS=1)
endif()
if(TARGET gsvds::mpi)
  include(GsvdsMpiTests)
  gsvds_mpi_test_environment(for_mpi)
  list(APPEND environment "GSVDS_MPIRUN=${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}" ${for_mpi})
endif()
list(APPEND environment
     "GSVDS_PRECONDITIONERS=$<$<TARGET_EXISTS:gsvds::ifpack2>:ifpack2> $<$<TARGET_EXISTS:gsvds::muelu>:muelu>")
foreach(build MUMPS PARALLEL_MUMPS)
  if(GSVDS_WITH_${build})
    list(APPEND environment GSVDS_${build}=1)
  endif()
endforeach()
gsvds_add_pytest(command ${environment})

add_test(NAME parameter_page_is_current
         COMMAND sh -c [["$0" | diff -u "$1" -]] $<TARGET_FILE:gsvds_parameter_page>
                 ${PROJECT_SOURCE_DIR}/docs/parameters.md)
