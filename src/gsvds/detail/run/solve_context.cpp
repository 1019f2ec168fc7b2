#include "gsvds/detail/run/solve_context.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <limits>
#include <utility>

#include "gsvds/detail/run/selection.hpp"
#include "gsvds/detail/support/failure.hpp"
#include "gsvds/detail/support/memory.hpp"

namespace gsvds::detail {
namespace {

/// Asking for an interrupt takes a reduction, and from Python the interpreter's lock. So the steps
/// between two polls are adjusted until they take about this long.
constexpr double seconds_between_polls = 0.1;
constexpr Index most_steps_between_polls = 4096;

const char* region_of(double Timings::*part) {
  return part == &Timings::setup               ? "gsvds::setup"
         : part == &Timings::filter            ? "gsvds::filter"
         : part == &Timings::preconditioner    ? "gsvds::preconditioner"
         : part == &Timings::orthogonalization ? "gsvds::orthogonalization"
         : part == &Timings::rayleigh_ritz     ? "gsvds::Rayleigh-Ritz"
                                               : "gsvds::residuals";
}

}  // namespace

std::uint64_t SolveContext::next_seed() {
  constexpr std::uint64_t seeds_a_run = 1000003;
  return static_cast<std::uint64_t>(options_.seed) * seeds_a_run + state_.seeds++;
}

void SolveContext::test_every_place() {
  if (!options_.stopping_test) return;
  // An interval holds at most as many values as the search has come to.
  const Index known = options_.interval ? 0 : options_.nsv;
  options_.stopping_test = [known, test = options_.stopping_test](const TripletState& state) {
    for (Index place = 0; place < (known > 0 ? known : state.index + 1); ++place) {
      if (!test({place, state.residual, state.value})) return false;
    }
    return true;
  };
}

void SolveContext::set_units(int exponent, bool are_reciprocal) {
  state_.exponent = exponent;
  state_.is_reciprocal = are_reciprocal;
}

void SolveContext::test_callers_values() {
  if (!options_.stopping_test) return;
  options_.stopping_test = [this, test = options_.stopping_test](const TripletState& state) {
    return test({state.index, state.residual, callers_value(state.value)});
  };
}

double SolveContext::callers_value(double sigma) const {
  return std::ldexp(state_.is_reciprocal ? 1 / sigma : sigma, state_.exponent);
}

Index SolveContext::products_left() const {
  if (options_.max_products == 0) return std::numeric_limits<Index>::max();
  return options_.max_products - state_.summary.counts.a;
}

void SolveContext::require_products(Index columns) {
  if (columns <= products_left()) return;
  state_.has_spent_budget = true;
  throw BudgetSpent{};
}

void SolveContext::begin_iteration() {
  const auto& history = state_.summary.history;
  if (!history.empty() && history.back().iteration == iteration() && !limit()) next_iteration();
}

bool SolveContext::as_published() const {
  return !options_.locking && options_.preconditioner == Preconditioner::None;
}

double SolveContext::memory() const {
  if (state_.sharers == 0) state_.sharers = count_sharers_();
  return -maximum_(-available_memory(state_.sharers));
}

std::optional<Status> SolveContext::record(Index converged, Index block_size, double residual,
                                           std::vector<double> values) {
  for (double& value : values) value = callers_value(value);
  if (options_.target || options_.interval) {
    const auto found = std::exchange(values, {});
    const Selection wanted{options_.interval, options_.target.value_or(HUGE_VAL), options_.nsv};
    for (const Index j : wanted.choose(found)) values.push_back(found[j]);
  }
  const Progress progress{iteration(), converged, block_size,
                          residual,    seconds(), std::move(values)};
  auto& history = state_.summary.history;
  state_.summary.block_size = block_size;
  if (!history.empty() && history.back().iteration == iteration()) {
    history.back() = progress;
  } else {
    history.push_back(progress);
    state_.stopped = monitor_asks_to_stop(progress);
  }
  return limit();
}

std::optional<Status> SolveContext::limit() const {
  if (state_.stopped || state_.interrupted) return Status::Stopped;
  if (iteration() >= options_.max_iterations || has_spent_budget()) return Status::MaxIterations;
  return std::nullopt;
}

bool SolveContext::monitor_asks_to_stop(const Progress& progress) const {
  const auto asks = [&] { return options_.monitor && options_.monitor(progress) == Action::Stop; };
  return agree([&] { return asks() ? Vote::Stop : Vote::Go; }) == Vote::Stop;
}

bool SolveContext::check_interrupt() {
  if (state_.interrupted) return true;
  expect_triplets(0);
  const double now = seconds();
  const bool is_late = now > std::exchange(state_.polled_at, now) + seconds_between_polls;
  const Vote vote = agree([&] {
    if (options_.interrupted && options_.interrupted()) return Vote::Stop;
    return is_late ? Vote::PollSooner : Vote::Go;
  });
  state_.steps_between_polls =
      vote == Vote::Go ? std::min(4 * state_.steps_between_polls, most_steps_between_polls)
                       : std::max<Index>(state_.steps_between_polls / 4, 1);
  state_.steps_to_poll = state_.steps_between_polls;
  return state_.interrupted = vote == Vote::Stop;
}

bool SolveContext::poll_interrupt() {
  expect_triplets(0);
  return --state_.steps_to_poll <= 0 ? check_interrupt() : state_.interrupted;
}

/// The processes vote even without a callback, since some may have one and others not.
SolveContext::Vote SolveContext::agree(const std::function<Vote()>& own_vote) const {
  Vote vote = Vote::Fail;
  const auto failure = thrown_by([&] { vote = own_vote(); });
  const auto outcome = static_cast<Vote>(static_cast<int>(maximum_(static_cast<int>(vote))));
  if (failure) std::rethrow_exception(failure);
  if (outcome == Vote::Fail) throw FailureElsewhere();
  return outcome;
}

Summary SolveContext::summary() const {
  Summary summary = state_.summary;
  summary.seconds.total = seconds();
  return summary;
}

double SolveContext::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - state_.start).count();
}

double Timings::*SolveContext::switch_to(double Timings::*part) {
  const double now = seconds();
  if (state_.current != nullptr)
    state_.summary.seconds.*(state_.current) += now - state_.switched_at;
  state_.switched_at = now;
  return std::exchange(state_.current, part);
}

SolveContext::Timer::Timer(SolveContext& context, double Timings::*part)
    : context_(context), outer_(context.switch_to(part)) {
  if (context.regions_.enter != nullptr) context.regions_.enter(region_of(part));
}

SolveContext::Timer::~Timer() {
  if (context_.regions_.leave != nullptr) context_.regions_.leave();
  context_.switch_to(outer_);
}

}  // namespace gsvds::detail
