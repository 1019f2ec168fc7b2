#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/problem/inner_product_space.hpp"

namespace gsvds::detail {

/// What a run of conjugate gradients has seen of its matrix.
struct GradientTrace {
  Tridiagonal lanczos;  ///< the preconditioned matrix, as the first column's steps project it
  /// The Rayleigh quotient of a direction without positive curvature, at which the run has ended.
  std::optional<double> breakdown;
};

/// Preconditioned conjugate gradients from a zero start, on all columns in step (Hestenes and
/// Stiefel, J. Res. Nat. Bur. Standards 49, 1952).
template <class Scalar>
class ConjugateGradients {
 public:
  /// The residuals are kept clear of the orthonormal `null_space` of the matrix. That and
  /// `preconditioner` may be empty.
  ConjugateGradients(BlockMap<Scalar> matrix, BlockMap<Scalar> preconditioner,
                     Block<Scalar> null_space, double tolerance, SolveContext& context)
      : matrix_(std::move(matrix)),
        preconditioner_(std::move(preconditioner)),
        null_space_(std::move(null_space)),
        tolerance_(tolerance),
        context_(&context) {}

  /// The tolerance is for residuals in the norm of the preconditioner. `euclidean`, unless zero, is
  /// one for their plain norm too.
  ConjugateGradients to(double tolerance, double euclidean = 0) const {
    ConjugateGradients other = *this;
    other.tolerance_ = tolerance;
    other.euclidean_ = euclidean;
    return other;
  }

  /// With a tolerance that is not relative to the right-hand side.
  ConjugateGradients absolute() const {
    ConjugateGradients other = *this;
    other.is_absolute_ = true;
    return other;
  }

  /// Says whether every column met the tolerance. `work` has three times the columns of B, and B
  /// may be X. `trace` may be null.
  bool solve(const Block<Scalar>& b, const Block<Scalar>& x, Index most_steps,
             const Block<Scalar>& work, GradientTrace* trace = nullptr) const {
    const Index k = b.cols();
    const auto residual = work.first(k), direction = work.columns(k, k), image = work.from(2 * k);
    residual.assign(b);
    x.add(residual, 0, 0);

    std::vector<double> initial, initial_plain, previous(k);
    double last_length = 1;
    for (Index step = 0;; ++step) {
      project_out(null_space_, residual);
      if (preconditioner_) preconditioner_(residual, image);
      const auto& corrected = preconditioner_ ? image : residual;
      const auto current = finite(real_dots(residual, corrected));
      const auto plain = euclidean_ > 0 ? real_dots(residual, residual) : std::vector<double>(k);
      if (step == 0) {
        initial = is_absolute_ ? std::vector<double>(k, 1) : current;
        initial_plain = plain;
      }
      const auto is_short = [&](Index j) {
        return current[j] > tolerance_ * tolerance_ * initial[j] ||
               plain[j] > euclidean_ * euclidean_ * initial_plain[j];
      };
      const auto is_open = [&](Index j) { return is_short(j) && current[j] > 0; };
      const auto all = indices(k);
      if (std::none_of(all.begin(), all.end(), is_open)) {
        return std::none_of(all.begin(), all.end(), is_short);
      }
      if (step == most_steps || (step > 0 && context_->poll_interrupt())) return false;

      const auto memory = [&](Index j) {
        return is_open(j) && previous[j] > 0 ? current[j] / previous[j] : 0;
      };
      direction.add(corrected, std::vector<Scalar>(k, 1), weights<Scalar>(k, memory));
      matrix_(direction, image);
      const auto curvature = finite(real_dots(direction, image));
      for (Index j = 0; j < k && trace != nullptr; ++j) {
        if (!is_open(j) || curvature[j] > 0) continue;
        trace->breakdown = curvature[j] / real_dots(direction, direction)[j];
        return false;
      }
      const auto length = [&](Index j) {
        return is_open(j) && curvature[j] > 0 ? current[j] / curvature[j] : 0;
      };
      add_weighted(direction, length, x);
      add_weighted(
          image, [&](Index j) { return -length(j); }, residual);
      if (trace != nullptr && length(0) > 0) {
        trace->lanczos.diagonal.push_back(1 / length(0) + memory(0) / last_length);
        if (step > 0) trace->lanczos.beside.push_back(std::sqrt(memory(0)) / last_length);
        last_length = length(0);
      }
      previous = current;
    }
  }

 private:
  BlockMap<Scalar> matrix_;
  BlockMap<Scalar> preconditioner_;
  Block<Scalar> null_space_;
  double tolerance_;
  double euclidean_ = 0;
  bool is_absolute_ = false;
  SolveContext* context_;
};

}  // namespace gsvds::detail
