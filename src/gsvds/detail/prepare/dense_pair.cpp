#include "gsvds/detail/prepare/dense_pair.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gsvds/detail/problem/weight_factor.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/support/work.hpp"

namespace gsvds::detail {
namespace {

/// Columns of one matrix that are so much shorter than those of the other lose as many digits.
constexpr double graded_columns = 1e4;

template <class Scalar>
Block<Scalar> to_block(const DenseMatrix<Wide<Scalar>>& columns, const Block<Scalar>& like) {
  Block<Scalar> block = like.create(columns.cols());
  block.map_columns(block, [&](HostView<const Scalar> /*x*/, HostView<Scalar> y, Index first) {
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < y.rows; ++i) y(i, j) = Scalar(columns(i, first + j));
    }
  });
  return block;
}

template <class Scalar>
DenseMatrix<Wide<Scalar>> to_matrix(const Block<Scalar>& block) {
  DenseMatrix<Wide<Scalar>> matrix(block.rows(), block.cols());
  for (Index j = 0; j < block.cols(); ++j) {
    const auto column = entries_everywhere(block.columns(j, 1));
    std::copy(column.begin(), column.end(), &matrix(0, j));
  }
  return matrix;
}

/// By as few products as its shape allows.
template <class Scalar>
DenseMatrix<Wide<Scalar>> dense_form(const ScaledOperator<Scalar>& op) {
  using Precise = Wide<Scalar>;
  const Index m = op.range.rows(), n = op.domain.rows();
  if (op.is_identity) return identity<Precise>(n);
  if (op.is_stored()) return tabulate<Precise>(m, n, op.dense ? op.dense : to_dense(*op.entries));
  const bool is_wide = m < n;
  const auto unit = (is_wide ? op.range : op.domain).create(std::min(m, n));
  const auto image = (is_wide ? op.domain : op.range).create(unit.cols());
  set_unit_vectors(0, unit);
  (is_wide ? op.apply_adjoint : op.apply)(unit, image);
  auto read = finite(to_matrix(image));
  return is_wide ? adjoint(read) : read;
}

/// The rows of a factor that do not merely complete it, with the columns in their own order.
template <class Scalar>
DenseMatrix<Wide<Scalar>> root_of(const TriangularFactor<Scalar>& factor) {
  const auto& r = factor.r;
  DenseMatrix<Wide<Scalar>> root(r.rows - factor.nullity, r.cols);
  for (Index i = 0; i < root.rows(); ++i) {
    for (Index k = r.offsets[i]; k < r.offsets[i + 1]; ++k)
      root(i, factor.order[r.columns[k]]) = r.values[k];
  }
  return root;
}

/// Rounding a singular weight moves the null vectors of its root by the condition of that root,
/// which its least pivot shows. The limit for a null vector allows for a part of that already.
template <class Scalar>
double null_growth(const TriangularFactor<Scalar>& root) {
  constexpr double allowed_for = 20;
  if (root.nullity == 0) return 1;
  const auto rows = root_of(root);
  double growth = 1;
  for (Index i = 0; i < rows.rows(); ++i) {
    const Index j = root.order[i];
    growth = std::max(growth, column_norm(rows, j) / std::abs(rows(i, j)) / allowed_for);
  }
  return growth;
}

/// Whether some column of A, beside its norm, is far shorter than that of B.
template <class Precise>
bool is_graded_beside(const DenseMatrix<Precise>& a, const DenseMatrix<Precise>* b) {
  const double norm_a = dense_norm(a), norm_b = b != nullptr ? dense_norm(*b) : 1;
  const auto all = indices(a.cols());
  return std::any_of(all.begin(), all.end(), [&](Index j) {
    const double own = column_norm(a, j), other = b != nullptr ? column_norm(*b, j) : 1;
    return own > 0 && graded_columns * own * norm_b < other * norm_a;
  });
}

template <class Precise>
Index own_rank(const DenseMatrix<Precise>& a, double epsilon) {
  auto unit = a;
  for (Index j = 0; j < a.cols(); ++j) {
    const double length = column_norm(a, j);
    for (Index i = 0; i < a.rows() && length > 0; ++i) unit(i, j) /= length;
  }
  return pivoted_triangle(std::move(unit)).rank(epsilon, a.rows());
}

}  // namespace

