// What the command does, in a build with Kokkos alone, in place of what needs Trilinos.

#include "backends/backend.hpp"
#include "gsvds/error.hpp"
#include "options/parameter_file.hpp"

namespace gsvds::cli {
namespace {

[[noreturn]] void refuse(const std::string& flag) {
  throw InvalidInput(flag + " is not available: this gsvds was built without Trilinos");
}

}  // namespace

void read_parameter_file(const std::string& /*path*/, Arguments& /*arguments*/) {
  refuse("--params");
}

std::string parameter_file_text(const Arguments& /*arguments*/) {
  refuse("--print-params");
}

std::function<void(const Summary&)> honour_verbosity(const Arguments& /*arguments*/,
                                                     bool /*prints*/, Options& /*options*/) {
  return [](const Summary& /*summary*/) {};
}

Solution solve_on_tpetra(Job& /*job*/) {
  refuse("--backend tpetra");
}

}  // namespace gsvds::cli
