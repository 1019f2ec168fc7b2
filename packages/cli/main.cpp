#include <fmt/core.h>

#include <exception>
#include <iostream>
#include <memory>
#include <new>

#include "backends/backend.hpp"
#include "gsvds/detail/support/memory.hpp"
#include "gsvds/host/threads.hpp"
#include "run.hpp"

int main(int argc, char** argv) {
  using namespace gsvds::cli;
  // Standard output is for the result. What libraries print is a message.
  std::cout.rdbuf(std::cerr.rdbuf());

  const auto processes = join_processes();
  std::shared_ptr<void> kokkos;
  try {
    const Arguments arguments = parse_arguments(argc, argv);
    if (!arguments.answer.empty()) {
      processes->on_first([&] { print(arguments.answer); });
      return Success;
    }
    gsvds::detail::host::reserve_for_threads();  // before the matrices take the room
    kokkos = start_kokkos();
    return run(arguments, *processes);
  } catch (const gsvds::InvalidInput& error) {
    return processes->fail(BadInput, error.what());
  } catch (const std::bad_alloc&) {
    return processes->fail(
        Failure, fmt::format("out of memory, with {} available: lower --nsv or --block-size, or "
                             "try --gram-solver iterative",
                             gsvds::detail::format_bytes(gsvds::detail::available_memory())));
  } catch (const std::exception& error) {
    return processes->fail(Failure, error.what());
  }
}
