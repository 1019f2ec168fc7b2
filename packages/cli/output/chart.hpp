#pragma once

#include <optional>
#include <string>
#include <vector>

namespace gsvds::cli {

/// One series over whole numbers. Points that the vertical axis cannot show are left out.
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
};

/// An inline <svg>, styled by the classes grid, series, tolerance and label.
std::string to_svg(const Chart& chart);

}  // namespace gsvds::cli
