find_package(CLI11 2.1 REQUIRED)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)

gsvds_add_executable(gsvds
  SOURCES main.cpp run.cpp options/arguments.cpp input/labels.cpp input/operands.cpp
          backends/kokkos_backend.cpp
          output/chart.cpp output/report_html.cpp output/report_json.cpp output/report_text.cpp
          output/report_vectors.cpp output/result_files.cpp process/console.cpp
          process/interrupt.cpp process/thread_limit.cpp
  LIBRARIES gsvds::gallery gsvds::io gsvds::kokkos CLI11::CLI11 fmt::fmt
            nlohmann_json::nlohmann_json)
target_include_directories(gsvds PRIVATE .)
target_compile_definitions(gsvds PRIVATE GSVDS_VERSION="${PROJECT_VERSION}")
# Trilinos names far more libraries than the command calls, and each slows its start.
target_link_options(gsvds PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--as-needed>)
# These run once and are slow to optimize.
set_source_files_properties(options/arguments.cpp output/report_json.cpp PROPERTIES
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

if(GSVDS_WITH_TRILINOS)
  target_sources(gsvds PRIVATE options/parameter_file.cpp backends/tpetra_backend.cpp)
  target_link_libraries(gsvds PRIVATE gsvds::teuchos gsvds::tpetra)
else()
  target_sources(gsvds PRIVATE without_trilinos.cpp)
endif()

if(TARGET gsvds::mpi)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
  target_sources(gsvds PRIVATE process/mpi_processes.cpp)
  target_link_libraries(gsvds PRIVATE gsvds::mpi OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
else()
  target_sources(gsvds PRIVATE process/without_mpi.cpp)
endif()

set_target_properties(gsvds PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(BUILD_SHARED_LIBS)
  file(RELATIVE_PATH libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(gsvds PROPERTIES INSTALL_RPATH $ORIGIN/${libraries})
endif()
install(TARGETS gsvds COMPONENT command)

find_program(GSVDS_HELP2MAN help2man)
if(GSVDS_HELP2MAN AND NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT gsvds.1 DEPENDS gsvds VERBATIM
    COMMAND ${GSVDS_HELP2MAN} --no-info --output gsvds.1
            --name "a few generalized singular triplets of a sparse pair" $<TARGET_FILE:gsvds>)
  add_custom_target(gsvds_man_page ALL DEPENDS gsvds.1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/gsvds.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
          COMPONENT command)
else()
  message(STATUS "gsvds: no help2man, so no man page")
endif()

gsvds_add_executable(gsvds_parameter_page SOURCES options/parameter_page.cpp
                     LIBRARIES gsvds::core fmt::fmt)
target_include_directories(gsvds_parameter_page PRIVATE .)
