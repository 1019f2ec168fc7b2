#pragma once

#include <optional>
#include <string>

#include "gsvds/io/output.hpp"
#include "gsvds/traits.hpp"
#include "output/report.hpp"
#include "process/processes.hpp"

namespace gsvds::cli {

/// The folder of --output, which the first process writes. Every function is collective.
class ResultFiles {
 public:
  /// Throws InvalidInput now if the result or the HTML page could not be written later.
  ResultFiles(const Arguments& arguments, const PairShape& shape, Processes& processes);

  /// The processes hold consecutive parts of the `rows` rows. One column at a time is gathered.
  template <class Scalar>
  void stage(const std::string& name, Index rows, HostView<const Scalar> mine) {
    processes_.on_first([&] { folder_->begin_array<Scalar>(name, rows, mine.cols); });
    for (Index j = 0; j < mine.cols; ++j) {
      const auto column = processes_.gather(mine.columns(j, 1).data, mine.rows, sizeof(Scalar));
      processes_.on_first(
          [&] { folder_->append(reinterpret_cast<const Scalar*>(column.data()), rows); });
    }
  }

  /// Adds the values to the vectors staged, and puts all in place.
  void commit(const Values& values);

 private:
  const Arguments& arguments_;
  Processes& processes_;
  std::optional<io::OutputDirectory> folder_;
};

}  // namespace gsvds::cli
