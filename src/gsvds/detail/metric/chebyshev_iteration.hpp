#pragma once

// Golub and Varga, Numer. Math. 3 (1961).

#include <utility>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/backend/chebyshev_plan.hpp"
#include "gsvds/detail/run/solve_context.hpp"

namespace gsvds::detail {

/// Preconditioned Chebyshev iteration from a zero start. Knowing the spectrum beforehand, it takes
/// no inner products, and so no reductions.
template <class Scalar>
class ChebyshevIteration {
 public:
  using Columns = Block<Scalar>;

  /// `preconditioner` may be empty.
  ChebyshevIteration(BlockMap<Scalar> matrix, BlockMap<Scalar> preconditioner,
                     SolveContext& context)
      : matrix_(std::move(matrix)),
        preconditioner_(std::move(preconditioner)),
        context_(&context) {}

  /// `work` has three times the columns of B. B may be X.
  void solve(const ChebyshevPlan& plan, const Columns& b, const Columns& x,
             const Columns& work) const {
    const Index k = b.cols();
    const auto residual = work.first(k), change = work.columns(k, k), image = work.from(2 * k);
    const auto corrected = [&]() -> const Columns& {
      if (!preconditioner_) return residual;
      preconditioner_(residual, image);
      return image;
    };
    const auto real = [](double value) { return static_cast<Real<Scalar>>(value); };

    auto steps = plan.recurrence();
    residual.assign(b);
    change.add(corrected(), real(steps.first_gain()), 0);
    x.assign(change);
    for (Index done = 1; done < plan.steps && !context_->poll_interrupt(); ++done) {
      matrix_(change, image);
      residual.add(image, -1);
      const auto step = steps.next();
      change.add(corrected(), real(step.gain), real(step.memory));
      x.add(change, 1);
    }
  }

 private:
  BlockMap<Scalar> matrix_;
  BlockMap<Scalar> preconditioner_;
  SolveContext* context_;
};

}  // namespace gsvds::detail
