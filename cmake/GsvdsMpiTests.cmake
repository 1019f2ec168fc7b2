include_guard()

# Tests run on more ranks than the machine has cores, and as root, which is how containers run.
# Open MPI 4 and 5 need to be told both; other MPIs ignore the variables.
function(gsvds_mpi_test_environment variable)
  set(${variable}
      OMPI_ALLOW_RUN_AS_ROOT=1
      OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
      OMPI_MCA_mpi_yield_when_idle=1
      OMPI_MCA_hwloc_base_binding_policy=none
      OMPI_MCA_rmaps_base_oversubscribe=1
      PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
      PARENT_SCOPE)
endfunction()

set(GSVDS_TEST_THREADS 1 CACHE STRING "The threads of each rank in the tests under MPI")

# Runs a target on some ranks.
function(gsvds_add_mpi_test name target ranks)
  if(MPI_CXX_FOUND)
    add_test(NAME ${name} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
             ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${target}> ${MPIEXEC_POSTFLAGS} ${ARGN})
  else()
    add_test(NAME ${name} COMMAND ${target} ${ARGN})
  endif()
  gsvds_mpi_test_environment(environment)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "${environment};OMP_NUM_THREADS=${GSVDS_TEST_THREADS};OMP_WAIT_POLICY=passive"
                       PROCESSORS ${ranks} TIMEOUT 300)
endfunction()
