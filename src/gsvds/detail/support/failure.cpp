#include "gsvds/detail/support/failure.hpp"

#include <new>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {

std::exception_ptr thrown_by(const std::function<void()>& work) {
  try {
    work();
  } catch (...) {
    return std::current_exception();
  }
  return nullptr;
}

Failure Failure::of(const std::exception_ptr& exception) {
  try {
    std::rethrow_exception(exception);
  } catch (const FailureElsewhere& error) {
    return {error.what(), false, true};
  } catch (const InvalidInput& error) {
    return {error.what(), true};
  } catch (const std::bad_alloc&) {
    return {text("out of memory, with ", format_bytes(available_memory()), " available")};
  } catch (const std::exception& error) {
    return {error.what()};
  } catch (...) {
    return {"an exception of unknown type"};
  }
}

void Failure::share(const std::function<void(void*, std::size_t)>& broadcast) {
  std::size_t length = message.size();
  broadcast(&length, sizeof length);
  message.resize(length);
  broadcast(message.data(), length);
  broadcast(&is_invalid_input, sizeof is_invalid_input);
}

void Failure::raise(int rank) const {
  const auto located = text("on rank ", rank, ": ", message);
  if (is_invalid_input) throw InvalidInput(located);
  throw Error(located);
}

}  // namespace gsvds::detail
