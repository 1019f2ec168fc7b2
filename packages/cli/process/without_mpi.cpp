#include "process/processes.hpp"

namespace gsvds::cli {

std::unique_ptr<Processes> join_processes() {
  return std::make_unique<Processes>();
}

}  // namespace gsvds::cli
