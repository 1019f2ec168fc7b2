include(GsvdsFuzzer.cmake)
gsvds_add_fuzzer(io SOURCES fuzz.cpp INSTRUMENT gsvds_io gsvds_gallery)
