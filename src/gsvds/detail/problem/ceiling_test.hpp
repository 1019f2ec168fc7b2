#pragma once

// After van Dorsselaer, Hochstenbach and van der Vorst, SIAM J. Matrix Anal. Appl. 22 (2001).

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {

/// Decides from the Lanczos matrices of random columns whether an operator has an eigenvalue above
/// a ceiling. The orthonormal polynomials q_j of a column rise beyond their zeros, so its part
/// along such an eigenvector is at most (sum of q_j(ceiling)^2)^-1/2. A random column of n rows has
/// a part below d / sqrt(n) with a chance below d.
class CeilingTest {
 public:
  enum class Verdict { Open, Holds, Exceeded };

  CeilingTest(double ceiling, double rows, Index columns)
      : ceiling_(ceiling), rows_(rows), columns_(columns) {}

  /// Call after each step.
  Verdict observe(const std::vector<Tridiagonal>& matrices) {
    double risk = 1;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      auto& [previous, current, squares] = columns_[j];
      if (squares < decisive) {
        const auto& beside = matrices[j].beside;
        const double next = (ceiling_ - matrices[j].diagonal.back()) * current -
                            (beside.size() > 1 ? beside[beside.size() - 2] * previous : 0);
        if (next < 0) return Verdict::Exceeded;  // a Ritz value has passed it
        previous = current;
        current = next < beside.back() * decisive ? next / beside.back() : decisive;
        squares += current * current;
      }
      risk *= std::min(std::sqrt(rows_ / squares), 1.0);
    }
    return risk <= error_analysis::accepted_risk ? Verdict::Holds : Verdict::Open;
  }

 private:
  static constexpr double decisive = 1e100;

  struct Column {
    double previous = 0;
    double current = 1;
    double squares = 1;
  };

  double ceiling_;
  double rows_;
  std::vector<Column> columns_;
};

}  // namespace gsvds::detail
