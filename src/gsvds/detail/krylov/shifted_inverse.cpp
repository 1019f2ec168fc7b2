#include "gsvds/detail/krylov/shifted_inverse.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/support/work.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
bool is_sparse(const ScaledOperator<Scalar>& op) {
  const auto holds = [](const auto& part) { return part.is_identity || part.entries; };
  return op.weight ? holds(*op.unweighted) && holds(*op.weight) : holds(op);
}

/// The products of entries that its Gram matrix takes; with a weight, an estimate.
template <class Scalar>
double pairs_of(const ScaledOperator<Scalar>& op) {
  const auto& plain = op.weight ? *op.unweighted : op;
  const double pairs = plain.is_identity ? plain.domain.rows() : row_pairs(*plain.entries);
  if (!op.weight || op.weight->is_identity) return pairs;
  return pairs * op.weight->entries->values.size() / op.range.rows();
}

template <class Scalar>
CsrMatrix<Scalar> gram_matrix_of(const ScaledOperator<Scalar>& op) {
  if (op.is_weight()) return *sparse_entries(*op.weight);
  const auto a = sparse_entries(op.weight ? *op.unweighted : op);
  if (op.is_identity) return *a;
  if (!op.weight) return sparse_product(adjoint(*a), *a).value();
  return sparse_product(adjoint(*a), sparse_product(*sparse_entries(*op.weight), *a).value())
      .value();
}

template <class Scalar>
bool is_hermitian(const CsrMatrix<Scalar>& a) {
  if (a.rows != a.cols) return false;
  const auto flipped = adjoint(a);
  return have_same_pattern(a, flipped) && a.values == flipped.values;
}

/// The least pole that makes pole M - G diagonally dominant. On a regular mesh it is often as near
/// to the largest value as the next one is.
template <class Scalar>
double gershgorin_bound(const CsrMatrix<Scalar>& g, const CsrMatrix<Scalar>& m) {
  const auto row_sum = [](const CsrMatrix<Scalar>& a, Index i) {
    double sum = 0;
    for (Index k = a.offsets[i]; k < a.offsets[i + 1]; ++k) sum += std::abs(a.values[k]);
    return sum;
  };
  const auto diagonal = diagonal_of(m);
  double bound = 0;
  for (Index i = 0; i < g.rows; ++i) {
    const double surplus = 2 * diagonal[i] - row_sum(m, i);
    if (!(surplus > 0)) return HUGE_VAL;
    bound = std::max(bound, row_sum(g, i) / surplus);
  }
  return bound;
}

/// The most nodes at one distance from the first, which shows the size of a mesh's separators.
template <class Scalar>
double widest_level(const CsrMatrix<Scalar>& graph) {
  std::vector<bool> is_seen(graph.rows);
  std::vector<Index> level{0}, next;
  std::size_t widest = 0;
  for (; !level.empty(); level = std::exchange(next, {})) {
    widest = std::max(widest, level.size());
    for (const Index i : level) {
      for (Index k = graph.offsets[i]; k < graph.offsets[i + 1]; ++k) {
        if (is_seen[graph.columns[k]]) continue;
        is_seen[graph.columns[k]] = true;
        next.push_back(graph.columns[k]);
      }
    }
  }
  return widest;
}

}  // namespace

template <class Scalar>
ShiftedInverse<Scalar>::ShiftedInverse(GramForm<Scalar>& form, const Accuracy& accuracy,
                                       SolveContext& context)
    : form_(form), pair_(form.pair()), accuracy_(accuracy), context_(context) {
  const auto* tools = pair_.toolbox;
  // K is negative on the null space of B.
  if (tools == nullptr || tools->factor_definite == nullptr || !tools->can_factor() ||
      !(pair_.metric().is_identity() || pair_.metric().factor()) || !is_sparse(pair_.a) ||
      !is_sparse(pair_.b) || pair_.null_space.size() + pair_.common.size() > 0 ||
      context.options().gram_solver == GramSolver::Iterative) {
    return;
  }
  if (!pair_.shifted_inverse->has_value()) *pair_.shifted_inverse = Kept();
  kept_ = std::any_cast<Kept>(pair_.shifted_inverse.get());
  pairs_ = pairs_of(pair_.a) + pairs_of(pair_.b);
}

