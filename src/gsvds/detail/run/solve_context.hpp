#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>

#include "gsvds/detail/backend/process_group.hpp"
#include "gsvds/detail/backend/regions.hpp"
#include "gsvds/detail/run/nan_trace.hpp"
#include "gsvds/options.hpp"
#include "gsvds/summary.hpp"

namespace gsvds::detail {

/// What all parts of one solve share: the options, the random numbers, and the record of the run.
class SolveContext {
 public:
  SolveContext(Options options, Agreement maximum, Regions regions);
  SolveContext(const SolveContext&) = delete;
  SolveContext& operator=(const SolveContext&) = delete;

  const Options& options() const { return options_; }
  /// Changes how many triplets the next search is for.
  void ask_for(Index nsv);
  /// A search for values in the interior does not know their final places. From now on it gets a
  /// stopping test that passes only what the caller's would pass at any place.
  void test_every_place();
  Counts& counts() { return summary_.counts; }
  double maximum(double value) const { return maximum_(value); }

  /// True where the options ask for the iteration exactly as it was published.
  bool as_published() const;

  NanTrace& nan_trace() { return nan_trace_; }
  /// Which of the caller's operators returned NaN or infinity, if one did. Collective.
  std::optional<const char*> culprit() const { return nan_trace_.culprit(maximum_); }

  /// A different seed at each call.
  std::uint64_t next_seed() { return seed_++; }

  /// The memory left on the process that has least.
  double memory() const;

  Index iteration() const { return summary_.iterations; }
  void next_iteration() { ++summary_.iterations; }
  /// The same, unless nothing has been recorded of this one.
  void begin_iteration();

  /// Notes the state of this iteration, or corrects that note, and says why to stop, if so.
  std::optional<Status> record(Index converged, Index block_size, double residual);

  /// Collective, with one answer for all.
  bool monitor_asks_to_stop(const Progress& progress) const;

  /// Asks whether the run is interrupted. Collective, with one answer for all.
  bool check_interrupt();
  /// The same for each step of a long loop, of which only every so many take a reduction.
  bool poll_interrupt();
  bool is_interrupted() const { return interrupted_; }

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
  double seconds() const;
  double Timings::*switch_to(double Timings::*part);

  Options options_;
  Agreement maximum_;
  Regions regions_;
  std::uint64_t seed_;
  Summary summary_;
  NanTrace nan_trace_;
  bool stopped_ = false;
  bool interrupted_ = false;
  Index steps_between_polls_ = 16;
  Index steps_to_poll_ = steps_between_polls_;
  double polled_at_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double Timings::*current_ = nullptr;
  double switched_at_ = 0;
};

}  // namespace gsvds::detail
