#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/dense/gsvd.hpp"
#include "gsvds/detail/prepare/prepared_pair.hpp"

namespace gsvds::detail {

/// The whole decomposition of a scaled pair, which every process holds. An operand that can only be
/// applied is read by products, and a weight enters by its Cholesky factor.
template <class Scalar>
class DensePair {
 public:
  using Matrix = DenseMatrix<Wide<Scalar>>;

  /// The work and the memory that it takes, but for the products that read an operand.
  static double work(const Pair<Scalar>& pair);
  static double bytes(const Pair<Scalar>& pair, bool is_whole);

  /// Reads the operands.
  DensePair(const Pair<Scalar>& pair, const Toolbox<Scalar>& toolbox, SolveContext& context);

  /// The decomposition is accurate beside the columns of both matrices together. This says whether
  /// one of them has columns so much shorter that a factor of it alone would tell more.
  bool is_graded(Side side) const { return side == Side::A ? a_is_graded_ : b_is_graded_; }

  /// False if the matrix on that side has another rank, judged by its own columns.
  bool decompose(Side side, bool is_whole);
  const DenseGsvd<Wide<Scalar>>& gsvd() const { return *gsvd_; }

  /// What the verifier needs. Nothing is excluded, since the vectors are clear of the null spaces.
  const PreparedPair<Scalar>& pair() const { return pair_; }

  Triplets<Scalar> triplets(const std::vector<Index>& chosen);

 private:
  Matrix read(const ScaledOperator<Scalar>& op, std::optional<TriangularFactor<Scalar>>& root);
  Block<Scalar> unweighted(const Matrix& u, const Triplets<Scalar>& t) const;

  PreparedPair<Scalar> pair_;
  SolveContext& context_;
  Matrix a_;
  Matrix b_;
  std::optional<TriangularFactor<Scalar>> left_root_;
  double null_growth_ = 1;  ///< of rounding errors, in the null vectors of the roots of weights
  bool a_is_graded_ = false;
  bool b_is_graded_ = false;
  std::shared_ptr<DenseGsvd<Wide<Scalar>>> gsvd_;
};

}  // namespace gsvds::detail
