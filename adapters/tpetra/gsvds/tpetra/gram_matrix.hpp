#pragma once

// The matrix that a preconditioner is for, formed from the local rows of B. All of it is
// collective.

#include <vector>

#include "gsvds/detail/backend/distributed_tools.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/tpetra/halo.hpp"
#include "gsvds/tpetra/local_rows.hpp"

namespace gsvds::detail::tpetra {

using Matrix = Tpetra::CrsMatrix<double>;

/// Gives the ranks consecutive indices from zero, so many to this one.
inline Teuchos::RCP<const Tpetra::Map<>> consecutive_map(Index count, const CommPointer& comm) {
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  return Teuchos::rcp(new const Tpetra::Map<>(unknown, static_cast<std::size_t>(count), 0, comm));
}

template <class Scalar>
class GramMatrix {
 public:
  /// Tpetra is usually built for double alone, so a + ib becomes [a, -b; b, a].
  static constexpr int parts = is_complex<Scalar> ? 2 : 1;

  GramMatrix(SharedRows<Scalar> b, Preconditioned kind);

  const Comm& comm() const { return halo_.comm(); }
  const GramShape& shape() const { return shape_; }
  /// This rank's part.
  std::vector<double> diagonal() {
    return is_gram() ? column_squares(false) : diagonal_of(b_->matrix);
  }

  bool is_hermitian() const { return is_gram() || kind_ == Preconditioned::Weight; }

  /// Without the long rows of B, and with the diagonal raised by the share `shift`. Its indices are
  /// consecutive, and dealt like the columns of B.
  Teuchos::RCP<Matrix> form(double shift);

 private:
  Index length(Index row) const { return b_->matrix.offsets[row + 1] - b_->matrix.offsets[row]; }
  bool is_gram() const { return kind_ == Preconditioned::Gram; }
  void measure_shape();
  std::vector<double> column_squares(bool without_long_rows);
  LocalRows<double> real_rows(double shift);

  SharedRows<Scalar> b_;
  Preconditioned kind_;
  Halo halo_;
  GramShape shape_;
  double longest_kept_ = HUGE_VAL;  ///< row
};

}  // namespace gsvds::detail::tpetra
