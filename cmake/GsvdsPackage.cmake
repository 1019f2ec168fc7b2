# What find_package(gsvds) reads, and the Debian packages that CPack builds.

include(CMakePackageConfigHelpers)
set(gsvds_config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gsvds)
configure_package_config_file(cmake/gsvdsConfig.cmake.in gsvdsConfig.cmake
                              INSTALL_DESTINATION ${gsvds_config_dir} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(gsvdsConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT gsvds-targets NAMESPACE gsvds:: DESTINATION ${gsvds_config_dir})
install(FILES ${PROJECT_BINARY_DIR}/gsvdsConfig.cmake ${PROJECT_BINARY_DIR}/gsvdsConfigVersion.cmake
              cmake/GsvdsFind.cmake DESTINATION ${gsvds_config_dir})

if(NOT PROJECT_IS_TOP_LEVEL OR SKBUILD)
  return()
endif()

install(FILES LICENSE RENAME copyright DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT command)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT command)
install(FILES LICENSE RENAME copyright
        DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/libgsvds-dev)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gsvds developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_DEBIAN_COMMAND_PACKAGE_NAME gsvds)
set(CPACK_DEBIAN_COMMAND_PACKAGE_SECTION math)
set(CPACK_DEBIAN_COMMAND_DESCRIPTION "The gsvds command and its manual.")
set(CPACK_DEBIAN_COMMAND_PACKAGE_RECOMMENDS libopenblas0-openmp)

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libgsvds-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The C++ libraries, their headers and their CMake files.")
# dpkg-shlibdeps cannot see what a static library or a header needs.
set(gsvds_depends "libopenblas-openmp-dev | libopenblas-dev | liblapack-dev")
if(GSVDS_WITH_TRILINOS)
  list(APPEND gsvds_depends trilinos-all-dev libptscotch-dev mpi-default-dev)
elseif(GSVDS_WITH_KOKKOS)
  list(APPEND gsvds_depends "libkokkos-dev | trilinos-all-dev")
endif()
if(GSVDS_WITH_CHOLMOD)
  list(APPEND gsvds_depends libsuitesparse-dev)
endif()
# MUMPS is loaded by name, which dpkg-shlibdeps cannot see either.
set(gsvds_loaded)
if(GSVDS_WITH_MUMPS)
  list(APPEND gsvds_loaded libmumps-seq-dev)
endif()
if(GSVDS_WITH_PARALLEL_MUMPS)
  list(APPEND gsvds_loaded libmumps-dev)
endif()
list(JOIN gsvds_loaded ", " CPACK_DEBIAN_COMMAND_PACKAGE_DEPENDS)
list(APPEND gsvds_depends ${gsvds_loaded})
if(GSVDS_BUILD_PACKAGES)
  list(APPEND gsvds_depends libarchive-dev libhdf5-dev zlib1g-dev)
endif()
list(JOIN gsvds_depends ", " CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS)

include(CPack)
