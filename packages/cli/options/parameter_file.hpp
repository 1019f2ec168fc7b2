#pragma once

// Teuchos parameter lists in XML. A build without Trilinos refuses to read or write them.

#include <functional>
#include <string>

#include "options/arguments.hpp"

namespace gsvds::cli {

/// Sets `options` and `parameter_list`.
void read_parameter_file(const std::string& path, Arguments& arguments);

/// Every parameter in force, in a form that read_parameter_file() reads back.
std::string parameter_file_text(const Arguments& arguments);

/// Has `options` print on standard error what the list's "Verbosity" asks for. Call the function
/// returned after the solve.
std::function<void(const Summary&)> honour_verbosity(const Arguments& arguments, bool prints,
                                                     Options& options);

}  // namespace gsvds::cli
