#pragma once

// Some requests have the triplets of another pair that is easier to solve, with the same residuals.

#include <functional>
#include <optional>

#include "gsvds/detail/backend/request.hpp"
#include "gsvds/detail/run/solve_context.hpp"

namespace gsvds::detail {

template <class Scalar>
struct Reformulation {
  enum class Kind {
    Adjoint,   ///< A^H, for either end of a wide A
    Dual,      ///< A^H N with the weights M^-1 and N, where only M^-1 is given
    Definite,  ///< I with the right weight A, for the smallest values of a Hermitian A
    FromZero,  ///< the smallest values and the null space, for a target or an interval at zero
  };

  Kind kind;
  Request<Scalar> request;
  std::function<void(Answer<Scalar>&)> restore;  ///< takes its answer to that of the original

  /// Nothing for a request that is best solved as it is. The kind that has `failed` on
  /// this pair, if any, is not tried again.
  static std::optional<Reformulation> of(const Request<Scalar>& request,
                                         std::optional<Kind> failed);
};

/// Gives a request that has only M^-1 the weight M, which conjugate gradients then apply.
template <class Scalar>
void supply_right_weight(Request<Scalar>& request, SolveContext& context);

}  // namespace gsvds::detail