template <class Scalar>
double DensePair<Scalar>::work(const Pair<Scalar>& pair) {
  const double m = pair.a.range.rows(), p = pair.b.range.rows(), n = pair.a.domain.rows();
  constexpr double of_qr = 1.5 * dense_operation, a_copy = 5;
  double sum = a_copy * m * n;
  for (const auto* op : {&pair.a, &pair.b}) {
    const double rows = op->range.rows();
    if (rows > n) sum += of_qr * rows * n * n;
    if (op->weight) sum += dense_operation * rows * rows * (rows + n) + 4 * a_copy * rows * rows;
  }
  const double top = std::min(m, n), bottom = std::min(p, n), rank = std::min(top + bottom, n);
  sum += svd_work(top, pair.b.is_identity ? n : rank);
  if (pair.b.is_identity) return sum;
  return sum + a_copy * p * n + 2 * of_qr * (top + bottom + n) * rank * rank +
         svd_work(std::min(top, bottom), std::min(top, rank)) / 2;
}

template <class Scalar>
double DensePair<Scalar>::bytes(const Pair<Scalar>& pair, bool is_whole) {
  const double m = pair.a.range.rows(), n = pair.a.domain.rows();
  const double rows = m + (pair.b.is_identity && !is_whole ? 0 : pair.b.range.rows());
  const double order = std::min(rows, n);
  if (order > tuning::largest_dense_order) return HUGE_VAL;
  constexpr double copies = 4, squares = 9;  // most of which are LAPACK's workspace
  double numbers = copies * rows * n + squares * order * order;
  for (const auto* op : {&pair.a, &pair.b}) {
    if (op->weight) numbers += 2 * copies * std::pow(op->range.rows(), 2);
  }
  return sizeof(Wide<Scalar>) * numbers;
}

template <class Scalar>
DensePair<Scalar>::DensePair(const Pair<Scalar>& pair, const Toolbox<Scalar>& toolbox,
                             SolveContext& context)
    : context_(context) {
  const SolveContext::Timer timer(context, &Timings::setup);
  static_cast<Pair<Scalar>&>(pair_) = pair;
  pair_.toolbox = &toolbox;
  a_ = read(pair.a, left_root_);
  if (left_root_) pair_.a = with_rank(pair.a, a_.rows());
  if (pair.a.has_rough_norm && !left_root_) pair_.a.norm = std::max(pair.a.norm, dense_norm(a_));
  pair_.given = pair_;
  if (pair.b.is_identity) {
    a_is_graded_ = is_graded_beside<Wide<Scalar>>(a_, nullptr);
    return;
  }
  std::optional<TriangularFactor<Scalar>> right_root;
  b_ = read(pair.b, right_root);
  a_is_graded_ = is_graded_beside(a_, &b_);
  b_is_graded_ = is_graded_beside(b_, &a_);
}

template <class Scalar>
auto DensePair<Scalar>::read(const ScaledOperator<Scalar>& op,
                             std::optional<TriangularFactor<Scalar>>& root) -> Matrix {
  if (!op.weight) return dense_form(op);
  const Index order = op.range.rows();
  const auto entries = tabulate<Scalar>(
      order, order, [all = dense_form(*op.weight)](Index i, Index j) { return Scalar(all(i, j)); });
  ScaledOperator<Scalar> weight = *op.weight;
  weight.dense = {view_of(entries), false, nullptr};
  root = weight_factor(weight, HUGE_VAL, nullptr, *pair_.toolbox, context_);
  null_growth_ = std::max(null_growth_, null_growth(root.value()));
  const auto rows = root_of(*root);
  return op.is_weight() ? rows : rows * dense_form(*op.unweighted);
}

