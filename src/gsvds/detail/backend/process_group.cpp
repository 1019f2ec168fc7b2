#include "gsvds/detail/backend/process_group.hpp"

#include <utility>

#include "gsvds/detail/support/failure.hpp"

namespace gsvds::detail {
namespace {

class VotingWatch final : public FailureWatch {
 public:
  explicit VotingWatch(Agreement maximum) : maximum_(std::move(maximum)) {}

  void report(const std::exception_ptr& failure) override {
    if (maximum_(failure ? 1 : 0) == 0) return;
    leave(failure);
    throw FailureElsewhere();
  }
  void settle() override {}
  void leave(const std::exception_ptr& failure) override {
    if (failure) std::rethrow_exception(failure);
  }

 private:
  Agreement maximum_;
};

}  // namespace

void ProcessGroup::run(std::unique_ptr<FailureWatch> watch, const std::function<void()>& solve) {
  reductions_ = 0;
  if (!watch) return solve();
  watch_ = std::move(watch);
  const std::shared_ptr<void> release(nullptr, [&](void* /*nothing*/) { watch_.reset(); });
  watch_->leave(thrown_by([&] {
    solve();
    watch_->settle();
  }));
}

std::unique_ptr<FailureWatch> ProcessGroup::voting_watch(Agreement maximum) {
  return std::make_unique<VotingWatch>([this, maximum = std::move(maximum)](double value) {
    ++reductions_;
    return maximum(value);
  });
}

bool ProcessGroup::call(const std::function<void()>& work) {
  if (!watch_) {
    work();
    return true;
  }
  const auto failure = thrown_by(work);
  watch_->report(failure);
  return !failure;
}

void ProcessGroup::prepare_reduction() {
  if (watch_) watch_->settle();
  ++reductions_;
}

}  // namespace gsvds::detail
