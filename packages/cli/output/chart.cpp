#include "output/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace gsvds::cli {
namespace {

constexpr double width = 480;
constexpr double height = 280;
constexpr double left = 78;
constexpr double right = width - 16;
constexpr double top = 12;
constexpr double bottom = height - 44;
constexpr std::size_t most_markers = 100;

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
  const Axis x(xs, true, left, right);
  const Axis y(ys, chart.logarithmic, bottom, top);

  auto svg = fmt::format(R"(<svg viewBox="0 0 {} {}" role="img" aria-label="{} by {}">)", width,
                         height, chart.y_label, chart.x_label);
  for (const double tick : y.ticks()) {
    svg += rule("grid", y.pixel(tick));
    svg += label(left - 6, y.pixel(tick) + 4, "end",
                 chart.logarithmic ? fmt::format("1e{:.0f}", tick) : fmt::format("{:.6g}", tick));
  }
  for (const double tick : x.ticks()) {
    svg += label(x.pixel(tick), bottom + 18, "middle", fmt::format("{:.0f}", tick));
  }
  svg += label((left + right) / 2, height - 6, "middle", chart.x_label);
  svg += R"svg(<g transform="rotate(-90)">)svg" +
         label(-(top + bottom) / 2, 12, "middle", chart.y_label) + "</g>";
  if (has_tolerance) {
    svg += rule("tolerance", y.pixel(ys.back()));
    svg += label(left + 6, y.pixel(ys.back()) - 5, "start", "tolerance");
  }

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
