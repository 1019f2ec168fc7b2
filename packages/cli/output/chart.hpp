#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gsvds::cli {

/// One series over whole numbers, or a scatter plot. Points that the vertical axis cannot show are
/// left out.
struct Chart {
  struct Point {
    double x;
    double y;
  };

  std::string x_label;  ///< both are markup
  std::string y_label;
  bool logarithmic = false;
  std::vector<Point> points;
  std::optional<double> tolerance;  ///< drawn as a dashed line
  std::vector<std::string> names;   ///< plain text, one for each point of a scatter plot
};

/// An inline <svg>, styled by the classes grid, series, scatter, tolerance and label.
std::string to_svg(const Chart& chart);

}  // namespace gsvds::cli
