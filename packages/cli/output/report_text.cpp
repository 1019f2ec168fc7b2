#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "output/report.hpp"

namespace gsvds::cli {
namespace {

std::string describe(const Source& source, const MatrixSize& size) {
  return fmt::format("{}{}{}, {} x {}, {} {}", source.name,
                     source.read.variable.empty() ? "" : " (" + source.read.variable + ')',
                     source.transpose ? " transposed" : "", size.rows, size.cols, size.entries,
                     size.entries == 1 ? "entry" : "entries");
}

}  // namespace

std::string counted(Index count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<OperandLine> describe_operands(const Report& report) {
  const Arguments& arguments = report.arguments;
  std::vector<OperandLine> lines = {
      {"A: " + describe(arguments.a, report.shape.a), report.labels.a.notes}};
  if (!arguments.has_weight_for_b()) {
    lines.push_back(
        {"B: " + (arguments.b ? describe(*arguments.b, report.shape.b) : "the identity"),
         report.labels.b.notes});
  }
  for (const Extra extra : all_extras) {
    if (!arguments.has(extra)) continue;
    lines.push_back({fmt::format("{}: {}", extra_specs[extra].label,
                                 describe(arguments.extras[extra], report.shape.extras[extra])),
                     report.labels.extras[extra].notes});
  }
  return lines;
}

std::vector<std::string> describe_outcome(const Report& report) {
  const Summary& summary = report.summary;
  const auto cost = fmt::format("{} and {:.3f} s, with tolerance {:.1e}",
                                counted(summary.iterations, "iteration"), report.solve_seconds,
                                summary.tolerance);
  std::vector<std::string> lines = {
      summary.converged()
          ? fmt::format("Converged after {}.", cost)
          : fmt::format("NOT CONVERGED ({}) after {}.", to_string(summary.status), cost)};
  const Index listed = std::count(report.sigma.begin(), report.sigma.end(), HUGE_VAL);
  if (summary.infinite_values > listed) {
    lines.push_back("Not listed: " + counted(summary.infinite_values - listed, "infinite value") +
                    '.' +
                    (listed == 0 ? " --include-infinite lists such values with the largest." : ""));
  }
  if (summary.zero_values > 0) {
    lines.push_back("Not listed: " + counted(summary.zero_values, "zero value") + '.');
  }
  if (summary.common_null_dimension > 0) {
    lines.push_back(fmt::format("A and B share a null space of dimension {}, which is left out.",
                                summary.common_null_dimension));
  }
  if (report.sigma.empty()) {
    if (summary.converged()) lines.emplace_back("The interval holds no value.");
  } else if (summary.error_bounds.empty()) {
    lines.emplace_back("No error bounds are available.");
  }
  const Options& options = report.arguments.options;
  if (summary.certified) {
    lines.emplace_back("Certified: no wanted value is missing.");
  } else if (summary.converged() && (options.certify || options.interval)) {
    lines.push_back("Not certified: " + summary.reason + '.');
  }
  if (summary.converged() && !summary.none_missed) {
    lines.emplace_back("No search was made for missed values.");
  }
  return lines;
}

std::vector<std::vector<std::string>> value_rows(const Report& report) {
  const Summary& summary = report.summary;
  const int decimals = report.arguments.precision == "single" ? 6 : 14;
  const bool bounded = !summary.error_bounds.empty();
  std::vector<std::vector<std::string>> rows = {{"#", "sigma", "residual"}};
  if (bounded) rows.back().emplace_back("error bound");
  for (std::size_t i = 0; i < report.sigma.size(); ++i) {
    rows.push_back({std::to_string(i + 1), fmt::format("{:.{}e}", report.sigma[i], decimals),
                    fmt::format("{:.1e}", summary.residuals.at(i))});
    if (bounded) rows.back().push_back(fmt::format("{:.1e}", summary.error_bounds.at(i)));
  }
  return rows;
}

std::string to_table(const Report& report) {
  std::string text;
  for (const auto& operand : describe_operands(report)) text += operand.text + '\n';
  text += '\n';
  const auto rows = value_rows(report);
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], row[j].size());
  }
  for (const auto& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) text += fmt::format("  {:>{}}", row[j], widths[j]);
    text += '\n';
  }
  text += '\n';
  for (const auto& line : describe_outcome(report)) text += line + '\n';
  return text;
}

}  // namespace gsvds::cli
