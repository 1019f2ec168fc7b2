#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "gsvds/detail/backend/process_group.hpp"
#include "gsvds/detail/backend/regions.hpp"
#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/detail/run/nan_trace.hpp"
#include "gsvds/error.hpp"
#include "gsvds/options.hpp"
#include "gsvds/summary.hpp"

namespace gsvds::detail {

/// Thrown in place of a product with A beyond Options::max_products.
struct BudgetSpent {};

/// Thrown on every process at once where the iterative routes have spent what the dense one costs.
struct GaveWay {};

/// A refusal that is due to the route, and that a dense decomposition need not share.
class BeyondRoute : public InvalidInput {
 public:
  using InvalidInput::InvalidInput;
};

/// What all parts of a solve share: the options, the random numbers, and the record of the run.
class SolveContext {
 public:
  SolveContext() = default;
  SolveContext(const SolveContext&) = delete;
  SolveContext& operator=(const SolveContext&) = delete;

  /// Clears the record for a new solve. What refers to the counts or to the trace stays valid.
  template <class Scalar>
  void begin(const Request<Scalar>& request) {
    const Block<Scalar> x = request.a.domain;
    state_ = {};
    options_ = request.options;
    test_callers_values();
    state_.reserved_products = options_.max_products / 2;
    maximum_ = [x](double value) { return x.storage().maximum(value); };
    count_sharers_ = [x] { return x.storage().processes_on_node(); };
    regions_ = request.toolbox != nullptr ? request.toolbox->regions : Regions{};
  }

  const Options& options() const { return options_; }
  /// A search for values in the interior does not know their final places. From now on it gets a
  /// stopping test that passes only what the caller's would pass at any place.
  void test_every_place();
  /// From now on, monitors and stopping tests get the caller's values for those of the routes,
  /// which are 2^-`exponent` times as large, and if `are_reciprocal` the reciprocals of that.
  void set_units(int exponent, bool are_reciprocal);

  /// How many more columns A and its adjoint may be given.
  Index products_left() const;

  /// Throws BudgetSpent if that is fewer than `columns`.
  void require_products(Index columns);

  /// `limit` ends a run once no more than so many are left, since forming the triplets takes them.
  /// By default that is half of the budget.
  void reserve_products(Index columns) { state_.reserved_products = columns; }
  bool has_spent_budget() const {
    return state_.has_spent_budget || products_left() <= state_.reserved_products;
  }

  /// From now on, iterations and long loops throw GaveWay once `rule` holds. It is told how many
  /// more triplets are known to be wanted. It may be empty.
  void give_way_if(std::function<bool(Index triplets)> rule) { state_.gives_way = std::move(rule); }
  void expect_triplets(Index count) const {
    if (state_.gives_way && !limit() && state_.gives_way(count)) throw GaveWay{};
  }

  Counts& counts() { return state_.summary.counts; }
  double maximum(double value) const { return maximum_(value); }

  /// True where the options ask for the iteration exactly as it was published.
  bool as_published() const;

  NanTrace& nan_trace() { return state_.nan_trace; }
  /// Which of the caller's operators returned NaN or infinity, if one did. Collective.
  std::optional<const char*> culprit() const { return state_.nan_trace.culprit(maximum_); }

  /// A different seed at each call.
  std::uint64_t next_seed();
  Index seeds_drawn() const { return state_.seeds; }
  void skip_seeds(Index count) { state_.seeds += count; }

  /// The share of its node's memory that is left to the process that has least. Collective.
  double memory() const;

  Index iteration() const { return state_.summary.iterations; }
  void next_iteration() {
    expect_triplets(0);
    ++state_.summary.iterations;
  }
  /// The same, unless nothing has been recorded of this one.
  void begin_iteration();

  /// Notes the state of this iteration, or corrects that note, and says why to stop, if so.
  std::optional<Status> record(Index converged, Index block_size, double residual,
                               std::vector<double> values);

  /// Collective, with one answer for all.
  bool monitor_asks_to_stop(const Progress& progress) const;

  /// Asks whether the run is interrupted. Collective, with one answer for all.
  bool check_interrupt();
  /// The same for each step of a long loop, of which only every so many take a reduction.
  bool poll_interrupt();
  bool is_interrupted() const { return state_.interrupted; }

  /// Why no further iteration may follow the one last recorded, if so.
  std::optional<Status> limit() const;

  /// Charges the time of its scope to one part of the timings, and names it to a profiler.
  class Timer {
   public:
    Timer(SolveContext& context, double Timings::*part);
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer();

   private:
    SolveContext& context_;
    double Timings::*outer_;
  };

  /// The iterations, history, counts and timings so far.
  Summary summary() const;

 private:
  /// The highest prevails.
  enum class Vote { Go, PollSooner, Stop, Fail };

  Vote agree(const std::function<Vote()>& own_vote) const;
  void test_callers_values();
  double seconds() const;
  double callers_value(double sigma) const;
  double Timings::*switch_to(double Timings::*part);

  struct State {
    Summary summary;
    NanTrace nan_trace;
    std::function<bool(Index)> gives_way;
    Index seeds = 0;
    int exponent = 0;
    bool is_reciprocal = false;
    Index reserved_products = 0;
    bool has_spent_budget = false;
    bool stopped = false;
    bool interrupted = false;
    Index steps_between_polls = 16;
    Index steps_to_poll = steps_between_polls;
    double polled_at = 0;
    std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    double Timings::*current = nullptr;
    double switched_at = 0;
    mutable int sharers = 0;  ///< of this process's node; 0 until they have been counted
  };

  Options options_;
  Agreement maximum_;
  std::function<int()> count_sharers_;
  Regions regions_;
  State state_;
};

/// For each entry of a factor: the library's copy, ours, and their workspace.
inline constexpr double copies_of_factor = 4;

/// The most entries that a sparse factor has memory for. Collective.
template <class Scalar>
double factor_room(const SolveContext& context) {
  return context.memory() / copies_of_factor / (sizeof(Scalar) + sizeof(Index));
}

}  // namespace gsvds::detail
