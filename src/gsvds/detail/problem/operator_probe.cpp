#include "gsvds/detail/problem/operator_probe.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/run/error_analysis.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {

/// Another column sees an error of G y in any direction, but only on average. Its own sees one in
/// scale for certain.
template <class Scalar>
void OperatorProbe<Scalar>::check_adjoint(ScaledOperator<Scalar>& op, double tolerance) const {
  const Block<Scalar> z = x.create(x.cols());
  op.apply_adjoint(y, z);
  const auto right = finite(inner(x, z)), left = finite(inner(y, y));
  const auto lengths = norms(x), pulls = finite(norms(z));
  double across = 0, along = 0, pulled = 0;
  op.norm = 0;
  for (Index j = 0; j < x.cols(); ++j) {
    const double square = std::abs(left(j, j));
    if (square == 0) continue;
    // A true adjoint gives at least the second.
    const double pull = std::max(pulls[j], square / lengths[j]);
    op.norm = std::max(op.norm, pull / std::sqrt(square));
    along = std::max(along, std::abs(right(j, j) - left(j, j)) / square);
    for (Index i = 0; i < x.cols(); ++i) {
      if (i == j) continue;
      across += std::pow(std::abs(right(i, j) - left(i, j)) / lengths[i], 2) * x.rows();
      pulled += pull * pull;
    }
  }
  const double mismatch = std::max(along, pulled > 0 ? std::sqrt(across / pulled) : 0);
  if (mismatch > error_analysis::exact_roundings * epsilon<Scalar>) op.noise = nonlinearity(op);
  if (mismatch > std::max(error_analysis::adjoint_mismatch, tolerance)) {
    throw InvalidInput(text("the adjoint of ", op.name, " is wrong: for random x and y, y^H (",
                            op.name, " x) and (", op.name, "^H y)^H x differ by ", mismatch,
                            " of their size. It must apply the conjugate transpose; if the "
                            "products are that inexact, loosen the tolerance"));
  }
}

template <class Scalar>
double OperatorProbe<Scalar>::asymmetry() const {
  const auto products = finite(inner(x, y));
  const double mismatch = std::abs(products(0, 1) - conjugate(products(1, 0)));
  return mismatch == 0 ? 0 : mismatch * std::sqrt(x.rows()) / norms(x)[0] / norms(y)[1];
}

template <class Scalar>
void OperatorProbe<Scalar>::check_hermitian(ScaledOperator<Scalar>& op, double tolerance) const {
  const double mismatch = asymmetry();
  if (mismatch > (op.has_exact_adjoint ? std::sqrt(epsilon<Scalar>)
                                       : std::max(error_analysis::adjoint_mismatch, tolerance))) {
    throw InvalidInput(text(op.name, " is not Hermitian (symmetric, if real): it differs from its ",
                            "adjoint by about ", mismatch, " of its size"));
  }
  if (mismatch <= error_analysis::exact_roundings * epsilon<Scalar>) return;
  if (!op.has_exact_adjoint) {
    op.noise = nonlinearity(op);
    return;
  }
  op.apply = [plain = op.apply, adjoint = op.apply_adjoint,
              work = std::make_shared<Scratch<Scalar>>()](const auto& from, const auto& to) {
    const auto other = work->get(to);
    plain(from, to);
    adjoint(from, other);
    to.add(other, 0.5, 0.5);
  };
  op.has_sparse_kernels = false;
}

/// The relative error of a product, as the image of a combination shows it. An adjoint that is
/// linear but a little off is no such error: no tolerance should be loosened to hide it.
template <class Scalar>
double OperatorProbe<Scalar>::nonlinearity(const ScaledOperator<Scalar>& op) const {
  const auto mixture = random_weights<Scalar>(x.cols(), 1, 0);
  const Block<Scalar> mixed = x.create(1), image = y.create(1);
  mixed.multiply(x, mixture);
  op.apply(mixed, image);
  const double size = finite(norms(image))[0];
  image.multiply(y, -mixture, 1);
  const double share = size > 0 ? norms(image)[0] / size / std::sqrt(2.0) : 0;
  return share > error_analysis::exact_roundings * epsilon<Scalar> ? share : 0;
}

GSVDS_INSTANTIATE(struct OperatorProbe);

}  // namespace gsvds::detail
