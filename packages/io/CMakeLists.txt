find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)
find_path(MATIO_INCLUDE_DIR matio.h REQUIRED)
find_library(MATIO_LIBRARY matio REQUIRED)

gsvds_add_library(io
  SOURCES
    input/archive.cpp input/lines.cpp input/messages.cpp input/numbers.cpp input/stream.cpp
    input/text.cpp
    formats/assembler.cpp formats/binary_array.cpp formats/bundle.cpp formats/fortran_cards.cpp
    formats/fortran_format.cpp formats/harwell_boeing.cpp
    formats/mat_file.cpp formats/mat_layout.cpp formats/mat_level4.cpp
    formats/matrix_market.cpp formats/numpy.cpp formats/recognize.cpp
    output/directory.cpp output/file.cpp
    read.cpp
  PUBLIC gsvds::core
  PRIVATE ${LibArchive_LIBRARIES} ${ZLIB_LIBRARIES} ${MATIO_LIBRARY})
target_include_directories(gsvds_io SYSTEM PRIVATE
                           ${LibArchive_INCLUDE_DIRS} ${ZLIB_INCLUDE_DIRS} ${MATIO_INCLUDE_DIR})
