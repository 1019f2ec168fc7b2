#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/chebyshev.hpp"
#include "gsvds/detail/prepare/formed_gram.hpp"
#include "gsvds/detail/prepare/prepared_pair.hpp"

namespace gsvds::detail {

/// The operator C = M^-1 A^H A, whose eigenvalues are the squares of the wanted values, in the
/// coordinates where it is cheapest. With a factor M = S^H S those are y = S w, in which it is
/// Hermitian; without, they are w itself, with the inner product of M.
template <class Scalar>
class GramForm {
 public:
  using Columns = Block<Scalar>;
  using InPlace = std::function<void(const Columns&)>;

  /// Iterative solves with M are made to this relative `accuracy`.
  GramForm(const PreparedPair<Scalar>& pair, double accuracy, SolveContext& context);

  const PreparedPair<Scalar>& pair() const { return pair_; }
  SolveContext& context() { return context_; }
  InnerProductSpace<Scalar>& space() { return space_; }

  /// While what this returns lives, iterative solves with M may have this relative error.
  [[nodiscard]] std::shared_ptr<void> relaxed(double error) {
    const double before = std::exchange(accuracy_, std::max(accuracy_, error));
    return {nullptr, [this, before](void* /*nothing*/) { accuracy_ = before; }};
  }

  /// While what this returns lives, A^H A may be formed.
  [[nodiscard]] std::shared_ptr<void> allowing_formed_gram();
  /// Forms it if that would pay for the products made and so many more, each with a few columns.
  /// Says whether it did just now.
  bool form_gram_for(double products);
  void drop_formed_gram();
  bool is_formed() const { return static_cast<bool>(formed_); }
  /// How far forming it may have moved the eigenvalues of C.
  double error_of_forming() const { return error_of_forming_; }

  /// Vectors whose parts along the eigenvectors are random, and all of one size.
  void randomize(const Columns& x);

  /// Y = p(C) X. `deflate`, if any, follows each product.
  void apply(const Filter& p, const Columns& x, const Columns& y, const InPlace& deflate = {});

  /// One step of the recurrence for p: the next term overwrites `previous`, and the two change
  /// places.
  void advance(const Filter::Step& step, Columns& current, Columns& previous, const Columns& work,
               const InPlace& deflate = {});

  /// Overwrites the residuals of Ritz pairs with the corrections that filter their vectors.
  void correct(const Filter& p, const std::vector<double>& values, const Columns& z);

  /// Y = A W for the right vectors with the coordinates X.
  void image(const Columns& x, const Columns& y);

  /// Clears the coordinates that stand for the null space of a factor.
  void confine(const Columns& x) const;

  void to_coordinates(const Columns& w);
  void to_right_vectors(const Columns& y);
  /// Takes M z to the coordinates of z.
  void solve_into_coordinates(const Columns& r);

 private:
  Columns right_vectors(const Columns& x);
  void multiply(const Columns& x, const Columns& y);

  const PreparedPair<Scalar>& pair_;
  double accuracy_;
  SolveContext& context_;
  InnerProductSpace<Scalar> space_;
  std::function<FusedFilter<Scalar>(const Entries<Scalar>&)> fuse_;
  std::optional<GramCosts> gram_costs_;  ///< while it may yet be formed
  double products_ = 0;
  BlockMap<Scalar> formed_;
  double error_of_forming_ = 0;
  Scratch<Scalar> right_vectors_;
  Scratch<Scalar> recurrence_;
};

}  // namespace gsvds::detail
