#include "gsvds/amesos2/tools.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <memory>
#include <optional>
#include <utility>

#include "gsvds/amesos2/gram_pencil.hpp"
#include "gsvds/amesos2/sparse_lu.hpp"
#include "gsvds/detail/support/failure.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail::amesos2 {
namespace {

/// A matrix is `scale` times this one, whose largest entry is 1, so that its Gram matrix neither
/// overflows nor underflows. A complex entry x + iy becomes the block [x, -y; y, x], which acts on
/// a complex vector as it lies in memory.
struct RealForm {
  template <class Scalar>
  explicit RealForm(const CsrMatrix<Scalar>& a) {
    for (const Scalar value : a.values) scale = std::max<double>(scale, std::abs(value));
    if (scale == 0) scale = 1;
    constexpr int parts = is_complex<Scalar> ? 2 : 1;
    matrix.rows = parts * a.rows;
    matrix.cols = parts * a.cols;
    for (Index row = 0; row < matrix.rows; ++row) {
      for (Index k = a.offsets[row / parts]; k < a.offsets[row / parts + 1]; ++k) {
        const double x = std::real(a.values[k]) / scale;
        const double y = std::imag(a.values[k]) / scale;
        for (int part = 0; part < parts; ++part) {
          matrix.columns.push_back(parts * a.columns[k] + part);
          matrix.values.push_back(part == row % parts ? x : part == 0 ? y : -y);
        }
      }
      matrix.offsets.push_back(static_cast<Index>(matrix.values.size()));
    }
  }

  CsrMatrix<double> matrix;
  double scale = 0;
};

/// Y = K^-1 X, by the real form of K.
template <class Scalar>
void solve(SparseLu& lu, const Block<Scalar>& x, const Block<Scalar>& y) {
  y.map_columns(x, [&lu](HostView<const Scalar> from, HostView<Scalar> to, Index /*first*/) {
    using T = Real<Scalar>;
    constexpr Index parts = is_complex<Scalar> ? 2 : 1;
    lu.solve<T>(
        {reinterpret_cast<const T*>(from.data), parts * from.rows, from.cols, parts * from.stride},
        {reinterpret_cast<T*>(to.data), parts * to.rows, to.cols, parts * to.stride});
  });
}

/// Whether a factored Gram matrix, with entries of order 1, is singular but for rounding. Two steps
/// of inverse iteration estimate the norm of its inverse.
bool is_singular(SparseLu& lu, Index order) {
  std::vector<double> x(order);
  for (Index i = 0; i < order; ++i) x[i] = random_real(0, i, 0);
  const HostView<double> view{x.data(), order, 1, order};
  double growth = 1;
  for (int step = 0; step < 2; ++step) {
    for (double& value : x) value /= growth;
    lu.solve<double>(view, view);
    growth = 0;
    for (const double value : x) {
      if (!std::isfinite(value)) return true;
      growth = std::max(growth, std::abs(value));
    }
  }
  return growth * epsilon<double> > 0.1;
}

/// Solves with [-shift I, A; A^H, -shift B^H B] by eliminating the identity block:
///
///     (A^H A - shift^2 B^H B) F_W = shift R_W + A^H R_U,    shift F_U = A F_W - R_U.
template <class Scalar>
class ShiftedFactor {
 public:
  using Columns = Block<Scalar>;

  ShiftedFactor(const ShiftedPencil<Scalar>& pencil, const Options& options, Counts& counts)
      : pencil_(pencil), counts_(counts) {
    // Memory can run out on one process alone, and the others must not go on without it.
    const auto failure = thrown_by([&] {
      const RealForm a(*pencil.a_entries);
      const RealForm b(*pencil.b_entries);
      a_scale_ = a.scale;
      b_scale_ = b.scale;
      gram_.emplace(a.matrix, b.matrix);
      lu_.emplace(gram_->pattern(), options);
    });
    if (anywhere(failure != nullptr)) {
      if (failure) std::rethrow_exception(failure);
      throw Error("another process could not set up Amesos2");
    }
  }

  void apply(double shift, const Columns& r_u, const Columns& r_w, const Columns& f_u,
             const Columns& f_w) {
    if (shift != requested_) factor(shift);
    const auto number = [](double value) { return static_cast<Real<Scalar>>(value); };
    pencil_.a_adjoint(r_u, f_w);
    f_w.add(r_w, number(shift_ / a_scale_), number(1 / a_scale_));
    solve(*lu_, f_w, f_w);
    f_w.scale(number(1 / a_scale_));
    pencil_.a(f_w, f_u);
    f_u.add(r_u, number(-1 / shift_), number(1 / shift_));
  }

 private:
  bool anywhere(bool happened) const {
    return pencil_.domain.storage().maximum(happened ? 1 : 0) != 0;
  }

  /// A shift that is exactly a value, or zero, is moved a little.
  void factor(double shift) {
    const double unit = a_scale_ / b_scale_;
    const double small = std::sqrt(epsilon<Scalar>);
    for (const double nudge : {0.0, small, 16 * small}) {
      shift_ = (shift > 0 ? shift : small * unit) * (1 + nudge);
      ++counts_.factorizations;
      if (!anywhere(!lu_->factor(gram_->values(-std::pow(shift_ / unit, 2))))) {
        requested_ = shift;
        return;
      }
    }
    throw Error(text("Amesos2 cannot factor the pencil near the shift ", shift,
                     ": its factors exceed the memory, or A and B share a null vector"));
  }

  ShiftedPencil<Scalar> pencil_;
  Counts& counts_;
  double a_scale_ = 1;
  double b_scale_ = 1;
  std::optional<GramPencil> gram_;
  std::optional<SparseLu> lu_;
  std::optional<double> requested_;
  double shift_ = 1;
};

}  // namespace

template <class Scalar>
ShiftedSolve<Scalar> Tools<Scalar>::direct(const ShiftedPencil<Scalar>& pencil,
                                           const Options& options, Counts& counts) {
  return [factor = std::make_shared<ShiftedFactor<Scalar>>(pencil, options, counts)](
             double shift, const auto&... blocks) { factor->apply(shift, blocks...); };
}

template <class Scalar>
BlockMap<Scalar> Tools<Scalar>::gram_solve(const CsrMatrix<Scalar>& b, const Options& options) {
  if (options.gram_solver == GramSolver::Auto && !SparseLu::can_run()) return {};
  const RealForm real(b);
  CsrMatrix<double> nothing;
  nothing.cols = real.matrix.cols;
  const GramPencil gram(real.matrix, nothing);
  auto lu = std::make_shared<SparseLu>(gram.pattern(), options);
  if (!lu->factor(gram.values(0)) || is_singular(*lu, real.matrix.cols)) return {};
  const auto shrink = static_cast<Real<Scalar>>(1 / real.scale);
  return [lu = std::move(lu), shrink](const Block<Scalar>& x, const Block<Scalar>& y) {
    y.add(x, shrink, 0);
    solve(*lu, y, y);
    y.scale(shrink);
  };
}

GSVDS_INSTANTIATE(struct Tools);

}  // namespace gsvds::detail::amesos2
