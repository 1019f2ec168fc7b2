#pragma once

#include <optional>
#include <string>

#include "gsvds/summary.hpp"

namespace gsvds::cli {

/// Writes to standard output, and throws Error if that fails.
void print(const std::string& text);

/// Writes a line to standard error, after the program's name.
void tell(const std::string& message);

/// Shows the iterations on standard error: on a terminal in one line, which it erases at the end.
class ProgressDisplay {
 public:
  /// Unless `wanted` decides, only a terminal gets them.
  ProgressDisplay(std::optional<bool> wanted, Index triplets);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay();

  void show(const Progress& progress);

 private:
  bool in_place_;
  bool enabled_;
  Index triplets_;
  double next_refresh_ = 0;
};

}  // namespace gsvds::cli
