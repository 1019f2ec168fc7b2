#pragma once

#include <any>
#include <optional>
#include <string>

#include "gsvds/io/read.hpp"
#include "gsvds/options.hpp"
#include "options/extra_operands.hpp"

namespace gsvds::cli {

/// Where a matrix comes from.
struct Source {
  std::string name;  ///< a path or a gallery operand
  io::ReadOptions read;
  bool transpose = false;
};

/// The command line. An empty string is an option that was not given.
struct Arguments {
  Source a;
  std::optional<Source> b;
  PerExtra<Source> extras;
  Options options;          ///< the defaults, then the parameter file, then the flags
  std::any parameter_list;  ///< that file, for what Options does not hold
  std::string backend;
  std::string precision = "double";
  std::string resume;
  std::string output;
  std::string report;
  bool write_x = false;
  bool write_v = false;
  bool write_y = false;
  bool write_csv = false;
  bool write_npz = false;
  bool no_mtx = false;
  bool json = false;
  std::optional<bool> progress;

  /// What to print instead of solving: the help, the version or the parameter list.
  std::string answer;

  bool has(Extra extra) const { return !extras[extra].name.empty(); }

  /// The right vectors have an inner product, but there is no B that factors it.
  bool has_weight_for_b() const { return !b && (has(RightWeight) || has(RightWeightInverse)); }
};

/// Throws InvalidInput for a command line that breaks a rule.
Arguments parse_arguments(int argc, const char* const* argv);

}  // namespace gsvds::cli
