#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "gsvds/detail/problem/inner_product_space.hpp"
#include "gsvds/detail/problem/scaled_operator.hpp"
#include "gsvds/detail/run/accuracy.hpp"
#include "gsvds/detail/run/error_analysis.hpp"

namespace gsvds::detail {

/// The pair whose largest triplets an iteration finds. N is the weight of A, and M is B^H B with
/// the weight of B between.
template <class Scalar>
struct Pair {
  ScaledOperator<Scalar> a;
  ScaledOperator<Scalar> b;
  /// Take the infinite values out: the null space of B on the right, and A times it on the left.
  /// A takes the right vectors that remain to left ones that do.
  Exclusion<Scalar> null_space;
  Exclusion<Scalar> null_image;
  /// The part of that null space on which A vanishes too. The two above leave it out.
  Exclusion<Scalar> common;

  /// A block of n rows for whoever needs one briefly. Fresh memory is as dear as a product.
  std::shared_ptr<Scratch<Scalar>> work = std::make_shared<Scratch<Scalar>>();

  /// The values before scaling are 2 to this power times these.
  int exponent() const { return std::ilogb(b.scale) - std::ilogb(a.scale); }

  /// The relative error of the less accurate operator; 0 if both are exact.
  double noise() const { return std::max(a.noise, b.noise); }

  Accuracy accuracy(double tolerance) const {
    const double precision = std::max(epsilon<Scalar>, noise() / error_analysis::exact_roundings);
    return {tolerance, precision, a.norm, b.norm, b.weight != nullptr};
  }

  InnerProductSpace<Scalar> left(SolveContext& context) const {
    if (!a.weight) return {a.range, nullptr, null_image, context};
    return InnerProductSpace<Scalar>(a.range, a.weight->apply, null_image, context)
        .allowing_null_space(has_unseen_left_parts() ? a.weight->norm : 0, a.weight->name);
  }
  InnerProductSpace<Scalar> right(SolveContext& context) const {
    return {a.domain, b.is_identity ? nullptr : b.apply_gram, null_space.then(common), context,
            work};
  }

  /// Whether N may have a null space. A projection does not see the parts of U that lie there.
  bool has_unseen_left_parts() const { return a.weight && !a.weight->is_definite; }

  /// How many finite values there are, zeros included.
  Index size() const {
    return std::min(a.range_dimension(), a.domain.rows() - common.size()) - null_space.size();
  }
  /// Whether some right vectors belong to none of them.
  bool is_wide() const { return a.range_dimension() < a.domain.rows() - common.size(); }
};

/// Its entries in sparse form; null if it has none.
template <class Scalar>
Entries<Scalar> sparse_entries(const ScaledOperator<Scalar>& op) {
  if (op.entries) return op.entries;
  if (op.dense) return to_sparse(op.dense);
  if (!op.is_identity) return nullptr;
  return std::make_shared<CsrMatrix<Scalar>>(identity_matrix<Scalar>(op.domain.rows()));
}

/// A copy of the chosen columns, in that order.
template <class Scalar>
Block<Scalar> gathered(const Block<Scalar>& x, const std::vector<Index>& chosen) {
  Block<Scalar> copy = x.create(chosen.size());
  for (Index j = 0; j < copy.cols(); ++j) copy.columns(j, 1).assign(x.columns(chosen[j], 1));
  return copy;
}

inline std::vector<double> gathered(const std::vector<double>& items,
                                    const std::vector<Index>& chosen) {
  std::vector<double> copy;
  copy.reserve(chosen.size());
  for (const Index j : chosen) copy.push_back(items[j]);
  return copy;
}

template <class Scalar>
struct Triplets {
  std::vector<double> sigma;
  Block<Scalar> u;
  Block<Scalar> w;

  Index size() const { return sigma.size(); }
  /// They come first. Their w has A w = u and B w = 0.
  Index infinite() const { return std::count(sigma.begin(), sigma.end(), HUGE_VAL); }
  Triplets columns(Index from, Index count) const {
    return {{sigma.begin() + from, sigma.begin() + from + count},
            u.columns(from, count),
            w.columns(from, count)};
  }
  Triplets first(Index count) const { return columns(0, count); }
  Triplets gathered(const std::vector<Index>& chosen) const {
    return {detail::gathered(sigma, chosen), detail::gathered(u, chosen),
            detail::gathered(w, chosen)};
  }

  /// A view would keep all of a much wider basis alive.
  Triplets compact() const {
    const auto own = [](const Block<Scalar>& x) {
      return x.storage().cols() > 2 * x.cols() ? x.clone() : x;
    };
    return {sigma, own(u), own(w)};
  }
};

template <class Scalar>
Triplets<Scalar> joined(const Triplets<Scalar>& first, const Triplets<Scalar>& second) {
  if (first.size() == 0 || second.size() == 0) return first.size() == 0 ? second : first;
  const Index count = first.size() + second.size();
  Triplets<Scalar> both{first.sigma, first.u.create(count), first.w.create(count)};
  both.sigma.insert(both.sigma.end(), second.sigma.begin(), second.sigma.end());
  for (const auto side : {&Triplets<Scalar>::u, &Triplets<Scalar>::w}) {
    (both.*side).first(first.size()).assign(first.*side);
    (both.*side).from(first.size()).assign(second.*side);
  }
  return both;
}

/// Gives U the parts that A W has in the null space of N, if it lacks any, and says whether it did.
/// U is then to be made orthonormal again.
template <class Scalar>
bool restore_unseen_parts(const Pair<Scalar>& pair, const Triplets<Scalar>& t) {
  if (!pair.has_unseen_left_parts()) return false;
  const double least = std::sqrt(epsilon<Scalar>) * pair.a.norm / pair.b.norm;
  const Index k =
      std::count_if(t.sigma.begin(), t.sigma.end(), [&](double s) { return s > least; });
  const Block<Scalar> lacking = t.u.create(k);
  pair.a.apply(t.w.first(k), lacking);
  lacking.add(t.u.first(k), std::vector<Scalar>(k, -1),
              weights<Scalar>(k, [&](Index j) { return 1 / t.sigma[j]; }));
  const auto sizes = finite(norms(lacking)), lengths = norms(t.w.first(k));
  constexpr double roundings = 20;  // that a projection leaves in any case
  const auto all = indices(k);
  if (std::all_of(all.begin(), all.end(), [&](Index j) {
        return t.sigma[j] * sizes[j] <=
               roundings * epsilon<Scalar> * pair.a.unweighted->norm * lengths[j];
      })) {
    return false;
  }
  t.u.first(k).add(lacking, 1);
  return true;
}

}  // namespace gsvds::detail
