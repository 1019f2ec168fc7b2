#include "gsvds/detail/problem/scaled_operator.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <optional>

#include "gsvds/detail/backend/distributed_tools.hpp"
#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/detail/problem/center_and_ridge.hpp"
#include "gsvds/detail/problem/operator_probe.hpp"
#include "gsvds/detail/problem/scalar_lanczos.hpp"
#include "gsvds/detail/problem/weights.hpp"
#include "gsvds/detail/support/text.hpp"

namespace gsvds::detail {
namespace {

template <class Scalar>
Products<Scalar> own_products(const Operand<Scalar>& operand, double scale) {
  const auto scaled = [scale](const BlockMap<Scalar>& map) -> BlockMap<Scalar> {
    return [map, scale](const Block<Scalar>& x, const Block<Scalar>& y) {
      map(x, y);
      if (scale != 1) y.scale(static_cast<Real<Scalar>>(scale));
    };
  };
  Products<Scalar> products{scaled(operand.apply), scaled(operand.apply_adjoint), {}};
  products.apply_gram = in_turn(products.apply, products.apply_adjoint, operand.range);
  return products;
}

template <class Scalar>
Products<Scalar> local_products(const ScaledOperator<Scalar>& op) {
  const auto rows = op.local_rows();
  const auto kernels = rows->tools->products(rows);
  return {on_local_rows(op.domain, op.range, kernels.apply),
          on_local_rows(op.range, op.domain, kernels.apply_adjoint),
          on_local_rows(op.domain, op.domain, kernels.apply_gram)};
}

/// Reads once, and scales what it read.
template <class Scalar>
RowReader<Scalar> scaled_rows(const RowReader<Scalar>& read, double scale) {
  return [read, scale, kept = std::make_shared<std::optional<SharedRows<Scalar>>>()] {
    if (*kept) return **kept;
    const auto rows = read();
    if (!rows || scale == 1) return kept->emplace(rows);
    const auto copy = std::make_shared<LocalRows<Scalar>>(*rows);
    for (auto& value : copy->matrix.values) value *= static_cast<Real<Scalar>>(scale);
    return kept->emplace(copy);
  };
}

/// Gives the operator its local rows and their scale, if the operand has such.
template <class Scalar>
bool read_local_rows(const Operand<Scalar>& operand, const char* name, ScaledOperator<Scalar>& op,
                     SolveContext& context) {
  auto rows = operand.local_rows ? operand.local_rows() : nullptr;
  if (!rows) return false;
  const double largest = context.maximum(largest_part(*rows));
  if (!std::isfinite(largest)) throw InvalidInput(text("an entry of ", name, " is not finite"));
  op.scale = balancing_scale<Scalar>(largest);
  op.spread_entries = op.domain.storage().processes() * context.maximum(rows->matrix.values.size());
  op.local_rows = [scaled = scaled_rows<Scalar>([&] { return rows; }, op.scale)()] {
    return scaled;
  };
  return true;
}

/// Counts, and keeps the products with A within their budget.
template <class Scalar>
BlockMap<Scalar> metered(const BlockMap<Scalar>& map, Index& count, Index products,
                         SolveContext& context) {
  if (&count != &context.counts().a) return counted(map, count, products);
  return [plain = counted(map, count, products), products, &context](const auto& x, const auto& y) {
    context.require_products(products * x.cols());
    plain(x, y);
  };
}

template <class Scalar>
Products<Scalar> metered(const Products<Scalar>& products, Index& count, SolveContext& context) {
  return {metered(products.apply, count, 1, context),
          metered(products.apply_adjoint, count, 1, context),
          metered(products.apply_gram, count, 2, context)};
}

/// The operator applied to the identity. For one process, whose kernels see whole columns.
template <class Scalar>
DenseEntries<Scalar> read_by_products(const Operand<Scalar>& operand, Index& count,
                                      SolveContext& context) {
  const Index n = operand.domain.rows();
  const auto unit = operand.domain.create(n), image = operand.range.create(n);
  set_unit_vectors(0, unit);
  metered(operand.apply, count, 1, context)(unit, image);
  magnitude(image.clone());  // throws if the operator gave NaN
  const auto copy = std::make_shared<DenseMatrix<Scalar>>(image.rows(), n);
  image.map_columns(image, [&](HostView<const Scalar> x, HostView<Scalar> y, Index first) {
    for (Index j = 0; j < x.cols; ++j) {
      for (Index i = 0; i < x.rows; ++i) (*copy)(i, first + j) = y(i, j) = x(i, j);
    }
  });
  return {view_of(*copy), false, copy};
}

/// Whether the operand's own products are to be kept, although its entries are at hand.
template <class Scalar>
bool beats_toolbox(const Operand<Scalar>& operand, const StoredForm<Scalar>& form,
                   const Toolbox<Scalar>& toolbox) {
  // A caller's own dense product may know more than the entries tell.
  if (operand.is_dense && !operand.dense) return true;
  if (!toolbox.is_for_device) return false;
  // A device's toolbox would copy an array that is there already, and pass blocks that are dealt
  // out through the host.
  const auto is_whole = [](const Block<Scalar>& x) {
    return x.storage().device_columns(x).has_value();
  };
  return (operand.is_dense && form.dense) || !is_whole(operand.domain) || !is_whole(operand.range);
}

/// All but the norm and the weight. A probe for a `rough_norm` takes as few products as will do.
template <class Scalar>
ScaledOperator<Scalar> with_products(const Operand<Scalar>& operand, const Request<Scalar>& request,
                                     bool is_solved_with, Index& count, bool rough_norm,
                                     SolveContext& context) {
  const char* name = operand.name;
  const auto& options = context.options();
  const auto* toolbox = request.toolbox;
  const bool entries_help =
      options.which == Which::Smallest || options.preconditioner == Preconditioner::Direct;
  const bool iterates =
      options.gram_solver == GramSolver::Iterative ||
      (options.gram_solver == GramSolver::Auto && names_preconditioner(request) && !entries_help);
  const auto is_factored_by_rows = [&] {
    return options.gram_solver == GramSolver::Mumps &&
           (operand.is_identity || (operand.local_rows && operand.local_rows()));
  };
  const bool stays_distributed =
      operand.domain.storage().processes() > 1 && (iterates || is_factored_by_rows());
  const bool may_read = toolbox != nullptr && toolbox->products != nullptr && !stays_distributed;

  ScaledOperator<Scalar> op;
  if (operand.is_identity) op = ScaledOperator<Scalar>::identity(operand.domain);
  op.name = name;
  op.domain = operand.domain;
  op.range = operand.range;
  op.jacobi = operand.jacobi;
  op.count = &count;
  if (operand.is_identity) {
    if (may_read && (entries_help || operand.ridge > 0)) {
      op.entries = std::make_shared<CsrMatrix<Scalar>>(identity_matrix<Scalar>(op.domain.rows()));
    }
    op.has_sparse_kernels = op.entries != nullptr;
    return op;
  }

  const bool needs_sparse = options.preconditioner == Preconditioner::Direct ||
                            options.gram_solver != GramSolver::Auto ||
                            options.gram_preconditioner == GramPreconditioner::Jacobi ||
                            (may_read && !toolbox->has_dense_kernels());
  if (may_read) {
    static_cast<StoredForm<Scalar>&>(op) = StoredForm<Scalar>::of(operand, name, needs_sparse);
  }
  if (may_read && !op.is_stored() && is_solved_with && !iterates &&
      !names_preconditioner(request) && op.domain.storage().processes() == 1 &&
      is_worth_reading(operand, options)) {
    Operand<Scalar> read = operand;
    read.dense = read_by_products(operand, count, context);
    static_cast<StoredForm<Scalar>&>(op) = StoredForm<Scalar>::of(read, name, needs_sparse);
  }
  const bool entries_are_centered = operand.is_centered && center_full_columns(op, needs_sparse);
  if (may_read && !toolbox->has_dense_kernels()) op.dense = {};
  const bool is_spread = !op.is_stored() && read_local_rows(operand, name, op, context);
  if (op.is_stored() && operand.local_rows && !op.is_shifted)
    op.local_rows = scaled_rows(operand.local_rows, op.scale);
  const bool is_applied = !op.is_stored() && !is_spread;
  OperatorProbe<Scalar> probe;
  if (is_applied || operand.is_hermitian) {
    const Index columns = rough_norm || operand.is_hermitian ? 2 : 4;
    probe = {op.domain.create(columns), op.range.create(columns)};
    probe.x.fill_random(context.next_seed());
  }
  if (is_applied) {
    metered(operand.apply, count, 1, context)(probe.x, probe.y);
    op.scale = balancing_scale<Scalar>(magnitude(probe.y.clone()) / norms(probe.x)[0]);
    probe.y.scale(static_cast<Real<Scalar>>(op.scale));
    op.has_exact_adjoint = operand.is_matrix;
  }

  const bool keeps_own = !op.is_stored() || beats_toolbox(operand, op, *toolbox);
  op.has_sparse_kernels = !keeps_own && !op.dense;
  const auto products = is_spread   ? local_products(op)
                        : keeps_own ? own_products(operand, op.scale)
                        : op.dense  ? toolbox->dense_products(op.dense)
                                    : toolbox->products(op.entries);
  static_cast<Products<Scalar>&>(op) = metered(products, count, context);
  if (operand.is_hermitian) {
    if (!is_applied) op.apply(probe.x, probe.y);
    probe.check_hermitian(op, tolerance_of(request));
  } else if (is_applied) {
    probe.check_adjoint(op, tolerance_of(request));
    op.has_rough_norm = rough_norm;
  }
  if (!operand.is_centered || (entries_are_centered && !keeps_own)) return op;
  return centered(std::move(op), entries_are_centered, tolerance_of(request), context);
}

}  // namespace

template <class Scalar>
double magnitude(const Block<Scalar>& x) {
  const auto longest = [&] {
    double length = 0;
    for (const double norm : norms(x)) length = std::isnan(norm) ? norm : std::max(length, norm);
    return length;
  };
  const double step =
      std::ldexp(1.0, (std::numeric_limits<Real<Scalar>>::max_exponent - 4) * 3 / 5);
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
ScaledOperator<Scalar> ScaledOperator<Scalar>::of(const Request<Scalar>& request, Side side,
                                                  SolveContext& context) {
  const Operand<Scalar>& operand = side == Side::A ? request.a : request.b;
  const auto& options = context.options();
  Counts& counts = context.counts();
  const bool is_solved_with = side == (options.which == Which::Largest ? Side::B : Side::A);
  const bool is_auto = options.preconditioner == Preconditioner::Auto;
  const bool rough_will_do = is_auto && side == Side::A && reaches_the_top(options);
  auto op = with_products(operand, request, is_solved_with, side == Side::A ? counts.a : counts.b,
                          rough_will_do, context);
  if (operand.ridge > 0) op = with_ridge(op, operand.ridge);
  if (operand.norm > 0) {
    op.norm = operand.norm * op.scale;
  } else if (operand.weight && is_unit_matrix(op, context)) {
    op.is_identity = true;
  } else if (!op.is_identity && !op.has_rough_norm) {
    const bool is_sparing = rough_will_do && options.max_products > 0;
    const Index steps = is_sparing ? 2
                        : is_auto  ? tuning::steps_for_norm
                                   : tuning::steps_for_shifts;
    const auto start = op.domain.create(1);
    start.fill_random(context.next_seed());
    op.has_rough_norm = is_sparing;
    op.norm = estimate_norm(op.apply_gram, start, steps, context);
  }
  if (!operand.weight) return op;

  auto weight = with_products(*operand.weight, request, is_solved_with,
                              side == Side::A ? counts.left_weight : counts.b, true, context);
  examine_weight(weight, !(is_solved_with && op.is_identity), request.toolbox, context);
  return weighted(std::move(op), std::move(weight));
}

template <class Scalar>  // NOLINTNEXTLINE(misc-no-recursion): the parts have no weights
ScaledOperator<Scalar> ScaledOperator<Scalar>::on_own_rows(SolveContext& context) const {
  if (weight) return weighted(unweighted->on_own_rows(context), weight->on_own_rows(context));
  ScaledOperator op = *this;
  if (has_sparse_kernels && domain.storage().processes() > 1 && local_rows()) {
    static_cast<Products<Scalar>&>(op) = metered(local_products(op), *count, context);
  }
  return op;
}

GSVDS_INSTANTIATE_FUNCTION(magnitude);
GSVDS_INSTANTIATE(struct ScaledOperator);

}  // namespace gsvds::detail
