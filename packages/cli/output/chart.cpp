#include "output/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "output/markup.hpp"

namespace gsvds::cli {
namespace {

constexpr double width = 480;
constexpr double height = 280;
constexpr double left = 78;
constexpr double right = width - 16;
constexpr double top = 12;
constexpr double bottom = height - 44;
constexpr std::size_t most_markers = 100;
/// More names than these, or longer ones, would hide the points.
constexpr std::size_t most_names = 40, longest_name = 24;

/// Round ticks that enclose some numbers, and the pixels that they are drawn at.
class Axis {
 public:
  Axis(const std::vector<double>& numbers, bool whole, double first_pixel, double last_pixel)
      : first_pixel_(first_pixel), last_pixel_(last_pixel) {
    const auto [low, high] = std::minmax_element(numbers.begin(), numbers.end());
    // Equal values differ by rounding errors, which must not fill the chart.
    const double least_span = whole ? 5 : std::max(std::abs(*high) * 1e-3, 1e-300);
    const double rough = std::max(*high - *low, least_span) / 5;
    const double unit = std::pow(10, std::floor(std::log10(rough)));
    step_ = unit * (rough <= unit ? 1 : rough <= 2 * unit ? 2 : rough <= 5 * unit ? 5 : 10);
    first_ = std::floor(*low / step_);
    intervals_ = std::max(1, static_cast<int>(std::ceil(*high / step_) - first_));
  }

  std::vector<double> ticks() const {
    std::vector<double> values(intervals_ + 1);
    for (int i = 0; i <= intervals_; ++i) values[i] = (first_ + i) * step_;
    return values;
  }

  double pixel(double value) const {
    return first_pixel_ + (value / step_ - first_) / intervals_ * (last_pixel_ - first_pixel_);
  }

 private:
  double first_pixel_;
  double last_pixel_;
  double step_;
  double first_;  ///< in steps
  int intervals_;
};

std::string rule(const char* style, double y) {
  return fmt::format(R"(<path class="{}" d="M{} {:.1f}H{}"/>)", style, left, y, right);
}

std::string label(double x, double y, const char* anchor, const std::string& text) {
  return fmt::format(R"(<text class="label" x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x,
                     y, anchor, text);
}

/// A name is written beside its point, towards the middle, unless it would cover another name.
std::string scatter(const Chart& chart, const Axis& x, const Axis& y) {
  constexpr double gap = 6, letter_width = 6, line_height = 10;
  struct Box {
    double from, to, y;
  };
  std::vector<Box> written;
  std::string svg;
  for (std::size_t i = 0; i < chart.points.size(); ++i) {
    const std::string& name = chart.names[i];
    const double cx = x.pixel(chart.points[i].x), cy = y.pixel(chart.points[i].y);
    svg += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3"><title>{}</title></circle>)", cx,
                       cy, escape(name));
    if (chart.points.size() > most_names || name.size() > longest_name) continue;
    const bool leftwards = cx > (left + right) / 2;
    const double length = gap + letter_width * static_cast<double>(name.size());
    const Box box{leftwards ? cx - length : cx, leftwards ? cx : cx + length, cy};
    const auto overlaps = [&box](const Box& other) {
      return box.from < other.to && other.from < box.to && std::abs(box.y - other.y) < line_height;
    };
    if (std::any_of(written.begin(), written.end(), overlaps)) continue;
    written.push_back(box);
    svg += label(cx + (leftwards ? -gap : gap), cy + 3, leftwards ? "end" : "start", escape(name));
  }
  return R"(<g class="series scatter">)" + svg + "</g>";
}

}  // namespace

std::string to_svg(const Chart& chart) {
  const auto level = [&](double y) { return chart.logarithmic ? std::log10(y) : y; };
  std::vector<double> xs;
  std::vector<double> ys;
  for (const auto& point : chart.points) {
    if (!std::isfinite(level(point.y))) continue;
    xs.push_back(point.x);
    ys.push_back(level(point.y));
  }
  if (xs.empty()) return "<p>Nothing to plot.</p>";
  const bool has_tolerance = chart.tolerance && std::isfinite(level(*chart.tolerance));
  if (has_tolerance) ys.push_back(level(*chart.tolerance));
  const Axis x(xs, chart.names.empty(), left, right);
  const Axis y(ys, chart.logarithmic, bottom, top);

  auto svg = fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{} by {}">)", width,
                         height, chart.y_label, chart.x_label);
  for (const double tick : y.ticks()) {
    svg += rule("grid", y.pixel(tick));
    svg += label(left - 6, y.pixel(tick) + 4, "end",
                 chart.logarithmic ? fmt::format("1e{:.0f}", tick) : fmt::format("{:.6g}", tick));
  }
  for (const double tick : x.ticks()) {
    svg += label(x.pixel(tick), bottom + 18, "middle", fmt::format("{:.7g}", tick));
  }
  svg += label((left + right) / 2, height - 6, "middle", chart.x_label);
  svg += R"svg(<g transform="rotate(-90)">)svg" +
         label(-(top + bottom) / 2, 12, "middle", chart.y_label) + "</g>";
  if (has_tolerance) {
    svg += rule("tolerance", y.pixel(ys.back()));
    svg += label(left + 6, y.pixel(ys.back()) - 5, "start", "tolerance");
  }
  if (!chart.names.empty()) return svg + scatter(chart, x, y) + "</svg>";

  std::string line;
  std::string markers;
  for (std::size_t i = 0; i < xs.size(); ++i) {
    line += fmt::format("{:.1f},{:.1f} ", x.pixel(xs[i]), y.pixel(ys[i]));
    if (xs.size() > most_markers) continue;
    markers +=
        fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3"/>)", x.pixel(xs[i]), y.pixel(ys[i]));
  }
  return svg +
         fmt::format(R"(<g class="series"><polyline points="{}"/>{}</g></svg>)", line, markers);
}

}  // namespace gsvds::cli
