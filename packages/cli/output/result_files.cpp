#include "output/result_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace gsvds::cli {
namespace {

namespace fs = std::filesystem;

std::uint64_t result_bytes(const Arguments& arguments, const PairShape& shape) {
  const Index rows = shape.a.rows + shape.a.cols + (arguments.write_x ? shape.a.cols : 0) +
                     (arguments.write_v ? shape.b.rows : 0);
  // An impossible count is for the solver to refuse.
  const Index cols = std::min({arguments.options.nsv, shape.a.rows, shape.a.cols});
  return io::array_bytes<double>(rows * (shape.is_complex ? 2 : 1), cols);
}

void protect_operands(const Arguments& arguments, const fs::path& target) {
  for (const Source& source : {arguments.a, arguments.b.value_or(arguments.a)}) {
    std::error_code missing;
    if (fs::is_regular_file(target, missing) && fs::equivalent(source.name, target, missing)) {
      throw InvalidInput(
          fmt::format("the result would replace the operand {}: write it elsewhere", source.name));
    }
  }
}

}  // namespace

ResultFiles::ResultFiles(const Arguments& arguments, const PairShape& shape, Processes& processes)
    : arguments_(arguments), processes_(processes) {
  processes.on_first([&] {
    if (!arguments.output.empty()) {
      for (const std::string name : {"sigma", "alpha", "beta", "U", "W", "X", "V"}) {
        protect_operands(arguments, fs::path(arguments.output) / (name + ".mtx"));
      }
      folder_.emplace(arguments.output, result_bytes(arguments, shape));
    }
    if (!arguments.report.empty()) {
      protect_operands(arguments, arguments.report);
      io::check_writable(arguments.report);
    }
  });
}

void ResultFiles::commit(const Values& values) {
  const auto stage_list = [this](const char* name, const std::vector<double>& list) {
    const auto count = static_cast<Index>(list.size());
    folder_->begin_array<double>(name, count, 1);
    folder_->append(list.data(), count);
  };
  processes_.on_first([&] {
    stage_list("sigma.mtx", values.sigma);
    if (arguments_.write_x) {
      stage_list("alpha.mtx", values.alpha);
      stage_list("beta.mtx", values.beta);
    }
    folder_->commit();
  });
}

}  // namespace gsvds::cli
