#include <algorithm>
#include <cmath>
#include <vector>

#include "triangle.hpp"

namespace gsvds::detail::host {
namespace {

/// R = D (I - N). Each row waits for its two neighbours, which stay in registers. Where N is small
/// the recurrence soon forgets how it began, so a thread can start a little before its own rows.
template <class Scalar>
class BandTriangle final : public Triangle<Scalar> {
 public:
  explicit BandTriangle(const CsrMatrix<Scalar>& r) : edges_(r.rows), lead_in_(r.rows) {
    double largest[2] = {0, 0}, least_pivot = HUGE_VAL, most_pivot = 0;
    for (Index i = 0; i < r.rows; ++i) {
      const Scalar pivot = r.values[r.offsets[i]];
      least_pivot = std::min<double>(least_pivot, std::abs(pivot));
      most_pivot = std::max<double>(most_pivot, std::abs(pivot));
      edges_[i].inverse_diagonal = Scalar{1} / pivot;
      for (Index entry = r.offsets[i] + 1; entry < r.offsets[i + 1]; ++entry) {
        const Index k = r.columns[entry] - i - 1;
        edges_[i].neighbours[k] = -r.values[entry] * edges_[i].inverse_diagonal;
        largest[k] = std::max<double>(largest[k], std::abs(edges_[i].neighbours[k]));
      }
    }
    // An error shrinks by this much every two rows, and is to end far below the rounding errors.
    const double decay = largest[0] + largest[1];
    const double negligible = std::pow(epsilon<Scalar>, 2) * least_pivot / most_pivot;
    if (decay < 1) {
      lead_in_ = std::min<double>(lead_in_, 2 * std::log(negligible) / std::log(decay) + 2);
    }
  }

  Index room() const override { return edges_.size(); }

  void solve(Panel<Scalar> x, Panel<Scalar> y) const override {
    over_shares(x, [&](const auto* input, Index first, Index end) GSVDS_KERNEL {
      const Edge* edges = edges_.data();
      auto* output = y.as(input);
      std::decay_t<decltype(*input)> last{}, before{};
      for (Index i = std::min(end + lead_in_, room()) - 1; i >= first; --i) {
        const auto row = input[i] * edges[i].inverse_diagonal + before * edges[i].neighbours[1];
        before = last;
        last = row + last * edges[i].neighbours[0];
        if (i < end) output[i] = last;
      }
    });
  }

  void solve_adjoint(Panel<Scalar> x, Panel<Scalar> y) const override {
    over_shares(x, [&](const auto* input, Index first, Index end) GSVDS_KERNEL {
      const Edge* edges = edges_.data();
      auto* output = y.as(input);
      std::decay_t<decltype(*input)> last{}, from_before{};
      Scalar weight = 0, next_weight = 0;
      for (Index i = std::max<Index>(first - lead_in_, 0); i < end; ++i) {
        const auto row = (input[i] + from_before) + last * weight;
        from_before = last * next_weight;
        last = row;
        weight = conjugate(edges[i].neighbours[0]);
        next_weight = conjugate(edges[i].neighbours[1]);
        if (i >= first) output[i] = row * conjugate(edges[i].inverse_diagonal);
      }
    });
  }

 private:
  struct Edge {
    Scalar inverse_diagonal;
    Scalar neighbours[2];
  };

  template <class Kernel>
  void over_shares(Panel<Scalar> x, const Kernel& kernel) const {
    const Index n = room();
    const int tasks = std::clamp<Index>(n / (2 * lead_in_), 1, tasks_for(n, 4 * n));
    x.run(tasks, [&](int task, const auto* input)
                     GSVDS_KERNEL { kernel(input, n * task / tasks, n * (task + 1) / tasks); });
  }

  std::vector<Edge> edges_;
  Index lead_in_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<Triangle<Scalar>> band_triangle(const CsrMatrix<Scalar>& r) {
  for (Index i = 0; i < r.rows; ++i) {
    for (Index entry = r.offsets[i]; entry < r.offsets[i + 1]; ++entry) {
      if (r.columns[entry] > i + 2) return nullptr;
    }
  }
  return std::make_unique<BandTriangle<Scalar>>(r);
}

GSVDS_INSTANTIATE_FUNCTION(band_triangle);

}  // namespace gsvds::detail::host
