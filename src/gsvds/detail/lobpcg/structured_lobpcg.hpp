#pragma once

#include <vector>

#include "gsvds/detail/lobpcg/preconditioning.hpp"
#include "gsvds/detail/lobpcg/search_space.hpp"
#include "gsvds/detail/lobpcg/stopping_test.hpp"

namespace gsvds::detail {

/// Where an iteration begins.
template <class Scalar>
struct Start {
  Block<Scalar> w;          ///< the whole block; the iteration takes it over
  Index wanted = 0;         ///< triplets
  Index leading = 0;        ///< how many columns to try on their own first
  Index largest_block = 0;  ///< how far the block may grow
  bool is_random = false;   ///< then the left vectors may be random too
  bool is_coupled = false;  ///< the left space is A times the right one
  bool is_whole = false;    ///< it spans a large problem, which the first step is likely to solve
};

/// The coefficients of the next bases, [U, P_U] and [W, P_W], in the present ones.
template <class Scalar>
struct Restart {
  DenseMatrix<Scalar> left;
  DenseMatrix<Scalar> right;
};

/// Algorithm 1 of Xinyu Shan, "A Structure-Preserving LOBPCG Method for Computing Several of the
/// Largest Generalized Singular Triplets", and with Method::LobpcgEig its variant LOBPCG-eig.
template <class Scalar>
class StructuredLobpcg {
 public:
  using Columns = Block<Scalar>;

  StructuredLobpcg(const Pair<Scalar>& pair, Preconditioning<Scalar>& preconditioning,
                   Start<Scalar> start, SolveContext& context);

  void run(StoppingTest<Scalar>& stop);

 private:
  Triplets<Scalar> triplets() const;
  Index precondition(const Findings<Scalar>& findings);
  bool extend(Index directions);
  void couple_left();
  Svd<Scalar> rayleigh_ritz();
  Svd<Scalar> decompose(const DenseMatrix<Scalar>& projected);
  Restart<Scalar> with_history(const Svd<Scalar>& ritz, const std::vector<Index>& remembered) const;
  void restart(const Restart<Scalar>& next);
  void extract(Index count, bool random_left = false);
  bool extract_directly(Index count);
  void grow_on_cluster();

  const Pair<Scalar>& pair_;
  Preconditioning<Scalar>& preconditioning_;
  SolveContext& context_;
  Index wanted_;
  Index block_size_;
  SearchSpace<Scalar> left_;
  SearchSpace<Scalar> right_;
  std::vector<double> sigma_;
  Index largest_block_;
  bool is_coupled_;
  bool skips_jacobi_;  ///< in the next projection, since that is several times as slow
  Index steps_ = 0;
};

}  // namespace gsvds::detail
