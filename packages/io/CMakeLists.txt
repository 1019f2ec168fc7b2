find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
# Not find_package(HDF5), whose variables Trilinos may set to a build for MPI.
find_path(GSVDS_HDF5_INCLUDE_DIR hdf5.h PATH_SUFFIXES hdf5/serial REQUIRED)
find_library(GSVDS_HDF5_LIBRARY NAMES hdf5_serial hdf5 REQUIRED)

gsvds_add_library(io
  SOURCES
    assembly/assembler.cpp assembly/collector.cpp assembly/dealer.cpp
    input/archive.cpp input/hdf5.cpp input/lines.cpp input/messages.cpp input/numbers.cpp
    input/stream.cpp input/text.cpp
    formats/binary_array.cpp formats/bundle.cpp formats/fortran_cards.cpp
    formats/fortran_format.cpp formats/harwell_boeing.cpp
    formats/mat_file.cpp formats/mat_hdf5.cpp formats/mat_level4.cpp formats/mat_level5.cpp
    formats/matrix_market.cpp formats/numpy.cpp formats/petsc.cpp formats/petsc_precision.cpp
    formats/recognize.cpp
    formats/table.cpp formats/table_edge.cpp formats/table_numbers.cpp formats/table_plan.cpp
    formats/table_records.cpp formats/table_rows.cpp formats/table_sample.cpp formats/triplets.cpp
    output/csv.cpp output/directory.cpp output/file.cpp output/npz.cpp
    read.cpp
  PUBLIC gsvds::core
  PRIVATE gsvds::host ${LibArchive_LIBRARIES} ${ZLIB_LIBRARIES} ${GSVDS_HDF5_LIBRARY})
target_include_directories(gsvds_io SYSTEM PRIVATE
                           ${LibArchive_INCLUDE_DIRS} ${ZLIB_INCLUDE_DIRS} ${GSVDS_HDF5_INCLUDE_DIR})
