#include "gsvds/amesos2/checked_solve.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::amesos2 {
namespace {

/// A stable factorization stays below this backward error, so its solves are not repeated.
constexpr double stable_error = 1e-12;
/// Threshold pivoting on a nearly singular matrix may lose half the digits; more is a fault.
constexpr double tolerable_error = 1e-8;
/// A factor that has a third of the digits right gets them all in this many steps.
constexpr int most_refinements = 2;

/// Sets R = B - K X. Returns the largest |r| / (|K| |x| + |b|) of a column, in the maximum norm.
double backward_error(const CsrMatrix<double>& k, const DenseMatrix<double>& b,
                      const DenseMatrix<double>& x, DenseMatrix<double>& r) {
  double worst = 0;
  for (Index j = 0; j < b.cols(); ++j) {
    double k_norm = 0, x_norm = 0, b_norm = 0, r_norm = 0;
    bool is_finite = true;
    for (Index i = 0; i < k.rows; ++i) {
      double rest = b(i, j), row_sum = 0;
      for (Index entry = k.offsets[i]; entry < k.offsets[i + 1]; ++entry) {
        rest -= k.values[entry] * x(k.columns[entry], j);
        row_sum += std::abs(k.values[entry]);
      }
      r(i, j) = rest;
      is_finite = is_finite && std::isfinite(rest);
      k_norm = std::max(k_norm, row_sum);
      x_norm = std::max(x_norm, std::abs(x(i, j)));
      b_norm = std::max(b_norm, std::abs(b(i, j)));
      r_norm = std::max(r_norm, std::abs(rest));
    }
    // Below the normal range, rounding is no longer relative.
    if (is_finite && std::isnormal(r_norm)) {
      worst = std::max(worst, r_norm / (k_norm * x_norm + b_norm));
    }
  }
  return worst;
}

}  // namespace

DenseMatrix<double> checked_solve(const CsrMatrix<double>& k, const DenseMatrix<double>& b,
                                  const UncheckedSolve& solve) {
  DenseMatrix<double> x = solve(b), residual(b.rows(), b.cols());
  double error = backward_error(k, b, x, residual);
  for (int step = 0; step < most_refinements && error > stable_error; ++step) {
    DenseMatrix<double> refined = solve(residual);
    for (Index i = 0; i < x.rows() * x.cols(); ++i) refined.data()[i] += x.data()[i];
    const double refined_error = backward_error(k, b, refined, residual);
    if (refined_error >= error) break;
    x = std::move(refined);
    error = refined_error;
  }
  if (error <= tolerable_error) return x;
  throw Error(text("Amesos2 returned a wrong solution, with a backward error of ", error,
                   "; check its parameters, or choose another direct solver"));
}

}  // namespace gsvds::detail::amesos2
