#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsvds/csr_matrix.hpp"

namespace gsvds::detail {

/// The diagonal of a D for which the rows of D K D have sums of magnitudes near one, for a
/// Hermitian K (Knight, Ruiz and Ucar, SIAM J. Matrix Anal. Appl. 35, 2014). Its entries are powers
/// of two, so scaling by it is exact.
template <class Scalar>
std::vector<double> equilibrating_scales(const CsrMatrix<Scalar>& k) {
  // A sweep about halves the logarithm of an imbalance, so these take 1e300 to within the factor.
  constexpr int most_sweeps = 12;
  constexpr double balanced = 1.5;
  std::vector<double> scales(k.rows, 1), sums(k.rows);
  double worst = HUGE_VAL;
  for (int sweep = 0; sweep < most_sweeps && worst > balanced; ++sweep) {
    worst = 1;
    for (Index i = 0; i < k.rows; ++i) {
      double sum = 0;
      for (Index entry = k.offsets[i]; entry < k.offsets[i + 1]; ++entry) {
        sum += std::abs(k.values[entry]) * scales[k.columns[entry]];
      }
      sums[i] = sum > 0 ? sum * scales[i] : 1;
      worst = std::max({worst, sums[i], 1 / sums[i]});
    }
    for (Index i = 0; i < k.rows; ++i) scales[i] /= std::sqrt(sums[i]);
  }
  for (double& scale : scales) scale = std::exp2(std::round(std::log2(scale)));
  return scales;
}

}  // namespace gsvds::detail
