#include <nlohmann/json.hpp>

#include "gsvds/detail/support/option_table.hpp"
#include "output/report.hpp"

namespace gsvds::cli {
namespace {

using Json = nlohmann::ordered_json;

Json operand(const Source& source, const MatrixSize& size, const io::detail::Labels& labels) {
  Json json = {{"source", source.name},
               {"rows", size.rows},
               {"columns", size.cols},
               {"entries", size.entries}};
  if (!labels.notes.empty()) json["notes"] = labels.notes;
  return json;
}

template <class Value>
Json plain(const Value& value) {
  return value;
}

Json plain(std::monostate /*unset*/) {
  return nullptr;
}

}  // namespace

// The library writes NaN and infinity as null, and every other number so that it reads back
// exactly.
std::string to_json(const Report& report) {
  const Summary& summary = report.summary;
  const Arguments& arguments = report.arguments;
  Json json;
  json["status"] = to_string(summary.status);
  json["reason"] = summary.reason;
  json["values"] = report.sigma;
  json["alpha"] = report.alpha;
  json["beta"] = report.beta;
  json["residuals"] = summary.residuals;
  json["error_bounds"] = summary.error_bounds;
  json["none_missed"] = summary.none_missed;
  json["certified"] = summary.certified;
  json["common_null_dimension"] = summary.common_null_dimension;
  if (summary.total_energy > 0) {
    json["total_energy"] = summary.total_energy;
    json["total_is_estimate"] = summary.total_is_estimate;
  }
  json["infinite_values"] = summary.infinite_values;
  json["zero_values"] = summary.zero_values;
  json["iterations"] = summary.iterations;
  json["block_size"] = summary.block_size;
  json["tolerance"] = summary.tolerance;
  json["gram_solver"] = summary.gram_solver;

  json["seconds"] = {{"read", report.read_seconds},
                     {"solve", report.solve_seconds},
                     {"write", report.write_seconds}};
  for (const auto& part : figures(summary.seconds)) json["seconds"][part.key] = part.value;
  for (const auto& count : figures(summary.counts)) json["counts"][count.key] = count.value;
  json["peak_memory_bytes"] = static_cast<Index>(report.peak_bytes);

  json["version"] = GSVDS_VERSION;
  json["backend"] = report.backend;
  json["precision"] = arguments.precision;
  json["complex"] = report.shape.is_complex;
  json["ranks"] = report.ranks;
  json["threads"] = report.threads;
  json["a"] = operand(arguments.a, report.shape.a, report.labels.a);
  json["b"] = arguments.b ? operand(*arguments.b, report.shape.b, report.labels.b) : Json();
  for (const Extra extra : all_extras) {
    json[extra_specs[extra].key] =
        arguments.has(extra) ? operand(arguments.extras[extra], report.shape.extras[extra],
                                       report.labels.extras[extra])
                             : Json();
  }
  for (const auto& spec : detail::option_table()) {
    json["options"][spec.field] =
        std::visit([](const auto& value) { return plain(value); }, spec.get(arguments.options));
  }

  json["history"] = Json::array();
  for (const auto& step : summary.history) {
    json["history"].push_back({{"iteration", step.iteration},
                               {"converged", step.converged},
                               {"block_size", step.block_size},
                               {"residual", step.residual},
                               {"seconds", step.seconds}});
  }
  // A file name need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace gsvds::cli
