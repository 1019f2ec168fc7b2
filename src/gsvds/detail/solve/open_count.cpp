#include "gsvds/detail/solve/open_count.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "gsvds/detail/backend/real_form.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/krylov/cost_model.hpp"
#include "gsvds/detail/krylov/golub_kahan.hpp"
#include "gsvds/detail/krylov/plain_starts.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/solve/block_size.hpp"
#include "gsvds/detail/solve/largest_search.hpp"

namespace gsvds::detail {
namespace {

double sum_of_squares(const std::vector<double>& values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

template <class Scalar>
GramForm<Scalar> form_to(double tolerance, const PreparedPair<Scalar>& pair,
                         SolveContext& context) {
  return {pair, std::max(tolerance / error_analysis::solve_margin, 2 * epsilon<Scalar>), context};
}

/// Bidiagonalizes until the count has settled. It is all values for a pair too small for that.
template <class Scalar>
Index settled_count(GramForm<Scalar>& form, const Block<Scalar>& start,
                    const typename GolubKahan<Scalar>::Count& rule, double tolerance) {
  const PreparedPair<Scalar>& pair = form.pair();
  SolveContext& context = form.context();
  if (choose_block_size(1, pair.size(), context) == pair.size()) return pair.size();
  if (!pair.metric().can_solve()) return std::min(tuning::first_descent, pair.size());
  GolubKahan<Scalar> run(form, pair.accuracy(tolerance), context);
  const Block<Scalar> given = pair.a.domain.create(std::min(start.cols(), pair.size() / 3));
  place_start(start, given);
  run.begin(given, given.empty() ? tuning::first_descent : given.cols());
  if (run.converge(rule) == GolubKahan<Scalar>::End::GaveWay) run.discard();
  return std::min(run.wanted(), pair.size());
}

template <class Scalar>
double squares_of_entries(const CsrMatrix<Scalar>& a) {
  double sum = 0;
  const auto merged = sparse_product(identity_matrix<Scalar>(a.rows), a).value();  // sums repeats
  for (const Scalar value : merged.values) sum += std::norm(std::complex<double>(value));
  return sum;
}

/// From the entries of A, or from its products with a whole orthonormal basis, where that is cheap.
template <class Scalar>
std::optional<double> exact_energy(GramForm<Scalar>& form) {
  const PreparedPair<Scalar>& pair = form.pair();
  const auto& a = pair.a;
  if (pair.b.is_identity && !a.weight && a.is_stored())
    return squares_of_entries(*sparse_entries(a));
  if (pair.b.is_identity && a.spread_entries > 0) {
    const auto root =
        static_cast<Real<Scalar>>(std::sqrt(squares_of_entries(a.local_rows()->matrix)));
    const Block<Scalar> parts = a.range.create(1);
    parts.map_rows(parts, [root](HostView<const Scalar> /*x*/, HostView<Scalar> y) {
      for (Index i = 0; i < y.rows; ++i) y(i, 0) = i == 0 ? root : 0;
    });
    return real_dots(parts, parts)[0];
  }

  const Index n = a.domain.rows();
  const bool has_basis = pair.toolbox != nullptr && pair.toolbox->products != nullptr &&
                         (pair.b.is_identity || pair.metric().factor());
  const double work = (costs_of(form, 1).entries * n + a.range.rows()) * n;
  if (!has_basis || !a.has_exact_adjoint || form.context().options().max_products > 0 ||
      work > tuning::work_for_energy) {
    return std::nullopt;
  }
  constexpr Index group = 32;  // bounds the memory
  const Block<Scalar> units = a.domain.create(group), images = a.range.create(group);
  const Index rank = n - pair.metric().nullity();
  double sum = 0;
  for (Index first = 0; first < rank && !form.context().poll_interrupt(); first += group) {
    const Index count = std::min(group, rank - first);
    set_unit_vectors(first, units.first(count));
    form.image(units.first(count), images.first(count));
    sum += sum_of_squares(range_norms(a, images.first(count)));
  }
  return sum;
}

/// Hutchinson's estimate of the energy beside a basis, as in Hutch++ (Meyer, Musco, Musco and
/// Woodruff, SOSA 2021). The images of its probes are kept, so they serve every basis.
template <class Scalar>
class EnergyProbes {
 public:
  /// The two halves of the probes have the covariance M^-1. They are the same, but for a weight
  /// without a factor.
  explicit EnergyProbes(GramForm<Scalar>& form) : form_(form) {
    const PreparedPair<Scalar>& pair = form.pair();
    const bool has_root = !pair.b.weight || pair.metric().factor();
    probes_ = form.space().create(has_root ? count : 2 * count);
    if (has_root) {
      form.randomize(probes_);
    } else {
      probes_.first(count).fill_random(form.context().next_seed());
      project_out(pair.metric().null_space(), probes_.first(count));
      probes_.from(count).assign(probes_.first(count));
      form.solve_into_coordinates(probes_.from(count));
    }
    form.image(probes_, images_ = pair.a.range.create(probes_.cols()));
  }

  /// For orthonormal V in the coordinates of the form, with A V = U H.
  double beside(const Block<Scalar>& v, const Block<Scalar>& u, const DenseMatrix<Scalar>& h) {
    const Block<Scalar> rest = images_.clone();
    rest.multiply(u, -(h * inner(v, form_.space().apply_metric(probes_))), 1);
    auto left = form_.pair().left(form_.context());
    const auto parts =
        real_dots(rest.first(count), left.apply_metric(rest.from(rest.cols() - count)));
    const double variance = real_parts<Scalar> * random_variance;
    return std::max(std::accumulate(parts.begin(), parts.end(), 0.0), 0.0) / (count * variance);
  }

 private:
  static constexpr Index count = tuning::energy_probes;

  GramForm<Scalar>& form_;
  Block<Scalar> probes_;
  Block<Scalar> images_;
};

template <class Scalar>
void keep_first(Index count, Outcome<Scalar>& outcome) {
  outcome.triplets = outcome.triplets.first(count);
  for (auto* list : {&outcome.residuals, &outcome.errors, &outcome.excess}) {
    list->resize(std::min<std::size_t>(list->size(), count));
  }
}

}  // namespace

Index fewest_holding(const std::vector<double>& values, double share, double total,
                     double precision) {
  double missing = (share - error_analysis::exact_roundings * precision) * total;
  Index count = 0;
  for (const double value : values) {
    ++count;
    if ((missing -= value * value) <= 0) return count;
  }
  return count + 1;
}

template <class Scalar>
Index count_to_threshold(const PreparedPair<Scalar>& pair, const Block<Scalar>& start,
                         double threshold, double tolerance, SolveContext& context) {
  auto form = form_to(tolerance, pair, context);
  const Accuracy accuracy = pair.accuracy(tolerance);
  const auto rule = [&](const auto& /*basis*/, const std::vector<double>& values) -> Index {
    return 1 + std::count_if(values.begin(), values.end(), [&](double value) {
             return accuracy.ceiling(value, values[0]) >= threshold;
           });
  };
  return settled_count<Scalar>(form, start, rule, tolerance);
}

template <class Scalar>
Outcome<Scalar> find_by_energy(const PreparedPair<Scalar>& pair, const Request<Scalar>& request,
                               double tolerance, Energy& energy, SolveContext& context) {
  auto form = form_to(tolerance, pair, context);
  const double share = request.options.energy, precision = pair.accuracy(0).epsilon;
  const auto exact = exact_energy(form);
  energy = {exact.value_or(0), !exact};
  std::optional<EnergyProbes<Scalar>> probes;
  const auto rule = [&](const Bidiagonalization<Scalar>& basis, const std::vector<double>& values) {
    if (!exact && !probes) probes.emplace(form);
    if (!exact)
      energy.total = sum_of_squares(values) + probes->beside(basis.v(), basis.u(), basis.h());
    return fewest_holding(values, share, energy.total, precision);
  };

  for (Index count = settled_count<Scalar>(form, request.start, rule, tolerance);;
       count = std::min(2 * count, pair.size())) {
    context.begin_iteration();
    context.expect_triplets(count);
    require_memory(Footprint::of(request), count, context);
    auto outcome = find_largest<Scalar>(pair, request, count, tolerance, {}, context);
    const auto& sigma = outcome.triplets.sigma;
    if (!outcome.verdict.converged()) return outcome;
    if (count == pair.size()) energy = {sum_of_squares(sigma), false};
    const Index fewest = fewest_holding(sigma, share, energy.total, precision);
    const bool knows_total = !energy.is_estimate || probes;
    if (count == pair.size() || (knows_total && fewest <= count)) {
      keep_first(std::min(fewest, count), outcome);
      return outcome;
    }
  }
}

GSVDS_INSTANTIATE_FUNCTION(count_to_threshold);
GSVDS_INSTANTIATE_FUNCTION(find_by_energy);

}  // namespace gsvds::detail
