#pragma once

// Golub and Kahan, SIAM J. Numer. Anal. 2 (1965), in the two inner products and with the thick
// restart of Baglama and Reichel, SIAM J. Sci. Comput. 27 (2005).

#include <utility>
#include "gsvds/detail/prepare/gram_form.hpp"

namespace gsvds::detail {

/// Orthonormal bases U and [V, Q], in the coordinates of a GramForm, with
///
///     A V = U H    and    M^-1 A^H N U = V H^H + Q C.
///
/// The triplets of H give those of the pair, and C their residuals, with no further product. Q is
/// one block in a Krylov space. It is wider after a start of several vectors, and the basis may
/// then grow along any part of it.
template <class Scalar>
class Bidiagonalization {
 public:
  using Columns = Block<Scalar>;
  using Matrix = DenseMatrix<Scalar>;

  explicit Bidiagonalization(const Pair<Scalar>& pair)
      : right_(pair.a.domain.create(0)), left_(pair.a.range.create(0)) {}

  Index size() const { return h_.cols(); }
  Index pending() const { return c_.rows(); }
  Columns u() const { return left_.first(size()); }
  Columns v() const { return right_.first(size()); }
  Columns q() const { return right_.columns(size(), pending()); }
  const Matrix& h() const { return h_; }
  const Matrix& c() const { return c_; }

  /// Makes room for a basis of this size, beside the Q of now.
  void reserve(Index capacity);

  /// Appends to Q what is new in these vectors, and says how many columns that took.
  Index inject(const Columns& vectors, GramForm<Scalar>& form);

  /// Q becomes Q R, for a unitary R.
  void rotate(const Matrix& r);

  /// Moves the first columns of Q into V. As many new ones are appended to Q.
  /// New left vectors that were at least `long_enough` are taken to be orthogonal to U, as those of
  /// a well-conditioned H are (Simon and Zha, SIAM J. Sci. Comput. 21, 2000).
  void step(Index width, double long_enough, GramForm<Scalar>& form);

  /// The bases become the first `count` singular vectors of H.
  void restart(const Svd<Scalar>& ritz, Index count);

  /// Of the first `count` singular triplets of H.
  Columns right_vectors(const Svd<Scalar>& ritz, Index count, GramForm<Scalar>& form) const;

  /// The triplets themselves, and their right residuals by the relation. W is orthonormal in M to
  /// this `tolerance`.
  std::pair<Triplets<Scalar>, Columns> triplets(const Svd<Scalar>& ritz, Index count,
                                                double tolerance, GramForm<Scalar>& form) const;

  /// M times the right vectors with these coefficients in Q.
  Columns pulls(const Matrix& coefficients, GramForm<Scalar>& form) const;

 private:
  Matrix extend_left(const Matrix& known, double long_enough, GramForm<Scalar>& form,
                     Columns& weighted);

  Columns right_;  ///< [V, Q]
  Columns left_;
  Matrix h_;
  Matrix c_;
  Scratch<Scalar> left_work_;
  Scratch<Scalar> right_work_;
};

}  // namespace gsvds::detail
