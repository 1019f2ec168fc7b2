#include "gsvds/detail/problem/weights.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/problem/ceiling_test.hpp"
#include "gsvds/detail/problem/scalar_lanczos.hpp"
#include "gsvds/detail/problem/weight_factor.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

/// Row i has the single entry 1, in column i.
template <class Scalar>
bool has_unit_rows(const CsrMatrix<Scalar>& a) {
  if (static_cast<Index>(a.values.size()) != a.rows) return false;
  for (Index i = 0; i < a.rows; ++i) {
    if (a.offsets[i] != i || a.columns[i] != i || a.values[i] != Scalar{1}) return false;
  }
  return true;
}

}  // namespace

template <class Scalar>
void examine_weight(ScaledOperator<Scalar>& weight, bool thorough, const Toolbox<Scalar>* toolbox,
                    SolveContext& context) {
  const Block<Scalar> start = weight.domain.create(1);
  start.fill_random(context.next_seed());
  InnerProductSpace<Scalar> space(start, nullptr, {}, context);
  const auto negated = [&](const Block<Scalar>& x, const Block<Scalar>& y) {
    weight.apply(x, y);
    y.scale(-1);
  };
  ScalarLanczos<Scalar> lanczos(space, negated, start);
  lanczos.step();
  const Tridiagonal& matrix = lanczos.matrices()[0];
  const double size = std::hypot(matrix.diagonal[0], matrix.beside[0]);
  if (size == 0) throw InvalidInput(text(weight.name, " is zero"));

  thorough = thorough && (weight.is_stored() || weight.spread_entries > 0);
  const Index steps = thorough ? tuning::steps_to_show_definite : tuning::steps_for_norm;
  CeilingTest test(-std::sqrt(epsilon<Scalar>) * size, start.rows(), 1);
  auto verdict = test.observe(lanczos.matrices());
  while (verdict != CeilingTest::Verdict::Holds && lanczos.steps() < steps &&
         matrix.beside.back() > std::sqrt(epsilon<Scalar>) * size) {
    lanczos.step();
    if (verdict == CeilingTest::Verdict::Open) verdict = test.observe(lanczos.matrices());
  }
  const auto ritz = eigenvalues(matrix);
  weight.norm = -ritz.front();
  const double noise =
      weight.has_exact_adjoint ? 0 : std::max(weight.noise, std::sqrt(epsilon<Scalar>));
  if (ritz.back() > std::max(negative_quotient<Scalar>(), noise) * weight.norm) {
    throw Indefinite(weight.name);
  }
  weight.is_definite = verdict == CeilingTest::Verdict::Holds;
  if (!thorough || weight.is_definite || !weight.is_stored()) return;

  const double entries = weight.entries ? weight.entries->values.size() : HUGE_VAL;
  if (const auto factor =
          weight_factor(weight, tuning::fill_to_check * entries, nullptr, *toolbox, context)) {
    weight.nullity = factor->nullity;
  }
}

template <class Scalar>
bool is_unit_matrix(const ScaledOperator<Scalar>& op, SolveContext& context) {
  if (op.range.rows() != op.domain.rows() || op.scale != 1) return false;
  if (op.entries) return has_unit_rows(*op.entries);
  const auto rows = op.spread_entries > 0 ? op.local_rows() : nullptr;
  return rows && context.maximum(!rows->has_own_diagonal() || !has_unit_rows(rows->matrix)) == 0;
}

template <class Scalar>
ScaledOperator<Scalar> weighted(ScaledOperator<Scalar> op, ScaledOperator<Scalar> weight) {
  ScaledOperator<Scalar> both;
  both.domain = op.domain;
  both.range = op.range;
  both.scale = op.scale * std::sqrt(weight.scale);
  both.norm = op.norm * std::sqrt(weight.norm);
  both.has_exact_adjoint = op.has_exact_adjoint;
  both.noise = std::max(op.noise, weight.noise);
  both.has_rough_norm = op.has_rough_norm;
  both.count = op.count;
  both.name = op.is_identity ? weight.name : op.name;
  if (op.is_identity) {
    both.apply = [](const auto& x, const auto& y) { y.assign(x); };
    both.apply_adjoint = both.apply_gram = weight.apply;
  } else {
    both.apply = op.apply;
    both.apply_adjoint = in_turn(weight.apply, op.apply_adjoint, op.range);
    both.apply_gram = in_turn(both.apply, both.apply_adjoint, op.range);
  }
  both.unweighted = std::make_shared<const ScaledOperator<Scalar>>(std::move(op));
  both.weight = std::make_shared<const ScaledOperator<Scalar>>(std::move(weight));
  return both;
}

template <class Scalar>
std::vector<double> range_norms(const ScaledOperator<Scalar>& op, const Block<Scalar>& y) {
  if (!op.weight) return finite(norms(y));
  const Block<Scalar> product = y.create(y.cols());
  op.weight->apply(y, product);
  auto lengths = finite(real_dots(y, product));
  for (double& length : lengths) length = real_root(length);
  return lengths;
}

template <class Scalar>
std::vector<double> relative_images(const ScaledOperator<Scalar>& op, const Block<Scalar>& x) {
  const Block<Scalar> image = op.range.create(x.cols());
  (op.weight ? in_turn(op.apply, op.weight->apply, op.range) : op.apply)(x, image);
  auto lengths = finite(norms(image));
  for (double& length : lengths) length /= op.norm * op.root_of_weight();
  return lengths;
}

GSVDS_INSTANTIATE_FUNCTION(examine_weight);
GSVDS_INSTANTIATE_FUNCTION(is_unit_matrix);
GSVDS_INSTANTIATE_FUNCTION(weighted);
GSVDS_INSTANTIATE_FUNCTION(range_norms);
GSVDS_INSTANTIATE_FUNCTION(relative_images);

}  // namespace gsvds::detail
