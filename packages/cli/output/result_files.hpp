#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsvds/io/labelled_output.hpp"
#include "gsvds/traits.hpp"
#include "output/report.hpp"
#include "process/processes.hpp"

namespace gsvds::cli {

/// Where the vectors go: to the folder of --output, which the first process writes, and for
/// labelled tables to the report. Every function is collective.
class ResultFiles {
 public:
  /// Throws InvalidInput now if the result or the HTML page could not be written later.
  ResultFiles(Report& report, Processes& processes);

  bool report_shows_vectors() const { return shows_vectors_; }

  /// Stages "U", "W", "X", "V" or "Y" in each format. The processes hold consecutive parts of the
  /// `rows` rows, and the first one takes one part at a time.
  template <class Scalar>
  void stage(const std::string& name, Index rows, HostView<const Scalar> mine);

  /// Adds the values to the vectors staged, and puts all in place.
  void commit(const Values& values);

 private:
  template <class Scalar>
  void keep_leading(HostView<const Scalar> mine, std::vector<Report::Vector>& kept);
  template <class Scalar>
  void stage_csv(const std::string& name, HostView<const Scalar> mine);
  void stage_values_csv(const Values& values);
  bool writes_mtx() const;
  void finish_npz();
  io::detail::NpzFile& npz();
  const std::vector<std::string>& row_names(const std::string& name) const;

  Report& report_;
  const Arguments& arguments_;
  const PairLabels& labels_;
  Processes& processes_;
  bool shows_vectors_;
  std::optional<io::OutputDirectory> folder_;
  std::optional<io::detail::NpzFile> npz_;
};

}  // namespace gsvds::cli
