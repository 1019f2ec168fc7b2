#include "options/parameter_file.hpp"

#include <iostream>
#include <memory>

#include "gsvds/io/read.hpp"
#include "gsvds/teuchos/parameters.hpp"
#include "gsvds/teuchos/reporter.hpp"

namespace gsvds::cli {
namespace {

Teuchos::ParameterList given_list(const Arguments& arguments) {
  const auto* list = std::any_cast<Teuchos::ParameterList>(&arguments.parameter_list);
  return list != nullptr ? *list : Teuchos::ParameterList();
}

}  // namespace

void read_parameter_file(const std::string& path, Arguments& arguments) {
  const auto list = teuchos::parse_xml(io::read_text(path), path);
  arguments.options = teuchos::to_options(list);
  arguments.parameter_list = list;
}

std::string parameter_file_text(const Arguments& arguments) {
  return teuchos::to_xml(teuchos::to_parameters(arguments.options, given_list(arguments)));
}

std::function<void(const Summary&)> honour_verbosity(const Arguments& arguments, bool prints,
                                                     Options& options) {
  const auto reporter =
      std::make_shared<teuchos::Reporter>(given_list(arguments), prints, std::cerr);
  options = reporter->watching(options);
  return [reporter](const Summary& summary) { reporter->finish(summary); };
}

}  // namespace gsvds::cli
