#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <string>

#include "gsvds/error.hpp"

namespace gsvds::detail {

/// Thrown where it is another process that failed.
class FailureElsewhere : public Error {
 public:
  FailureElsewhere() : Error("an operator or a callback threw an exception on another process") {}
};

/// What `work` throws, or null.
std::exception_ptr thrown_by(const std::function<void()>& work);

/// As much of an exception as can be sent to another process.
struct Failure {
  std::string message;
  bool is_invalid_input = false;
  bool is_elsewhere = false;

  static Failure of(const std::exception_ptr& exception);

  /// Makes this the failure of the process that `broadcast` sends from.
  void share(const std::function<void(void* data, std::size_t bytes)>& broadcast);

  /// Throws it as the failure of that rank.
  [[noreturn]] void raise(int rank) const;
};

}  // namespace gsvds::detail
