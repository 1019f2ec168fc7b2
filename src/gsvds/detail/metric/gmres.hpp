#pragma once

// Saad and Schultz, SIAM J. Sci. Stat. Comput. 7 (1986).

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/run/solve_context.hpp"
#include "gsvds/detail/run/tuning.hpp"

namespace gsvds::detail {

/// Restarted GMRES from a zero start. Each column has a basis of its own, and they share the
/// products.
template <class Scalar>
class Gmres {
 public:
  using Columns = Block<Scalar>;

  struct Ending {
    bool converged = false;
    Index steps = 0;
    double condition = 1;  ///< of the matrix, from below
  };

  explicit Gmres(SolveContext& context) : context_(context) {}

  /// Overwrites B with the solution.
  Ending solve(const BlockMap<Scalar>& matrix, const Columns& b, double tolerance,
               Index most_steps) {
    const Index k = b.cols();
    const Columns work = work_.get(b, k * (length + 4));
    const Columns given = work.first(k), from = work.columns(k, k), to = work.columns(2 * k, k);
    given.assign(b);
    to.assign(b);
    b.scale(0);
    auto goals = finite(norms(given));
    for (double& goal : goals) goal *= tolerance;
    for (Ending end;;) {
      const auto lengths = finite(norms(to));
      std::vector<Arnoldi> runs;
      for (Index j = 0; j < k; ++j) {
        runs.emplace_back(work.columns(3 * k + j * (length + 1), length + 1), to.columns(j, 1),
                          lengths[j]);
      }
      const auto is_open = [&](Index j) { return runs[j].residual() > goals[j]; };
      const auto all = indices(k);
      for (Index step = 0; step < length && std::any_of(all.begin(), all.end(), is_open); ++step) {
        for (const Index j : all) from.columns(j, 1).assign(runs[j].last());
        matrix(from, to);
        for (const Index j : all) {
          if (is_open(j)) runs[j].extend(to.columns(j, 1));
        }
        if (++end.steps == most_steps || context_.poll_interrupt()) break;
      }
      for (const Index j : all)
        end.condition = std::max(end.condition, runs[j].add_to(b.columns(j, 1)));
      end.converged = std::none_of(all.begin(), all.end(), is_open);
      if (end.converged || end.steps == most_steps || context_.is_interrupted()) return end;
      matrix(b, to);
      to.add(given, 1, -1);
    }
  }

 private:
  static constexpr Index length = tuning::gmres_restart;

  class Arnoldi {
   public:
    Arnoldi(Columns basis, const Columns& start, double norm)
        : basis_(std::move(basis)), hessenberg_(length + 1, length), norm_(norm), residual_(norm) {
      last().add(start, static_cast<Real<Scalar>>(norm > 0 ? 1 / norm : 0), 0);
    }

    Columns last() const { return basis_.columns(size_, 1); }
    double residual() const { return residual_; }

    /// Takes the product with `last`, and overwrites it.
    void extend(const Columns& image) {
      const Columns known = basis_.first(++size_);
      for (int pass = 0; pass < 2; ++pass) {
        const auto parts = finite(inner(known, image));
        image.multiply(known, -parts, 1);
        for (Index i = 0; i < size_; ++i) hessenberg_(i, size_ - 1) += parts(i, 0);
      }
      const double rest = finite(norms(image))[0];
      hessenberg_(size_, size_ - 1) = static_cast<Real<Scalar>>(rest);
      last().add(image, static_cast<Real<Scalar>>(rest > 0 ? 1 / rest : 0), 0);
      residual_ = norm_ * std::abs(Lapack<Scalar>::qr(projected()).q(0, size_));
    }

    /// Adds its correction to X, and gives the condition number of the projected matrix.
    double add_to(const Columns& x) const {
      if (size_ == 0) return 1;
      const auto svd = Lapack<Scalar>::svd(projected());
      const auto weights = tabulate<Scalar>(size_, 1, [&](Index i, Index /*column*/) {
        const double gain = svd.values[i] > 0 ? norm_ / svd.values[i] : 0;
        return conjugate(svd.left(0, i)) * static_cast<Real<Scalar>>(gain);
      });
      x.multiply(basis_.first(size_), svd.right * weights, 1);
      return svd.values.front() / svd.values.back();
    }

   private:
    DenseMatrix<Scalar> projected() const {
      return tabulate<Scalar>(size_ + 1, size_, hessenberg_);
    }

    Columns basis_;
    DenseMatrix<Scalar> hessenberg_;
    Index size_ = 0;
    double norm_;
    double residual_;
  };

  SolveContext& context_;
  Scratch<Scalar> work_;
};

}  // namespace gsvds::detail