template <class Scalar>
double ShiftedInverse<Scalar>::entries() const {
  return 2 * kept_->factor.value().entries / pair_.a.domain.rows() + other_entries();
}

/// Of all but the solve with K.
template <class Scalar>
double ShiftedInverse<Scalar>::other_entries() const {
  const auto& of_m = pair_.metric().factor();
  return tuning::recurrence_entries +
         (of_m ? 2 * (of_m->entries / pair_.a.domain.rows() + entries_of(pair_.b)) : 0);
}

template <class Scalar>
bool ShiftedInverse<Scalar>::move_closer(const SpectrumTop& top, const CostModel& costs,
                                         double steps, Index width) {
  if (kept_ == nullptr || kept_->is_useless) return false;
  const double n = costs.rows, groups = std::ceil(1.0 * width / costs.lanes);
  // Values within the tolerance need not be told apart.
  const double cut = std::min(top.cut, top.wanted * (1 - accuracy_.tolerance));
  if (!(cut > 0)) return false;
  const auto solves = [&](double pole) {
    const RationalFilter f{{}, pole};
    const double degree = costs.useful_degree(0, f(cut), f(top.wanted));
    return steps * std::max(1.0, tuning::solves_a_degree * degree);
  };
  const double step = CostModel::orthogonalization(static_cast<Index>(steps) * width, width);
  const double now =
      pole_ > 0 ? n * solves(pole_) * (groups * entries() + step)
                : n * steps * costs.useful_degree(0, cut, top.wanted) * costs.product(width);
  if (pole_ == 0 && now < std::max(tuning::savings_for_ordering * tuning::ordering_work * pairs_,
                                   tuning::trifling_work)) {
    return false;
  }

  const SolveContext::Timer timer(context_, &Timings::preconditioner);
  const double least = error_analysis::least_pole_distance * epsilon<Scalar> * top.highest;
  double distance = std::max({top.spacing, tuning::least_spacing * (top.highest - cut), least});
  for (int trial = 0; trial < tuning::trials_for_a_pole; ++trial) {
    double pole = top.highest + distance;
    distance *= tuning::pole_stride;
    // A factor of E entries may cost linear E + square E^2.
    const double spare =
        now / tuning::savings_for_factor - n * solves(pole) * (step + groups * other_entries());
    const double linear = tuning::factor_work + 2 * groups * solves(pole);
    const double square = tuning::factor_density * dense_operation / n;
    const double affordable =
        (std::sqrt(linear * linear + 4 * square * std::max(spare, 0.0)) - linear) / (2 * square);
    // K has the pattern of M and more.
    const auto& known = kept_->factor ? kept_->factor : pair_.metric().factor();
    if (affordable < (known ? known->entries : n) || !assemble()) return false;
    if (now < tuning::savings_for_blind_ordering * tuning::ordering_work * pairs_ &&
        affordable < kept_->likely_entries) {
      return false;
    }
    pole = std::min(pole, kept_->bound + least);
    if (pole_ > 0 && pole >= pole_) return false;
    try {
      return factor(pole, affordable);
    } catch (const Indefinite&) {
      continue;
    }
  }
  kept_->is_useless = pole_ == 0;
  return false;
}

/// False if the matrices would not fit.
template <class Scalar>
bool ShiftedInverse<Scalar>::assemble() {
  if (kept_->gram.rows > 0) return true;
  if (pairs_ > factor_room<Scalar>(context_)) return !(kept_->is_useless = true);
  const auto& a = pair_.a.entries;
  kept_->is_split = pair_.metric().is_identity() && !pair_.a.weight && a && is_hermitian(*a);
  kept_->gram = kept_->is_split ? *a : gram_matrix_of(pair_.a);
  kept_->m = gram_matrix_of(pair_.b);
  const int factors = kept_->is_split ? 2 : 1;
  kept_->bound = std::pow(gershgorin_bound(kept_->gram, kept_->m), factors);
  kept_->likely_entries =
      factors * tuning::fill_of_a_level * std::pow(widest_level(kept_->gram), 2);
  add_work(tuning::ordering_work * pairs_);
  return true;
}

