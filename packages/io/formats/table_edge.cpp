#include "formats/table_edge.hpp"

#include <algorithm>
#include <cmath>

namespace gsvds::io::detail {
namespace {

using Line = std::vector<double>;

/// Wavelengths in nanometres are this many times any percentage.
constexpr double far_ratio = 4;
/// The most by which neighbouring steps differ on a scale such as 1, 2, 5, 10.
constexpr double smooth_ratio = 3;
/// Equal steps differ by this much once their ends are rounded.
constexpr double even_ratio = 1.02;
/// The lines of one matrix reach about the same magnitude, which labels do only by chance.
constexpr double alike_ratio = 1.5;
/// One step in so many may break the pattern, as where two detectors overlap.
constexpr std::size_t steps_per_break = 10;

bool within(double ratio, double x, double y) {
  return std::abs(x) <= ratio * std::abs(y) && std::abs(y) <= ratio * std::abs(x);
}

bool is_monotone(const Line& x) {
  std::size_t up = 0, down = 0;
  for (std::size_t k = 1; k < x.size(); ++k) {
    up += x[k] > x[k - 1] ? 1 : 0;
    down += x[k] < x[k - 1] ? 1 : 0;
  }
  return 2 * std::max(up, down) >= x.size() && steps_per_break * std::min(up, down) < x.size();
}

bool has_steps_within(double ratio, const Line& x) {
  std::size_t breaks = 0;
  for (std::size_t k = 2; k < x.size(); ++k) {
    breaks += within(ratio, x[k] - x[k - 1], x[k - 1] - x[k - 2]) ? 0 : 1;
  }
  return is_monotone(x) && steps_per_break * breaks < x.size();
}

bool is_whole(const Line& x) {
  return std::all_of(x.begin(), x.end(), [](double value) { return value == std::floor(value); });
}

}  // namespace

bool looks_like_labels(const Edge& edge, bool is_row) {
  const Line& x = edge.first;
  // Columns often differ in their units, and rows seldom do.
  if (x.size() < (is_row ? telling_length / 2 : telling_length)) return false;
  Line sizes(x.size());
  std::transform(x.begin(), x.end(), sizes.begin(), [](double value) { return std::abs(value); });
  std::sort(sizes.begin(), sizes.end());
  const bool is_far =
      edge.largest_other > 0 && sizes[x.size() / 4] > far_ratio * edge.largest_other;
  if (x.size() < telling_length) return is_far && is_monotone(x);
  const bool distinct = std::adjacent_find(sizes.begin(), sizes.end()) == sizes.end();
  if (!is_monotone(x)) return is_far && distinct && is_whole(x);

  // Without its ends, since a line that repeats the first may be shifted.
  const auto ends = static_cast<std::ptrdiff_t>(1 + x.size() / steps_per_break);
  const Line y(edge.second.begin() + ends, edge.second.end() - ends);
  if (is_far || (has_steps_within(even_ratio, x) && !has_steps_within(even_ratio, y))) return true;
  if (distinct && is_whole(x) && !(is_whole(y) && is_monotone(y))) return true;
  return has_steps_within(smooth_ratio, x) && !is_monotone(y) &&
         !within(alike_ratio, sizes.back(), edge.largest_other);
}

bool may_be_labels(const Edge& edge) {
  const Line& x = edge.first;
  if (x.size() < telling_length / 2 || !is_monotone(x)) return false;
  return is_whole(x) ? x.front() < x.back()
                     : x.size() >= telling_length && !is_monotone(edge.second);
}

}  // namespace gsvds::io::detail
