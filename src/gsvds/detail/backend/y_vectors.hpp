#pragma once

#include <algorithm>
#include <vector>

#include "gsvds/detail/backend/centering.hpp"
#include "gsvds/detail/backend/request.hpp"

namespace gsvds::detail {

/// Y = (A^H N A + M) X. A X is taken as U diag(alpha), which is free of cancellation.
template <class Scalar>
Block<Scalar> y_vectors(const Request<Scalar>& request, const std::vector<Real<Scalar>>& alpha,
                        const Block<Scalar>& u, const Block<Scalar>& x) {
  const auto product = [](const BlockMap<Scalar>& map, const Block<Scalar>& like,
                          const Block<Scalar>& of) {
    if (!map) return of;  // the identity
    Block<Scalar> image = like.create(of.cols());
    map(of, image);
    return image;
  };
  const auto a = with_centered_products(request.a), b = with_centered_products(request.b);
  Block<Scalar> y = x.create(x.cols());
  y.assign(product(a.apply_adjoint, a.domain,
                   product(a.weight ? a.weight->apply : nullptr, a.range, u)));
  if (request.right_weight_inverse && b.is_identity && !b.weight) {
    // M X = A^H N U diag(beta^2 / alpha).
    if (std::count(alpha.begin(), alpha.end(), 0) > 0) {
      throw InvalidInput("Y takes the right weight itself where a value is zero");
    }
    y.scale(weights<Scalar>(y.cols(), [&](Index j) { return 1 / alpha[j]; }));
    return y;
  }
  const auto m_x = b.weight ? product(b.weight->apply, b.domain, x)
                            : product(b.apply_adjoint, b.domain, product(b.apply, b.range, x));
  y.add(m_x, std::vector<Scalar>(y.cols(), 1), {alpha.begin(), alpha.end()});
  if (b.ridge > 0) y.add(x, static_cast<Real<Scalar>>(b.ridge * b.ridge));
  return y;
}

}  // namespace gsvds::detail
