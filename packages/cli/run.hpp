#pragma once

#include "options/arguments.hpp"
#include "process/processes.hpp"

namespace gsvds::cli {

enum ExitStatus { Success = 0, Failure = 1, BadInput = 2, NotConverged = 3 };

/// Reads, solves and writes. Collective.
ExitStatus run(const Arguments& arguments, Processes& processes);

}  // namespace gsvds::cli
