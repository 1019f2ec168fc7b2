#include "gsvds/detail/problem/scaled_operator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
constexpr int largest_exponent = std::numeric_limits<Real<Scalar>>::max_exponent - 4;

/// The power of two that brings `size` near one, or 1 if it is near enough already.
template <class Scalar>
double balancing_scale(double size) {
  if (size == 0 || std::abs(std::ilogb(size)) <= 6) return 1;
  return std::ldexp(
      1.0, std::clamp(-std::ilogb(size), -largest_exponent<Scalar>, largest_exponent<Scalar>));
}

/// Also checks what the kernels rely on.
template <class Scalar>
double largest_entry(const CsrMatrix<Scalar>& a, const char* name) {
  const auto stored = static_cast<Index>(a.values.size());
  if (static_cast<Index>(a.offsets.size()) != a.rows + 1 || a.columns.size() != a.values.size() ||
      a.offsets.front() != 0 || a.offsets.back() != stored ||
      !std::is_sorted(a.offsets.begin(), a.offsets.end())) {
    throw InvalidInput(text("the row offsets of ", name, " do not rise from 0 to its ", stored,
                            " entries over its ", a.rows, " rows"));
  }
  double largest = 0;
  for (Index entry = 0; entry < stored; ++entry) {
    const double real = std::abs(std::real(a.values[entry]));
    const double imag = std::abs(std::imag(a.values[entry]));
    const bool inside = a.columns[entry] >= 0 && a.columns[entry] < a.cols;
    if (!inside || !std::isfinite(real) || !std::isfinite(imag)) {
      const auto row = std::upper_bound(a.offsets.begin(), a.offsets.end(), entry);
      throw InvalidInput(text("the entry of ", name, " in row ", row - a.offsets.begin(),
                              ", column ", Index{a.columns[entry]} + 1, " (counted from 1) ",
                              inside ? "is not finite" : text("is beyond column ", a.cols)));
    }
    largest = std::max({largest, real, imag});
  }
  return largest;
}

template <class Scalar>
Entries<Scalar> scaled_entries(const Entries<Scalar>& a, double scale) {
  if (scale == 1) return a;
  auto copy = std::make_shared<CsrMatrix<Scalar>>(*a);
  for (auto& value : copy->values) value *= static_cast<Real<Scalar>>(scale);
  return copy;
}

template <class Scalar>
Products<Scalar> own_products(const Operand<Scalar>& operand, double scale) {
  const auto scaled = [scale](const BlockMap<Scalar>& map) -> BlockMap<Scalar> {
    return [map, scale](const Block<Scalar>& x, const Block<Scalar>& y) {
      map(x, y);
      if (scale != 1) y.scale(static_cast<Real<Scalar>>(scale));
    };
  };
  Products<Scalar> products{scaled(operand.apply), scaled(operand.apply_adjoint), {}};
  products.apply_gram = gram_of(products.apply, products.apply_adjoint, operand.range);
  return products;
}

template <class Scalar>
BlockMap<Scalar> counted(const BlockMap<Scalar>& map, Index& count, Index products) {
  return [map, &count, products](const Block<Scalar>& x, const Block<Scalar>& y) {
    count += products * x.cols();
    map(x, y);
  };
}

/// From a few steps of Lanczos on the Gram matrix.
template <class Scalar>
double estimate_norm(const ScaledOperator<Scalar>& op, Index steps, SolveContext& context) {
  const auto vectors = op.domain.create(3);
  auto previous = vectors.columns(0, 1), current = vectors.columns(1, 1), next = vectors.from(2);
  current.fill_random(context.next_seed());
  double length = norms(current)[0];
  DenseMatrix<double> tridiagonal(steps, steps);
  for (Index j = 0; j < steps; ++j) {
    current.scale(static_cast<Real<Scalar>>(1 / length));
    op.apply_gram(current, next);
    if (j > 0) {
      tridiagonal(j - 1, j) = length;
      next.add(previous, static_cast<Real<Scalar>>(-length));
    }
    tridiagonal(j, j) = finite(real_dots(current, next))[0];
    next.add(current, static_cast<Real<Scalar>>(-tridiagonal(j, j)));
    length = finite(norms(next))[0];
    if (length <= std::sqrt(epsilon<Scalar>) * tridiagonal(0, 0)) break;
    std::swap(previous, current);
    std::swap(current, next);
  }
  return std::sqrt(std::max(Lapack<double>::eigensystem(tridiagonal).values[0], 0.0));
}

}  // namespace