/// Of M plus this multiple of the other matrix. Throws Indefinite on every process, or on none.
template <class Scalar>
std::optional<Factor<Scalar>> ShiftedInverse<Scalar>::factor_of(double multiple, double room) {
  enum Ending : int { Factored, TooLarge, NotDefinite };
  std::optional<TriangularFactor<Scalar>> triangle;
  Ending ending = NotDefinite;
  try {
    triangle = pair_.toolbox->factor_definite(sparse_sum(1, kept_->m, multiple, kept_->gram), room,
                                              kept_->analysis);
    ending = triangle ? Factored : TooLarge;
  } catch (const Indefinite&) {
    ending = NotDefinite;
  }
  const double worst = context_.maximum(ending);
  if (worst == TooLarge) return std::nullopt;
  ++context_.counts().factorizations;
  if (worst == NotDefinite) throw Indefinite("the shifted matrix");
  add_work(tuning::factor_work * triangle.value().entries);
  return pair_.toolbox->solves(std::move(*triangle));
}

template <class Scalar>
bool ShiftedInverse<Scalar>::factor(double pole, double most_entries) {
  if (kept_->factor && kept_->pole <= pole) {
    pole_ = kept_->pole;
    return true;
  }
  const double room = std::min(most_entries, factor_room<Scalar>(context_));
  auto made =
      kept_->is_split ? factor_of(-1 / std::sqrt(pole), room / 2) : factor_of(-1 / pole, room);
  if (made && kept_->is_split) {
    const auto other = factor_of(1 / std::sqrt(pole), room / 2);
    if (!other) return false;
    made->entries += other->entries;
    made->inverse_gram = [first = made->inverse_gram, second = other->inverse_gram](
                             const Columns& x, const Columns& y) {
      first(x, y);
      second(y, y);
    };
  }
  if (!made) return false;
  auto earlier = std::exchange(kept_->factor, std::move(made));
  const double earlier_pole = std::exchange(kept_->pole, pole);
  if (is_true_to_pair()) {
    pole_ = pole;
    return true;
  }
  kept_->factor = std::move(earlier);
  kept_->pole = earlier_pole;
  kept_->is_useless = true;
  return false;
}

/// Forming M squares the condition of B. The factor is used only if its backward error is so small
/// that it hides no value.
template <class Scalar>
bool ShiftedInverse<Scalar>::is_true_to_pair() {
  const Columns all = form_.space().create(3);
  const Columns x = all.first(1), z = all.columns(1, 1), residual = all.from(2);
  x.fill_random(0);
  apply(x, z);
  form_.apply({}, z, residual);
  residual.add(x, 1, static_cast<Real<Scalar>>(1 / kept_->pole));
  residual.add(z, -1);
  const auto lengths = norms(all);
  return lengths[2] <= accuracy_.search_error() * lengths[1];
}

template <class Scalar>
void ShiftedInverse<Scalar>::apply(const Columns& x, const Columns& y) {
  const SolveContext::Timer timer(context_, &Timings::preconditioner);
  context_.counts().preconditioner += x.cols();
  const auto& k = kept_->factor.value();
  add_work(2 * k.entries * x.cols());
  const auto& s = pair_.metric().factor();
  if (!s) return k.inverse_gram(x, y);
  // S K^-1 S^H, by solves with S alone.
  const Columns work = work_.get(x);
  s->inverse(x, y);
  pair_.metric().apply(y, work);
  k.inverse_gram(work, work);
  pair_.metric().apply(work, y);
  s->inverse_adjoint(y, y);
  context_.counts().gram_solves += x.cols();
}

GSVDS_INSTANTIATE(class ShiftedInverse);

}  // namespace gsvds::detail
