#pragma once

// Spectral densities by Lanczos quadrature: Lin, Saad and Yang, SIAM Review 58 (2016).

#include <algorithm>

#include "gsvds/detail/krylov/shifted_inverse.hpp"
#include "gsvds/detail/problem/scalar_lanczos.hpp"

namespace gsvds::detail {

/// The top of a spectrum, and a cut that enough eigenvalues lie above.
struct DensityEstimate {
  double bottom = 0;  ///< of the bulk, without a few outliers
  double top = 0;
  double next = 0;        ///< the highest of the second nodes
  double cut = 0;         ///< 0 if none is known
  bool is_final = false;  ///< more steps would not move the cut much

  /// The Lanczos matrix of a random column is a Gauss rule for the density of the spectrum, so its
  /// weights above a node bound the share of eigenvalues above it from below. The lowest cut of
  /// all columns is taken, since one of them alone may overrate that `share`.
  static DensityEstimate of(const std::vector<Tridiagonal>& matrices, double share) {
    constexpr std::size_t resolving_nodes = 4;
    constexpr double bulk = 0.95;
    DensityEstimate estimate{0, 0, 0, HUGE_VAL, true};
    for (const auto& matrix : matrices) {
      const auto rule = gauss_rule(matrix);
      const auto nodes_holding = [&](double weight) {
        std::size_t count = 0;
        while (count < rule.nodes.size() && weight > 0) weight -= rule.weights[count++];
        return count;
      };
      const std::size_t node = nodes_holding(share);
      estimate.bottom = rule.nodes[nodes_holding(bulk) - 1];
      estimate.top = std::max(estimate.top, rule.nodes[0]);
      estimate.next = std::max(estimate.next, rule.nodes.at(1));
      estimate.cut = std::min(estimate.cut, node < rule.nodes.size() ? rule.nodes[node] : 0);
      estimate.is_final = estimate.is_final && node >= resolving_nodes;
    }
    estimate.cut = std::max(estimate.cut, 0.0);
    return estimate;
  }
};

/// Where products are cheap, a few of them are worth spending on where to put the filter.
template <class Scalar>
RationalFilter first_filter(GramForm<Scalar>& form, ShiftedInverse<Scalar>& inverse,
                            const CostModel& costs, Index wanted, Index width, Index capacity,
                            SolveContext& context) {
  constexpr double modest_degree = 4;  // if even that much is cut short, products are dear
  if (costs.degree(modest_degree, capacity, width) < modest_degree - 1) return {};
  const SolveContext::Timer timer(context, &Timings::filter);
  const auto roughly = form.relaxed(1e-4);  // far below the spacing of its few nodes
  // Of a count c, a random column sees c +- sqrt(2 c).
  const double count = 1.5 * wanted + 10;
  const auto start = form.space().create(std::min<Index>(width, 2));
  form.randomize(start);
  ScalarLanczos<Scalar> lanczos(
      form.space(), [&](const auto& x, const auto& y) { form.apply({}, x, y); }, start);
  for (Index steps = 8;; steps += steps / 2) {
    while (lanczos.steps() < steps) lanczos.step();
    const auto estimate = DensityEstimate::of(lanczos.matrices(), count / costs.rows);
    const SpectrumTop top{estimate.top, estimate.top - estimate.next, estimate.top, estimate.cut};
    if (inverse.move_closer(top, costs, CostModel::ideal_steps(wanted, width), width))
      return {{}, inverse.pole()};
    const double useful = costs.useful_degree(estimate.bottom, estimate.cut, estimate.top);
    const int degree = costs.degree(useful, capacity, width);
    // With as many steps as the degree, the estimate has seen whatever the filter could magnify.
    if (steps >= (estimate.is_final ? 1 : 4) * degree) return {{estimate.cut, degree}};
  }
}

}  // namespace gsvds::detail
