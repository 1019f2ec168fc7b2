#include "gsvds/detail/solve/signs.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail {
namespace {

/// A smaller cosine with every column of the start is no resemblance.
constexpr double least_cosine = 0.1;

/// The angle of each column's largest entry. Symmetry makes entries equal but for rounding, so
/// fixed random numbers break such ties. Blocks that show no entries give their product with those
/// numbers.
template <class Scalar>
std::vector<double> angles_of_largest(const Block<Scalar>& w) {
  const Block<Scalar> random = w.create(1);
  random.fill_random(0);
  const double tie = std::cbrt(epsilon<Scalar>);
  std::vector<double> sizes(w.cols(), -1), angles(w.cols());
  const auto search = [&](HostView<const Scalar> x, Index first, const auto& number) {
    for (Index j = 0; j < x.cols; ++j) {
      double largest = -1, passed_square = -1;
      Scalar entry = 0;
      for (Index i = 0; i < x.rows; ++i) {
        const double real = std::real(x(i, j)), imag = std::imag(x(i, j));
        if (real * real + imag * imag < passed_square) continue;
        const double size = std::abs(x(i, j)) * (1 + tie * number(i));
        if (size <= largest) continue;
        largest = size;
        passed_square = std::pow(largest / (1 + tie), 2);
        entry = x(i, j);
      }
      sizes[first + j] = largest;
      angles[first + j] = std::arg(entry);
    }
  };

  if (w.storage().shows_rows()) {
    std::vector<double> numbers;
    random.map_rows(random, [&](HostView<const Scalar> x, HostView<Scalar> /*y*/) {
      for (Index i = 0; i < x.rows; ++i) numbers.push_back(std::real(x(i, 0)));
    });
    w.map_rows(w, [&](HostView<const Scalar> x, HostView<Scalar> /*y*/) {
      search(x, 0, [&](Index i) { return numbers[i]; });
    });
  } else if (w.storage().shows_columns()) {
    w.create(w.cols()).map_columns(
        w, [&](HostView<const Scalar> x, HostView<Scalar> /*y*/, Index first) {
          search(x, first, [](Index i) { return random_real(0, i, 0); });
        });
  } else {
    const auto products = inner(random, w);
    for (Index j = 0; j < w.cols(); ++j) angles[j] = std::arg(products(0, j));
    return angles;
  }
  const auto largest = w.storage().maxima(sizes);
  for (Index j = 0; j < w.cols(); ++j) {
    if (sizes[j] < largest[j]) angles[j] = -HUGE_VAL;
  }
  return w.storage().maxima(angles);
}

}  // namespace

template <class Scalar>
void fix_signs(const Request<Scalar>& request, Answer<Scalar>& answer) {
  const Block<Scalar>& w = answer.w;
  if (w.empty()) return;
  auto angles = angles_of_largest(w);
  if (!request.start.empty()) {
    const auto overlaps = inner(request.start, w);
    const auto of_start = norms(request.start), of_w = norms(w);
    for (Index j = 0; j < w.cols(); ++j) {
      double best = least_cosine;
      for (Index i = 0; i < request.start.cols(); ++i) {
        const double cosine = std::abs(overlaps(i, j)) / of_start[i] / of_w[j];
        if (!(cosine > best)) continue;
        best = cosine;
        angles[j] = std::arg(overlaps(i, j));
      }
    }
  }

  std::vector<Scalar> factors;
  for (const double angle : angles) {
    if constexpr (is_complex<Scalar>) {
      factors.push_back(Scalar(std::polar(1.0, -angle)));
    } else {
      factors.push_back(angle == 0 ? 1 : -1);
    }
  }
  answer.u.scale(factors);
  w.scale(factors);
}

GSVDS_INSTANTIATE_FUNCTION(fix_signs);

}  // namespace gsvds::detail
