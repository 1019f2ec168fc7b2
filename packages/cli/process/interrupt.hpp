#pragma once

namespace gsvds::cli {

/// From now on SIGINT, SIGTERM and SIGUSR1 only ask the run to stop. Another of them, a second or
/// more later, ends the program.
void catch_interrupts();

bool interrupted();

}  // namespace gsvds::cli
