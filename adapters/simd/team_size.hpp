#pragma once

// A team waits for its slowest thread, and one that shares its core with another process is away
// for milliseconds at a time. So the team is halved for a while whenever half would have been
// faster. The tasks stay the same, and so do the results.

#include <algorithm>

namespace gsvds::detail::host {

/// All times are in seconds.
class TeamSize {
 public:
  /// How many of these threads to use now.
  int of(int threads, double now) {
    if (halvings_ > 0 && now >= until_) {
      --halvings_;
      credit_ = 0;  // that was the smaller team's
      until_ = now + pause_;
    }
    return std::max(threads >> halvings_, 1);
  }

  /// Notes a region that began at `start`, whose tasks took `sum` in all and `longest` at most.
  void observe(int team, double start, double end, double sum, double longest) {
    credit_ += std::max(longest, sum / std::max(team / 2, 1)) - (end - start);
    if (credit_ >= most_credit) {
      credit_ = most_credit;
      if (halvings_ == 0) pause_ = shortest_pause;
    } else if (credit_ < -most_debt) {
      pause_ = std::min(std::max(2 * pause_, -pause_over_debt * credit_), longest_pause);
      until_ = end + pause_;
      credit_ = 0;
      ++halvings_;
    }
  }

 private:
  /// A few of the system's time slices, so that a passing disturbance changes nothing.
  static constexpr double most_credit = 0.02;
  /// More than waking a thread takes, and less than a time slice.
  static constexpr double most_debt = 0.001;
  /// So trying the whole team again costs a small share of the time.
  static constexpr double pause_over_debt = 8;
  static constexpr double shortest_pause = 0.002;
  static constexpr double longest_pause = 0.5;

  int halvings_ = 0;
  double credit_ = 0;  ///< what the team has lately saved over half of it
  double pause_ = shortest_pause;
  double until_ = 0;
};

}  // namespace gsvds::detail::host
