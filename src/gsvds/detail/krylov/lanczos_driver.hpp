#pragma once

// The restart loop of block Lanczos, for the ends of the spectrum and for its interior (Wu and
// Simon, SIAM J. Matrix Anal. Appl. 22, 2000).

#include <algorithm>
#include <optional>

#include "gsvds/detail/krylov/block_lanczos.hpp"

namespace gsvds::detail {

/// One run: the spectral transformation that it works on, and when it has found enough.
template <class Scalar>
class LanczosRun {
 public:
  enum class End { Converged, Stopped, GaveUp };

  virtual ~LanczosRun() = default;

 protected:
  /// Goes on from the present basis, and leaves it in place.
  End iterate(BlockLanczos<Scalar>& lanczos, SolveContext& context) {
    for (Index restarts = 0;;) {
      if (lanczos.is_full() && !make_room(restarts)) return End::GaveUp;
      const Index room = (lanczos.capacity() - lanczos.size()) / lanczos.width();
      const Index steps = std::min(steps_to_next_check(), room);
      {
        const SolveContext::Timer timer(context, &Timings::orthogonalization);
        for (Index done = 1; done <= steps; ++done) {
          lanczos.step([this](const auto& x, const auto& y) { transform(x, y); });
          if (context.poll_interrupt() || (done < steps && is_due_early(done))) break;
        }
      }
      const SolveContext::Timer timer(context, &Timings::rayleigh_ritz);
      const auto end = check_convergence(steps);
      if (context.is_interrupted()) return End::Stopped;
      if (end) return *end;
    }
  }

 private:
  virtual void transform(const Block<Scalar>& x, const Block<Scalar>& y) = 0;
  virtual Index steps_to_next_check() = 0;
  /// Whether to check after only so many of those steps.
  virtual bool is_due_early(Index /*steps*/) { return false; }
  /// Assesses the Ritz pairs, which counts as an iteration. Nothing if the run is to go on.
  virtual std::optional<End> check_convergence(Index steps) = 0;
  /// Restarts or enlarges a full basis, and counts the `restarts`. False if the run is to give up.
  virtual bool make_room(Index& restarts) = 0;
};

}  // namespace gsvds::detail
