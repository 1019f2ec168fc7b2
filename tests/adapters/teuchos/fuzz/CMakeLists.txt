include(${PROJECT_SOURCE_DIR}/tests/packages/io/fuzz/GsvdsFuzzer.cmake)
gsvds_add_fuzzer(xml SOURCES fuzz.cpp INSTRUMENT gsvds_teuchos)
