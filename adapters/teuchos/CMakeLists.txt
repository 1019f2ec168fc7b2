gsvds_add_library(teuchos
  SOURCES gsvds/teuchos/parameters.cpp
          gsvds/teuchos/reporter.cpp
          gsvds/teuchos/xml_reader.cpp
          gsvds/teuchos/xml_values.cpp
          gsvds/teuchos/xml_writer.cpp
  PUBLIC gsvds::core GsvdsTrilinos::Teuchos)
