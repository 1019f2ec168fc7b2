#pragma once

#include <functional>

#include "gsvds/detail/backend/chebyshev.hpp"
#include "gsvds/detail/gram/gram_inverse.hpp"

namespace gsvds::detail {

/// What the filter can do, and how exactly.
struct FilterTraits {
  double epsilon;
  double noise;          ///< of one step
  double single_noise;   ///< the same in single precision; infinite where that is not on offer
  double entries_a_row;  ///< what one step costs, in matrix entries for each row
  bool is_fused;         ///< deflating at each step then costs several times as much
};

/// The pencil (A^H A, M), whose values are the squares of the wanted ones, in the coordinates where
/// it is cheapest. With a factor M = S^H S those are y = S w, and the pencil is (K, I); without,
/// they are w itself. The filter is a polynomial in C, the second matrix's inverse times the first.
template <class Scalar>
class GramForm {
 public:
  using Columns = Block<Scalar>;
  using InPlace = std::function<void(const Columns&)>;

  GramForm(const Pair<Scalar>& pair, GramInverse<Scalar>& inverse, const Toolbox<Scalar>* toolbox,
           SolveContext& context);

  /// The second matrix of the pencil; empty for the identity.
  const BlockMap<Scalar>& metric() const { return metric_; }
  /// The pair's work block.
  Columns work(Index cols) const { return pair_.work->get(pair_.a.domain, cols); }
  /// Y = K X, with the first.
  void apply(const Columns& x, const Columns& y);
  /// Applies the inverse of the second.
  void solve(const Columns& x);

  void to_coordinates(const Columns& w);
  void to_right_vectors(const Columns& y);
  /// Takes M z to the coordinates of z.
  void from_weighed(const Columns& r);

  FilterTraits filter_traits() const;

  /// Overwrites residuals with their corrections. `deflate`, if any, is applied at each step.
  void filter(const ChebyshevFilter& polynomial, const Columns& z, const InPlace& deflate = {});

 private:
  bool is_fused() const { return static_cast<bool>(fused_.filter); }
  bool offers_single_precision() const;
  void count_fused(Index products);
  void filter_in_steps(const ChebyshevFilter& polynomial, const Columns& z, const InPlace& deflate);

  const Pair<Scalar>& pair_;
  GramInverse<Scalar>& inverse_;
  SolveContext& context_;
  BlockMap<Scalar> metric_;
  FusedForm<Scalar> fused_;
  Scratch<Scalar> right_vectors_;
  Scratch<Scalar> recurrence_;
};

}  // namespace gsvds::detail
