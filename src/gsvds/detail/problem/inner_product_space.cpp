#include "gsvds/detail/problem/inner_product_space.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "gsvds/detail/backend/definiteness.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// A shifted pass gains about half the digits, so three or four serve any block.
constexpr int most_passes = 8;

}  // namespace

template <class Scalar>
void project_out(const Block<Scalar>& q, const Block<Scalar>& y) {
  if (!q.empty()) y.multiply(q, -inner(q, y), 1);
}

template <class Scalar>
CholeskyQr<Scalar> CholeskyQr<Scalar>::of(const DenseMatrix<Scalar>& products) {
  const Index count = products.cols(), fixed = products.rows() - count;
  const auto overlap = rows_of(products, 0, fixed);
  const auto shared = inner(overlap, overlap);
  std::vector<Real<Scalar>> unit(count);
  for (Index j = 0; j < count; ++j) {
    const auto square = std::real(products(fixed + j, j));
    unit[j] = square > std::numeric_limits<Real<Scalar>>::min() ? 1 / std::sqrt(square) : 0;
  }

  const double least_shift = 10 * epsilon<Scalar> * static_cast<double>(fixed + count);
  for (double shift = 0; std::isfinite(shift); shift = std::max(least_shift, 100 * shift)) {
    auto inverse =
        Lapack<Scalar>::inverse_cholesky(tabulate<Scalar>(count, count, [&](Index i, Index j) {
          return (products(fixed + i, j) - shared(i, j)) * unit[i] * unit[j] +
                 static_cast<Real<Scalar>>(i == j ? shift : 0);
        }));
    if (!inverse) continue;
    double growth = 1;
    for (Index j = 0; j < count; ++j) growth = std::max(growth, column_norm(*inverse, j));
    if (shift == 0 && growth * growth * least_shift > 1) continue;  // factored only by luck
    return {tabulate<Scalar>(count, count,
                             [&](Index i, Index j) { return unit[i] * (*inverse)(i, j); }),
            shift == 0 ? growth : std::numeric_limits<double>::infinity()};
  }
  throw NonFinite{};
}

template <class Scalar>
InnerProductSpace<Scalar>::InnerProductSpace(Columns prototype, BlockMap<Scalar> metric,
                                             Exclusion<Scalar> excluded, SolveContext& context,
                                             std::shared_ptr<Scratch<Scalar>> work)
    : prototype_(std::move(prototype)),
      metric_(std::move(metric)),
      excluded_(std::move(excluded)),
      context_(&context),
      work_(std::move(work)) {}

template <class Scalar>
Block<Scalar> InnerProductSpace<Scalar>::apply_metric(const Columns& x) {
  if (!metric_) return x;
  Columns product = work_->get(x);
  metric_(x, product);
  return product;
}

template <class Scalar>
void InnerProductSpace<Scalar>::project_out(const Columns& q, const Columns& y) {
  // A pass leaves rounding errors of what it removed, which matter if that was most of Y.
  constexpr double most = 100;
  for (int pass = 0; pass < 2 && !q.empty(); ++pass) {
    const auto parts = finite(inner(q, apply_metric(y)));
    y.multiply(q, -parts, 1);
    const auto squares = real_dots(y, apply_metric(y));
    const auto shrank = [&](Index j) {
      return column_norm(parts, j) > most * std::sqrt(std::abs(squares[j]));
    };
    const auto all = indices(y.cols());
    if (std::none_of(all.begin(), all.end(), shrank)) return;
  }
}

// Cholesky QR, shifted where it must be and repeated until it is accurate: one reduction and one
// product a pass.
template <class Scalar>
std::vector<Index> InnerProductSpace<Scalar>::orthonormalize(const Columns& basis, Index fixed) {
  const SolveContext::Timer timer(*context_, &Timings::orthogonalization);
  auto origins = indices(basis.cols() - fixed);
  std::vector<double> scales;  // of each column's original, made a unit vector, within the column
  for (int pass = 0; pass < most_passes && !origins.empty(); ++pass) {
    const Index count = origins.size();
    const Columns all = basis.first(fixed + count), fresh = all.from(fixed);
    excluded_.remove_from(fresh);
    const auto products = finite(inner(all, apply_metric(fresh)));

    const auto plain = weight_norm_ > 0 ? real_dots(fresh, fresh) : std::vector<double>(count);
    std::vector<Index> kept;
    bool lengths_held = pass > 0;
    for (Index j = 0; j < count; ++j) {
      const double square = std::real(products(fixed + j, j)), most = weight_norm_ * plain[j];
      if (most > 0 && square < -std::sqrt(epsilon<Scalar>) * most) throw Indefinite(weight_name_);
      const double noise = error_analysis::roundings_of_a_square * epsilon<Scalar> * most;
      const double length = square > noise ? std::sqrt(square) : 0;
      if (pass == 0) scales.push_back(length);
      if (length > 4 * epsilon<Scalar> * scales[j]) kept.push_back(j);
      lengths_held = lengths_held && length > 0.5;
    }
    const Index kept_count = kept.size();
    const auto place = [&](Index i) { return i < fixed ? i : fixed + kept[i - fixed]; };
    const auto among_kept = tabulate<Scalar>(fixed + kept_count, kept_count, [&](Index i, Index j) {
      return products(place(i), kept[j]);
    });
    const auto qr = CholeskyQr<Scalar>::of(among_kept);
    const auto& t = qr.transform;
    const auto removed = rows_of(among_kept, 0, fixed) * t;
    const auto packed = stacked(-removed, t);
    double overlap = 0;

    DenseMatrix<Scalar> coefficients(fixed + count, kept_count);
    for (Index j = 0; j < kept_count; ++j) {
      for (Index i = 0; i < packed.rows(); ++i) coefficients(place(i), j) = packed(i, j);
      overlap = std::hypot(overlap, column_norm(removed, j));
      origins[j] = origins[kept[j]];
      scales[j] = scales[kept[j]] * std::abs(t(j, j));
    }
    origins.resize(kept_count);
    fresh.first(kept_count).multiply_in_place(all, coefficients);

    // The fixed columns pass on their own loss of orthogonality times the overlap, and it would
    // compound over the iterations. What the excluded directions took away shows in a second pass.
    if (qr.is_accurate() && overlap < 0.5 && (excluded_.size() == 0 || lengths_held))
      return origins;
  }
  return {};
}

template <class Scalar>
void InnerProductSpace<Scalar>::orthonormalize_in_full(const Columns& basis, Index fixed) {
  complete(basis, fixed + static_cast<Index>(orthonormalize(basis, fixed).size()));
}

template <class Scalar>
void InnerProductSpace<Scalar>::complete(const Columns& basis, Index fixed) {
  for (int attempt = 0; fixed < basis.cols(); ++attempt) {
    if (attempt == 4) {
      if (weight_norm_ > 0) throw RankOfWeight{fixed + excluded_.size()};
      throw BeyondRoute(
          "B has too few independent columns to working precision; if it has a null space, pass "
          "its entries or a basis of that space");
    }
    basis.from(fixed).fill_random(context_->next_seed());
    fixed += orthonormalize(basis, fixed).size();
  }
}

GSVDS_INSTANTIATE_FUNCTION(project_out);
GSVDS_INSTANTIATE(struct CholeskyQr);
GSVDS_INSTANTIATE(class InnerProductSpace);

}  // namespace gsvds::detail
