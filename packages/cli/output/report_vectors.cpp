// The part of the HTML page that shows the leading vectors of labelled tables.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "output/chart.hpp"
#include "output/markup.hpp"
#include "output/report.hpp"

namespace gsvds::cli {
namespace {

/// A table as tall as a chart.
constexpr std::size_t most_loadings = 10;
/// More points add nothing to the picture, and slow the browser.
constexpr std::size_t most_scores = 5000;

std::string name_at(const std::vector<std::string>& names, std::size_t k) {
  return names.empty() ? std::to_string(k + 1) : names.at(k);
}

/// A bar goes left from the middle for a negative number. A complex one shows its magnitude.
std::string loading_table(const Report& report, const Report::Vector& w) {
  std::vector<std::size_t> order(w.size());
  std::iota(order.begin(), order.end(), 0);
  const std::size_t count = std::min(most_loadings, w.size());
  std::partial_sort(order.begin(), order.begin() + static_cast<Index>(count), order.end(),
                    [&w](std::size_t i, std::size_t j) {
                      return std::pair(std::abs(w[i]), j) > std::pair(std::abs(w[j]), i);
                    });
  order.resize(count);
  const bool complex = report.shape.is_complex;
  std::string markup = "<table class=\"bars\">\n";
  for (const std::size_t k : order) {
    const double width = w[k] == 0.0 ? 0 : 50 * std::abs(w[k]) / std::abs(w[order.front()]);
    const bool negative = !complex && w[k].real() < 0;
    markup += fmt::format(
        "<tr><th scope=\"row\">{}</th><td>{:#.3g}{}</td><td><div class=\"bar\" "
        "style=\"margin-left: {:.1f}%; width: {:.1f}%\"></div></td></tr>\n",
        escape(name_at(report.labels.columns(), k)), w[k].real(),
        complex ? fmt::format("{:+#.3g}i", w[k].imag()) : "", negative ? 50 - width : 50, width);
  }
  return markup + fmt::format("</table>\n<p class=\"caption\">The {} largest of {} entries.</p>",
                              count, w.size());
}

std::string score_chart(const Report& report) {
  const Report::Vector &x = report.leading_u.at(0), &y = report.leading_u.at(1);
  const std::string part = report.shape.is_complex ? "real part of " : "";
  Chart chart{part + "u₁", part + "u₂", false, {}, {}, {}};
  const std::size_t step = (x.size() + most_scores - 1) / most_scores;
  for (std::size_t k = 0; k < x.size(); k += step) {
    chart.points.push_back({x[k].real(), y[k].real()});
    chart.names.push_back(name_at(report.labels.a.rows, k));
  }
  return to_svg(chart) +
         fmt::format(
             "<p class=\"caption\">{} of the {} rows of A. A point shows its name when "
             "you hover over it.</p>",
             step == 1 ? "Each" : std::to_string(chart.points.size()), x.size());
}

bool are_finite(const std::vector<Report::Vector>& vectors) {
  return std::all_of(vectors.begin(), vectors.end(), [](const Report::Vector& vector) {
    return std::all_of(vector.begin(), vector.end(),
                       [](auto entry) { return std::isfinite(std::abs(entry)); });
  });
}

}  // namespace

std::string vector_sections(const Report& report) {
  if (!are_finite(report.leading_u) || !are_finite(report.leading_w)) return "";
  std::string markup;
  for (std::size_t j = 0; j < report.leading_w.size(); ++j) {
    markup += section(fmt::format("Loadings of w<sub>{}</sub>", j + 1),
                      loading_table(report, report.leading_w[j]));
  }
  return report.leading_u.size() < 2 ? markup : markup + section("Scores", score_chart(report));
}

}  // namespace gsvds::cli
