#pragma once

// The whole decomposition of a dense pair, from a QR factorization of [A; B] and the CS
// decomposition of its Q (Stewart, Numer. Math. 40, 1982; Van Loan, Numer. Math. 46, 1985).

#include <optional>
#include <vector>

#include "gsvds/detail/dense/householder.hpp"

namespace gsvds::detail {

/// A X = U diag(alpha), and B X has orthogonal columns of the lengths beta. X spans the complement
/// of the common null space. The infinite values come first, and the rest descend. Each column of A
/// and B is taken to within a few roundings.
template <class Scalar>
class DenseGsvd {
 public:
  using Matrix = DenseMatrix<Scalar>;

  /// The entries were given in the precision `epsilon`. The null vectors that A and B have in
  /// common may be off by `null_growth` times as much.
  DenseGsvd(Matrix a, Matrix b, double epsilon, double null_growth = 1);
  /// For B = I. Unless it `is_whole`, X lacks the columns that have no left vector.
  DenseGsvd(Matrix a, double epsilon, bool is_whole);

  /// Of [A; B].
  Index rank() const { return rank_; }
  Index infinite_values() const { return infinite_; }
  /// They come last.
  Index zero_values() const { return zeros_; }
  /// The first so many values have a left vector.
  Index triplets() const { return u_.cols(); }

  const Matrix& x() const { return x_; }
  double alpha(Index j) const { return alpha_[j]; }
  double beta(Index j) const { return beta_[j]; }
  double value(Index j) const { return alpha_[j] / beta_[j]; }
  /// How far so many roundings of the entries can move a finite value.
  double error(Index j, double roundings) const;
  /// Zero for the columns that have none.
  Matrix left_vectors(const std::vector<Index>& chosen);

 private:
  Matrix reduce(Matrix a);
  void sort_out(double epsilon);

  std::optional<Householder<Scalar>> reduction_;  ///< of a tall A
  Matrix u_;                                      ///< for the reduced A
  Matrix x_;
  std::vector<double> alpha_;
  std::vector<double> beta_;
  /// What one rounding does to A x and B x, for each column of X, is this length over a weight.
  std::vector<double> lengths_;
  double weight_a_ = 1;
  double weight_b_ = 1;
  double epsilon_;
  Index rank_ = 0;
  Index infinite_ = 0;
  Index zeros_ = 0;
};

/// A lower estimate of the largest singular value, within a few percent as a rule.
template <class Scalar>
double dense_norm(const DenseMatrix<Scalar>& a);

}  // namespace gsvds::detail
