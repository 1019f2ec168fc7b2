#pragma once

#include <exception>
#include <functional>
#include <memory>

#include "gsvds/scalar.hpp"

namespace gsvds::detail {

/// The largest of the processes' values.
using Agreement = std::function<double(double)>;

/// Keeps an exception on one process from leaving the others waiting. Every function is collective,
/// and throws on all processes or on none. A null `failure` is a success.
class FailureWatch {
 public:
  virtual ~FailureWatch() = default;

  /// Takes the outcome of one call of the caller's code. May put off throwing for a few calls.
  virtual void report(const std::exception_ptr& failure) = 0;
  /// Throws what has been put off.
  virtual void settle() = 0;
  /// Takes the outcome of the whole solve.
  virtual void leave(const std::exception_ptr& failure) = 0;
};

/// The processes of one solve: counts their reductions, and has them fail together.
class ProcessGroup {
 public:
  /// Runs the solve. A single process needs no watch.
  void run(std::unique_ptr<FailureWatch> watch, const std::function<void()>& solve);

  /// For blocks that have no watch of their own: a vote after each call.
  std::unique_ptr<FailureWatch> voting_watch(Agreement maximum);

  /// Runs the caller's code. False if that failed here, and the others are yet to learn of it; this
  /// process then has to keep in step with them.
  bool call(const std::function<void()>& work);

  /// Comes before each reduction, so that no decision rests on the output of a failed call.
  void prepare_reduction();

  const Index& reductions() const { return reductions_; }

 private:
  std::unique_ptr<FailureWatch> watch_;
  Index reductions_ = 0;
};

}  // namespace gsvds::detail
