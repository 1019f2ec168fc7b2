#pragma once

#include <memory>
#include <vector>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/problem/exclusion.hpp"
#include "gsvds/detail/run/solve_context.hpp"

namespace gsvds::detail {

/// Removes from Y its part in the span of the orthonormal Q.
template <class Scalar>
void project_out(const Block<Scalar>& q, const Block<Scalar>& y);

/// Makes columns orthonormal by way of their Gram matrix G: T^H G T = I, with T upper triangular.
/// The shift is that of Fukaya et al., SIAM J. Sci. Comput. 42 (2020).
template <class Scalar>
struct CholeskyQr {
  DenseMatrix<Scalar> transform;
  /// How much T magnifies columns of unit length. The loss of orthogonality is its square times
  /// the machine precision. Infinite where G had to be shifted to be factored.
  double growth = 1;

  /// Takes [Q, F]^H F for an orthonormal Q, and orthonormalizes what is left of F beside Q.
  static CholeskyQr of(const DenseMatrix<Scalar>& products);

  bool is_accurate() const { return growth <= 4; }
};

/// Thrown where a weight has fewer orthonormal vectors than are asked of it.
struct RankOfWeight {
  Index rank;
};

/// All vectors of one side, with their inner product: makes blocks of them orthonormal.
template <class Scalar>
class InnerProductSpace {
 public:
  using Columns = Block<Scalar>;

  /// An empty `metric` is the Euclidean one.
  InnerProductSpace(Columns prototype, BlockMap<Scalar> metric, Exclusion<Scalar> excluded,
                    SolveContext& context,
                    std::shared_ptr<Scratch<Scalar>> work = std::make_shared<Scratch<Scalar>>());

  /// For a metric that is a weight, of this norm, whose null space has not been excluded. Vectors
  /// in that count as zero.
  InnerProductSpace& allowing_null_space(double norm, const char* name) {
    weight_norm_ = norm;
    weight_name_ = name;
    return *this;
  }

  Index dimension() const { return prototype_.rows() - excluded_.size(); }
  const Exclusion<Scalar>& excluded() const { return excluded_; }
  Columns create(Index cols) const { return prototype_.create(cols); }

  /// The metric times X, in the work block.
  Columns apply_metric(const Columns& x);

  /// Removes from Y its part in the span of the orthonormal Q.
  void project_out(const Columns& q, const Columns& y);

  /// Makes the columns of `basis` after the first `fixed` orthonormal, also to those. Dependent
  /// ones are dropped and the rest move up. Returns where they came from, counted from `fixed`.
  std::vector<Index> orthonormalize(const Columns& basis, Index fixed);

  /// The same, with random vectors in place of dependent ones.
  void orthonormalize_in_full(const Columns& basis, Index fixed);

  /// Fills the columns after the first `fixed` with random orthonormal ones.
  void complete(const Columns& basis, Index fixed);

 private:
  Columns prototype_;
  BlockMap<Scalar> metric_;
  Exclusion<Scalar> excluded_;
  SolveContext* context_;
  std::shared_ptr<Scratch<Scalar>> work_;
  double weight_norm_ = 0;
  const char* weight_name_ = "";
};

}  // namespace gsvds::detail
