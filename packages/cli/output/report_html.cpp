#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "gsvds/detail/support/memory.hpp"
#include "options/option_text.hpp"
#include "output/chart.hpp"
#include "output/markup.hpp"
#include "output/report.hpp"

namespace gsvds::cli {
namespace {

constexpr const char* style = R"(
:root { color-scheme: light dark; --ink: #1c2430; --soft: #5b6675; --rule: #dde2e9;
  --accent: #2563c9; --good: #17794a; --bad: #b93a26; }
@media (prefers-color-scheme: dark) { :root { --ink: #e3e8ef; --soft: #9aa6b6; --rule: #333c49;
  --accent: #79a9f7; --good: #5cc794; --bad: #f58a77; } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); max-width: 64rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; margin: 0 0 .5rem; }
h2 { font-size: 1.05rem; margin: 1.6rem 0 .5rem; }
p { margin: .15rem 0; }
main { display: grid; gap: 0 2.5rem;
  grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr)); }
.note { color: var(--soft); margin-left: 1.2rem; }
.caption { color: var(--soft); font-size: .85rem; }
.good, .bad { font-weight: 600; margin-top: .6rem; }
.good { color: var(--good); }
.bad { color: var(--bad); }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: .15rem .4rem; text-align: right; border-bottom: 1px solid var(--rule); }
th { color: var(--soft); font-weight: 400; }
th[scope=row] { text-align: left; }
.values td, .bars td { white-space: nowrap; }
.bars td:last-child { width: 45%; }
.bar { height: .7rem; border-radius: 2px; background: var(--accent); }
.grid { stroke: var(--rule); }
.label { fill: var(--soft); font-size: 12px; }
.tolerance { stroke: var(--bad); stroke-dasharray: 5 4; }
.series { fill: var(--accent); }
.series .label { font-size: 10px; }
.scatter circle { fill-opacity: .65; }
.series polyline { fill: none; stroke: var(--accent); stroke-width: 1.5; }
)";

std::string fact(const std::string& name, const std::string& value) {
  return fmt::format("<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n", escape(name),
                     escape(value));
}

std::string heading(const Report& report) {
  std::string markup = "<h1>Generalized singular values</h1>\n";
  for (const auto& [text, notes] : describe_operands(report)) {
    markup += "<p>" + escape(text) + "</p>\n";
    for (const auto& note : notes) markup += "<p class=\"note\">" + escape(note) + "</p>\n";
  }
  const auto outcome = describe_outcome(report);
  markup += fmt::format("<p class=\"{}\">{}</p>\n<p>Reason: {}</p>\n",
                        report.summary.converged() ? "good" : "bad", escape(outcome.front()),
                        escape(report.summary.reason));
  for (std::size_t i = 1; i < outcome.size(); ++i) markup += "<p>" + escape(outcome[i]) + "</p>\n";
  return markup;
}

std::string value_chart(const Report& report) {
  Chart chart{"index", "value", false, {}, {}, {}};
  for (const double value : report.sigma) {
    chart.points.push_back({static_cast<double>(chart.points.size() + 1), value});
  }
  if (!report.sigma.empty()) {
    // The infinite values come first, and are not drawn.
    const auto first =
        report.sigma.begin() + std::count(report.sigma.begin(), report.sigma.end() - 1, HUGE_VAL);
    const auto [low, high] = std::minmax_element(first, report.sigma.end());
    chart.logarithmic = *low > 0 && *high > 100 * *low;
  }
  return to_svg(chart);
}

std::string history_chart(const Summary& summary) {
  Chart chart{"iteration", "largest residual", true, {}, summary.tolerance, {}};
  for (const auto& step : summary.history) {
    chart.points.push_back({static_cast<double>(step.iteration), step.residual});
  }
  return to_svg(chart);
}

std::string value_table(const Report& report) {
  std::string markup = "<table class=\"values\">\n";
  const char* tag = "th";
  for (const auto& row : value_rows(report)) {
    markup += "<tr>";
    for (const auto& cell : row) markup += fmt::format("<{0}>{1}</{0}>", tag, cell);
    markup += "</tr>\n";
    tag = "td";
  }
  return markup + "</table>";
}

std::string time_table(const Report& report) {
  std::vector<std::pair<const char*, double>> parts = {{"Reading", report.read_seconds}};
  double rest = report.solve_seconds;
  for (const auto& part : figures(report.summary.seconds)) {
    parts.emplace_back(part.label, part.value);
    rest -= part.value;
  }
  parts.emplace_back("Rest of the solve", std::max(rest, 0.0));
  parts.emplace_back("Writing", report.write_seconds);
  double longest = 1e-9;
  for (const auto& part : parts) longest = std::max(longest, part.second);

  std::string markup = "<table class=\"bars\">\n";
  for (const auto& [label, seconds] : parts) {
    markup += fmt::format(
        "<tr><th scope=\"row\">{}</th><td>{:.3f} s</td>"
        "<td><div class=\"bar\" style=\"width: {:.1f}%\"></div></td></tr>\n",
        label, seconds, 100 * seconds / longest);
  }
  return markup + "</table>";
}

std::string work_table(const Report& report) {
  std::string markup = "<table>\n";
  for (const auto& count : figures(report.summary.counts)) {
    markup += fact(count.label, std::to_string(count.value));
  }
  return markup + fact("Solves with BᴴB", report.summary.gram_solver) +
         fact("Final block size", std::to_string(report.summary.block_size)) +
         fact("Peak memory of a rank", detail::format_bytes(report.peak_bytes)) + "</table>";
}

std::string settings_table(const Report& report) {
  std::string markup = "<table>\n";
  for (const auto& spec : detail::option_table()) {
    const auto value = to_text(spec.get(report.arguments.options));
    const bool is_chosen =
        value == "0" && (spec.field == "block_size" || spec.field == "tolerance");
    markup += fact(spec.parameter, is_chosen ? "auto" : value);
  }
  return markup +
         fact("Scalars",
              report.arguments.precision + (report.shape.is_complex ? ", complex" : ", real")) +
         fact("Backend", fmt::format("{}, {} of {}", report.backend, counted(report.ranks, "rank"),
                                     counted(report.threads, "thread"))) +
         fact("Version", "gsvds " GSVDS_VERSION) + "</table>";
}

}  // namespace

std::string to_html(const Report& report) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>gsvds: {}</title>\n<style>{}</style>\n</head>\n<body>\n{}<main>\n{}</main>\n"
      "</body>\n</html>\n",
      escape(report.arguments.a.name), style, heading(report),
      vector_sections(report) + section("Values", value_chart(report)) +
          section("Convergence", history_chart(report.summary)) +
          section("Time", time_table(report)) + section("Work", work_table(report)) +
          section("Triplets", value_table(report)) + section("Settings", settings_table(report)));
}

}  // namespace gsvds::cli
