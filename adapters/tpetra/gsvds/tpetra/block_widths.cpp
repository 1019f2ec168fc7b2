#include "gsvds/tpetra/block_widths.hpp"

#include <Teuchos_Comm.hpp>

#include <algorithm>
#include <exception>
#include <iostream>
#include <sstream>
#include <string_view>
#include <utility>

#include "gsvds/detail/support/failure.hpp"

namespace gsvds::detail::tpetra {
namespace {

/// The innermost solve on several ranks that this thread is in.
struct Solve {
  Index number = 0;
  double timeout = Options().failure_timeout;
};
thread_local Solve present;
thread_local Index solves_begun = 0;

class SolveWatch final : public FailureWatch {
 public:
  SolveWatch(const Comm& comm, const Options& options)
      : watch_(failure_watch(comm, options)),
        outer_(std::exchange(present, {++solves_begun, options.failure_timeout})) {}
  SolveWatch(const SolveWatch&) = delete;
  SolveWatch& operator=(const SolveWatch&) = delete;
  ~SolveWatch() override { present = outer_; }

  void report(const std::exception_ptr& failure) override { watch_->report(failure); }
  void settle() override { watch_->settle(); }
  void leave(const std::exception_ptr& failure) override { watch_->leave(failure); }

 private:
  std::unique_ptr<FailureWatch> watch_;
  Solve outer_;
};

struct Trial {
  std::exception_ptr failure;  ///< of this rank
  bool failed_everywhere = false;
};

/// Has a watch of its own, since a rank that throws may leave the others waiting inside `work`.
Trial attempt(const Comm& comm, const std::function<void()>& work) {
  Options options;
  options.failure_timeout = present.timeout;
  const auto watch = comm.getSize() > 1 ? failure_watch(comm, options) : nullptr;
  const auto failure = thrown_by(work);
  const bool failed_anywhere = watch ? thrown_by([&] { watch->leave(failure); }) != nullptr : true;
  return {failure, failed_anywhere && maximum(comm, failure ? 0 : 1) == 0};
}

/// Whether the operator throws for `block` on every rank, and again, so that it is no accident.
/// Any other failure is thrown on its rank.
bool is_refused(const Comm& comm, const std::type_info& type, const std::function<void()>& block) {
  // MueLu prints each exception that passes through it, and a refusal is no error.
  const bool prints = std::string_view(type.name()).find("MueLu") != std::string_view::npos;
  std::stringbuf held;
  const auto quietly = [&] {
    if (!prints) return block();
    const auto restore = [](std::streambuf* usual) { std::cerr.rdbuf(usual); };
    const std::unique_ptr<std::streambuf, decltype(restore)> usual(std::cerr.rdbuf(&held), restore);
    block();
  };
  const Trial first = attempt(comm, quietly);
  if (first.failed_everywhere && attempt(comm, quietly).failed_everywhere) return true;
  if (prints) std::cerr << held.str();
  if (first.failure) std::rethrow_exception(first.failure);
  return false;
}

}  // namespace

void BlockWidths::apply(const Comm& comm, const std::type_info& type, Index cols,
                        const Product& product) {
  // Between solves a new operator may take the address of an old one, and on some ranks only.
  if (solve_ != present.number) *this = {};
  solve_ = present.number;

  // A workspace that is sized once is then sized for the one width that we fall back on.
  const bool is_first = widest_ == 0;
  if (is_first) widest_ = 1;
  if (is_first && cols > 1) {
    const Trial first = attempt(comm, [&] { product(0, 1); });
    if (!first.failed_everywhere) {  // a rank that failed alone keeps in step
      apply(comm, type, cols - 1, [&](Index from, Index count) { product(from + 1, count); });
    }
    if (first.failure) std::rethrow_exception(first.failure);
    return;
  }

  if (cols > 1 && !refuses_blocks_) {
    const auto block = [&] { product(0, cols); };
    const bool is_known = cols == widest_ || (is_flexible_ && cols < widest_);
    if (is_known && comm.getSize() > 1) return block();  // on one rank a trial is free

    // Noted first, since the ranks must agree even if one of them throws.
    is_flexible_ = is_flexible_ || (widest_ > 1 && cols != widest_);
    widest_ = std::max(widest_, cols);
    refuses_blocks_ = is_refused(comm, type, block);
    if (!refuses_blocks_) return;
  }
  for (Index j = 0; j < cols; ++j) product(j, 1);
}

std::unique_ptr<FailureWatch> solve_watch(const Comm& comm, const Options& options) {
  return std::make_unique<SolveWatch>(comm, options);
}

}  // namespace gsvds::detail::tpetra