template <class Scalar>
bool DensePair<Scalar>::decompose(Side side, bool is_whole) {
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  using Gsvd = DenseGsvd<Wide<Scalar>>;
  const Index n = pair_.a.domain.rows();
  const Index rank = is_graded(side) ? own_rank(side == Side::A ? a_ : b_, epsilon<Scalar>) : -1;
  ++context_.counts().factorizations;
  gsvd_ = pair_.b.is_identity
              ? std::make_shared<Gsvd>(std::move(a_), epsilon<Scalar>, is_whole)
              : std::make_shared<Gsvd>(std::move(a_), std::move(b_), epsilon<Scalar>, null_growth_);
  const Index null = side == Side::A ? gsvd_->zero_values() : gsvd_->infinite_values();
  if (rank >= 0 && rank != gsvd_->rank() - null) return false;

  const auto nothing = [](const Block<Scalar>& /*y*/) {};
  pair_.null_space = pair_.null_image = {gsvd_->infinite_values(), nothing, nothing};
  pair_.common = {n - gsvd_->rank(), nothing, nothing};

  // The finite right vectors are orthonormal in M, so W W^H is its inverse.
  const auto solve = [gsvd = gsvd_](HostView<const Scalar> x, HostView<Scalar> y, Index /*first*/) {
    auto parts = inner(gsvd->x(), tabulate<Wide<Scalar>>(x.rows, x.cols, x));
    for (Index j = 0; j < x.cols; ++j) {
      for (Index i = 0; i < parts.rows(); ++i)
        parts(i, j) *= i < gsvd->infinite_values() ? 0 : std::pow(gsvd->beta(i), -2);
    }
    const auto solution = gsvd->x() * parts;
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < y.rows; ++i) y(i, j) = Scalar(solution(i, j));
    }
  };
  BlockMap<Scalar> inverse;
  if (!pair_.b.is_identity)
    inverse = [solve](const auto& x, const auto& y) { y.map_columns(x, solve); };
  pair_.right_metric =
      std::make_shared<Metric<Scalar>>(pair_.b, inverse, "dense decomposition", context_);
  return true;
}

template <class Scalar>
Triplets<Scalar> DensePair<Scalar>::triplets(const std::vector<Index>& chosen) {
  const SolveContext::Timer timer(context_, &Timings::rayleigh_ritz);
  Triplets<Scalar> t;
  auto w = columns_of(gsvd_->x(), chosen);
  for (const Index j : chosen) {
    const bool is_infinite = j < gsvd_->infinite_values();
    const double length = is_infinite ? gsvd_->alpha(j) : gsvd_->beta(j);
    for (Index i = 0; i < w.rows(); ++i) w(i, t.size()) /= length;
    t.sigma.push_back(is_infinite ? HUGE_VAL : gsvd_->value(j));
  }
  t.w = to_block(w, pair_.a.domain);
  const auto u = gsvd_->left_vectors(chosen);
  t.u = left_root_ ? unweighted(u, t) : to_block(u, pair_.a.range);
  return t;
}

/// Solves with the root of N. Where that is singular, A W gives the unknowns that are left free.
template <class Scalar>
Block<Scalar> DensePair<Scalar>::unweighted(const Matrix& u, const Triplets<Scalar>& t) const {
  const auto& root = left_root_.value();
  const Index m = root.r.rows, rank = m - root.nullity;
  Matrix image;
  if (rank < m) {
    const Block<Scalar> product = pair_.a.range.create(t.size());
    pair_.a.apply(t.w, product);
    image = to_matrix(product);
  }
  const auto r = tabulate<Wide<Scalar>>(m, m, to_dense(root.r));
  const double least = pair_.accuracy(0).zero_level(pair_.accuracy(0).scale());
  auto y = tabulate<Wide<Scalar>>(m, t.size(), [&](Index i, Index j) -> Wide<Scalar> {
    if (i < rank) return u(i, j);
    const double sigma = std::isinf(t.sigma[j]) ? 1 : t.sigma[j];
    return sigma > least ? r(i, i) * image(root.order[i], j) / sigma : 0;
  });
  Lapack<Wide<Scalar>>::trsm(Form::Plain, view_of(r), view_of(y));
  Matrix ordered(m, t.size());
  for (Index j = 0; j < t.size(); ++j) {
    for (Index i = 0; i < m; ++i) ordered(root.order[i], j) = y(i, j);
  }
  return to_block(ordered, pair_.a.range);
}

GSVDS_INSTANTIATE(class DensePair);

}  // namespace gsvds::detail
