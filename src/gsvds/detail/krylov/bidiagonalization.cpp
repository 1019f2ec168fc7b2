#include "gsvds/detail/krylov/bidiagonalization.hpp"
#include "gsvds/detail/dense/graded_svd.hpp"

#include <algorithm>
#include <cmath>

namespace gsvds::detail {
namespace {

template <class Scalar>
void widen(Block<Scalar>& storage, Index used, Index columns) {
  if (columns <= storage.cols()) return;
  const Block<Scalar> larger = storage.create(columns);
  larger.first(used).assign(storage.first(used));
  storage = larger;
}

/// With zeros in the new places.
template <class Scalar>
DenseMatrix<Scalar> enlarged(const DenseMatrix<Scalar>& a, Index rows, Index cols) {
  return tabulate<Scalar>(rows, cols, [&](Index i, Index j) {
    return i < a.rows() && j < a.cols() ? a(i, j) : Scalar{0};
  });
}

}  // namespace

template <class Scalar>
void Bidiagonalization<Scalar>::reserve(Index capacity) {
  widen(left_, size(), capacity);
  widen(right_, size() + pending(), capacity + pending());
}

template <class Scalar>
Index Bidiagonalization<Scalar>::inject(const Columns& vectors, GramForm<Scalar>& form) {
  const Index used = size() + pending();
  widen(right_, used, std::max(left_.cols(), size()) + pending() + vectors.cols());
  right_.columns(used, vectors.cols()).assign(vectors);
  form.confine(right_.columns(used, vectors.cols()));
  const Index taken = form.space().orthonormalize(right_.first(used + vectors.cols()), used).size();
  c_ = enlarged(c_, pending() + taken, size());
  return taken;
}

template <class Scalar>
void Bidiagonalization<Scalar>::rotate(const Matrix& r) {
  q().multiply_in_place(q(), r);
  c_ = inner(r, c_);
}

/// The columns after U hold A times the new right vectors, whose parts along U are `known`. Gives
/// their parts along the new left vectors, and N times those in `weighted`. The weight may be as
/// expensive as A, so as a rule it is applied once.
template <class Scalar>
auto Bidiagonalization<Scalar>::extend_left(const Matrix& known, double long_enough,
                                            GramForm<Scalar>& form, Columns& weighted) -> Matrix {
  const Index s = size(), width = known.cols();
  const Columns all = left_.first(s + width), fresh = all.from(s);
  Index first = 0;
  while (first < s && column_norm(adjoint(rows_of(known, first, first + 1)), 0) == 0) ++first;
  if (first < s) fresh.multiply(u().from(first), -rows_of(known, first, s), 1);
  form.pair().null_image.remove_from(fresh);  // again, since little may be left

  const auto& weight = form.pair().a.weight;
  weighted = weight ? left_work_.get(fresh) : fresh;
  if (weight) weight->apply(fresh, weighted);
  if (width == 1 && !weight && std::isfinite(long_enough)) {
    if (const double length = finite(norms(fresh))[0]; length >= long_enough) {
      fresh.scale(static_cast<Real<Scalar>>(1 / length));
      return tabulate<Scalar>(1, 1, [length](Index /*i*/, Index /*j*/) { return length; });
    }
  }
  const auto products = finite(inner(all, weighted));
  const auto qr = CholeskyQr<Scalar>::of(products);
  const auto overlap = rows_of(products, 0, s) * qr.transform;
  bool is_rounding = qr.is_accurate();
  for (Index j = 0; j < width; ++j) {
    is_rounding = is_rounding && column_norm(overlap, j) < std::cbrt(epsilon<Scalar>);
  }
  if (is_rounding) {
    fresh.multiply_in_place(all, stacked(-overlap, qr.transform));
    if (weight) weighted.multiply_in_place(weighted, qr.transform);
    return inner(qr.transform, rows_of(products, s, s + width));
  }
  const Columns before = weighted.clone();
  form.pair().left(form.context()).orthonormalize_in_full(all, s);
  if (weight) weight->apply(fresh, weighted);
  return finite(inner(fresh, before));
}

template <class Scalar>
void Bidiagonalization<Scalar>::step(Index width, double long_enough, GramForm<Scalar>& form) {
  SolveContext& context = form.context();
  const PreparedPair<Scalar>& pair = form.pair();
  const SolveContext::Timer timer(context, &Timings::orthogonalization);
  const Index s = size(), rest = pending() - width;
  reserve(s + width);
  const Columns moved = right_.columns(s, width);
  {
    const SolveContext::Timer products(context, &Timings::filter);
    form.image(moved, left_.columns(s, width));
  }
  const Matrix known = adjoint(rows_of(c_, 0, width));
  Columns weighted;
  const Matrix diagonal = extend_left(known, long_enough, form, weighted);

  const Columns pull = right_work_.get(moved);
  {
    const SolveContext::Timer products(context, &Timings::filter);
    (pair.a.weight ? *pair.a.unweighted : pair.a).apply_adjoint(weighted, pull);
    pair.null_space.adjoint().remove_from(pull);
    form.solve_into_coordinates(pull);
  }
  pull.multiply(moved, -adjoint(diagonal), 1);
  const Index used = s + pending();
  const Columns all = right_.first(used + width);
  form.confine(pull);
  all.from(used).assign(pull);
  // Random vectors take the place of dependent ones, and must not bring in null vectors of B.
  const Index independent = used + form.space().orthonormalize(all, used).size();
  if (independent < all.cols()) {
    all.from(independent).fill_random(context.next_seed());
    form.confine(all.from(independent));
    form.space().orthonormalize_in_full(all, independent);
  }
  const Matrix coupling =
      finite(inner(right_.columns(s + width, rest + width), form.space().apply_metric(pull)));

  h_ = side_by_side(enlarged(h_, s + width, s), stacked(known, diagonal));
  c_ = side_by_side(enlarged(rows_of(c_, width, width + rest), rest + width, s), coupling);
}

template <class Scalar>
void Bidiagonalization<Scalar>::restart(const Svd<Scalar>& ritz, Index count) {
  const Columns next = q().clone();  // its old and new places may overlap
  v().first(count).multiply_in_place(v(), columns_of(ritz.right, 0, count));
  u().first(count).multiply_in_place(u(), columns_of(ritz.left, 0, count));
  c_ = c_ * columns_of(ritz.left, 0, count);
  h_ =
      tabulate<Scalar>(count, count, [&](Index i, Index j) { return i == j ? ritz.values[j] : 0; });
  q().assign(next);
}

template <class Scalar>
Block<Scalar> Bidiagonalization<Scalar>::pulls(const Matrix& coefficients,
                                               GramForm<Scalar>& form) const {
  const Columns w = q().clone();
  Columns found = w.create(coefficients.cols());
  form.to_right_vectors(w);
  found.multiply(form.pair().right(form.context()).apply_metric(w), coefficients);
  return found;
}

template <class Scalar>
Block<Scalar> Bidiagonalization<Scalar>::right_vectors(const Svd<Scalar>& ritz, Index count,
                                                       GramForm<Scalar>& form) const {
  Columns w = right_.create(count);
  w.multiply(v(), columns_of(ritz.right, 0, count));
  form.to_right_vectors(w);
  form.pair().right(form.context()).excluded().remove_from(w);
  return w;
}

/// W is only as orthonormal as the factor of M is true. A Rayleigh-Ritz step in M itself mends
/// that, and takes no product with A.
template <class Scalar>
auto Bidiagonalization<Scalar>::triplets(const Svd<Scalar>& ritz, Index count, double tolerance,
                                         GramForm<Scalar>& form) const
    -> std::pair<Triplets<Scalar>, Columns> {
  const SolveContext::Timer timer(form.context(), &Timings::rayleigh_ritz);
  const Columns w = right_vectors(ritz, count, form), left = left_.create(count);
  const Matrix x = columns_of(ritz.left, 0, count);
  auto right = form.pair().right(form.context());
  const Matrix t = form.pair().metric().factor()
                       ? CholeskyQr<Scalar>::of(finite(inner(w, right.apply_metric(w)))).transform
                       : identity<Scalar>(count);
  double loss = 0;
  for (Index j = 0; j < count; ++j) {
    for (Index i = 0; i <= j; ++i)
      loss = std::max<double>(loss, std::abs(t(i, j) - Scalar(i == j)));
  }
  if (!(loss > tolerance && loss < 1)) {
    left.multiply(u(), x);
    return {{{ritz.values.begin(), ritz.values.begin() + count}, left, w}, pulls(c_ * x, form)};
  }

  const auto real = [](double value) { return static_cast<Real<Scalar>>(value); };
  const auto again =
      graded_svd(tabulate<Scalar>(count, count,
                                  [&](Index i, Index j) { return real(ritz.values[i]) * t(i, j); }),
                 count);
  const Matrix mixing = t * again.right;
  const Columns r = pulls(c_ * x * again.left, form);
  r.multiply(right.apply_metric(w),
             tabulate<Scalar>(count, count,
                              [&](Index i, Index j) {
                                return real(ritz.values[i]) * again.left(i, j) -
                                       mixing(i, j) * real(again.values[j]);
                              }),
             1);
  left.multiply(u(), x * again.left);
  w.multiply_in_place(w, mixing);
  return {{again.values, left, w}, r};
}

GSVDS_INSTANTIATE(class Bidiagonalization);

}  // namespace gsvds::detail
