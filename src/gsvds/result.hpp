#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/binding.hpp"
#include "gsvds/detail/backend/centering.hpp"
#include "gsvds/detail/backend/y_vectors.hpp"
#include "gsvds/summary.hpp"
#include "gsvds/traits.hpp"

namespace gsvds {

/// Triplets with A w = sigma u and A^H N u = sigma M w, most wanted first. U is orthonormal in the
/// left weight N, and W in M, which is B^H B or the right weight. Unless `converged()`, they are
/// the approximations reached. For an interval that holds no value, the blocks have no columns.
template <class MV>
struct Result : Summary {
  using Traits = MultiVectorTraits<MV>;
  using Scalar = typename Traits::Scalar;
  using Values = std::vector<Real<Scalar>>;

  Values sigma;
  MV u;
  MV w;

  /// The options of these names, which `v` and `y` take into account.
  bool center = false;
  double ridge = 0;

  /// With sigma = alpha / beta and alpha^2 + beta^2 = 1: A X = U diag(alpha), B X = V diag(beta).
  Values alpha() const {
    Values values = sigma;
    for (auto& value : values)
      value = std::isinf(value) ? 1 : value / std::hypot(Real<Scalar>{1}, value);
    return values;
  }

  Values beta() const {
    Values values = sigma;
    for (auto& value : values) value = 1 / std::hypot(Real<Scalar>{1}, value);
    return values;
  }

  MV x() const {
    const Values weights = beta();
    std::vector<Scalar> factors(weights.begin(), weights.end());
    for (std::size_t j = 0; j < sigma.size() && std::isinf(sigma[j]); ++j) factors[j] = 1;
    return scaled_w(factors);
  }

  /// Y = (A^H N A + M) X, from the operands that were solved with. With all values,
  /// A = U diag(alpha) Y^H and B = V diag(beta) Y^H.
  template <class OpA, class OpB>
  MV y(const OpA& a, const OpB& b, const Extras<MV>& extras = {}) const {
    if (sigma.empty()) return w;
    using Binding = detail::Binding<MV>;
    const Binding binding;
    const AnyOperator<MV> first = Binding::hold(a), second = Binding::hold(b);
    return Binding::unwrap(binding.together(Binding::first_of(first, second, extras), {}, [&] {
      auto request = binding.request(first, second, {}, extras);
      request.a.is_centered = center && !request.a.is_identity;
      request.b.is_centered = center && !request.b.is_identity;
      request.b.ridge = ridge;
      return detail::y_vectors(request, alpha(), binding.wrap(u), binding.wrap(x()));
    }));
  }

  /// Takes the B that was solved with. The rows that a ridge adds, ridge W, are left out.
  template <class OpB>
  MV v(const OpB& b) const {
    MV product = OperatorTraits<OpB>::range_block(b, Traits::cols(w));
    if (sigma.empty()) return product;
    OperatorTraits<OpB>::apply(b, w, product);
    if (center) {
      const auto columns = detail::Binding<MV>().wrap(product);
      detail::subtract_means(detail::constant_unit_vector(columns), columns);
    }
    return product;
  }

  MV v(Identity /*b*/) const { return scaled_w(std::vector<Scalar>(sigma.size(), 1)); }

 private:
  MV scaled_w(const std::vector<Scalar>& weights) const {
    if (sigma.empty()) return w;
    MV scaled = Traits::create(w, Traits::cols(w));
    Traits::add(w, weights, std::vector<Scalar>(weights.size()), scaled);
    return scaled;
  }
};

}  // namespace gsvds