template <class Scalar>
double magnitude(const Block<Scalar>& x) {
  const auto longest = [&] {
    double length = 0;
    for (const double norm : norms(x)) length = std::isnan(norm) ? norm : std::max(length, norm);
    return length;
  };
  const double step = std::ldexp(1.0, largest_exponent<Scalar> * 3 / 5);
  double length = longest(), scale = 1;
  if (!std::isfinite(length) || length < std::cbrt(std::numeric_limits<Real<Scalar>>::min())) {
    scale = std::isfinite(length) ? step : 1 / step;
    x.scale(static_cast<Real<Scalar>>(scale));
    length = longest();
  }
  if (!std::isfinite(length)) throw NonFinite{};
  return length / scale;
}

template <class Scalar>
ScaledOperator<Scalar> ScaledOperator<Scalar>::of(const Operand<Scalar>& operand, const char* name,
                                                  const Request<Scalar>& request, Index& count,
                                                  SolveContext& context) {
  const auto& options = context.options();
  const auto* toolbox = request.toolbox;
  const bool entries_help =
      options.which == Which::Smallest || options.preconditioner == Preconditioner::Direct;
  const bool iterates =
      options.gram_solver == GramSolver::Iterative ||
      (options.gram_solver == GramSolver::Auto && request.gram_inverse && !entries_help);
  const bool stays_distributed = iterates && operand.domain.storage().processes() > 1;
  const bool may_read = toolbox != nullptr && toolbox->products != nullptr && !stays_distributed;

  ScaledOperator op;
  op.domain = operand.domain;
  op.range = operand.range;
  op.jacobi = operand.jacobi;
  op.count = &count;
  if (operand.is_identity) {
    op.is_identity = true;
    op.apply = op.apply_adjoint = op.apply_gram = [](const auto& x, const auto& y) { y.assign(x); };
    if (may_read && entries_help) {
      op.entries = std::make_shared<CsrMatrix<Scalar>>(identity_matrix<Scalar>(op.domain.rows()));
    }
    op.has_sparse_kernels = op.entries != nullptr;
    return op;
  }

  if (may_read && operand.entries) op.entries = operand.entries();
  if (op.entries) {
    op.scale = balancing_scale<Scalar>(largest_entry(*op.entries, name));
    op.entries = scaled_entries(op.entries, op.scale);
  } else {
    const auto x = op.domain.create(1), y = op.range.create(1);
    x.fill_random(context.next_seed());
    operand.apply(x, y);
    ++count;
    op.scale = balancing_scale<Scalar>(magnitude(y) / norms(x)[0]);
  }
  op.has_sparse_kernels = op.entries && !operand.is_dense;
  const auto products =
      op.has_sparse_kernels ? toolbox->products(op.entries) : own_products(operand, op.scale);
  op.apply = counted(products.apply, count, 1);
  op.apply_adjoint = counted(products.apply_adjoint, count, 1);
  op.apply_gram = counted(products.apply_gram, count, 2);
  op.norm = estimate_norm(op, options.preconditioner == Preconditioner::Auto ? 4 : 30, context);
  return op;
}

#define GSVDS_DEFINE(Scalar) template double magnitude(const Block<Scalar>&);
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)
GSVDS_INSTANTIATE(struct ScaledOperator);

}  // namespace gsvds::detail
