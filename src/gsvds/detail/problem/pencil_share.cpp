#include "gsvds/detail/problem/pencil_share.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <new>
#include <utility>

#include "gsvds/detail/backend/numbering.hpp"
#include "gsvds/detail/backend/sparse_algebra.hpp"
#include "gsvds/detail/problem/pair.hpp"

namespace gsvds::detail {
namespace {

/// For each entry of the pencil: our two parts, their sum, and the solver's copies.
constexpr double bytes_a_pencil_entry = 80;
/// The vectors need room too.
constexpr double share_of_memory = 0.75;

template <class Scalar>
using TermOf = PencilTerm<Scalar, Wide<Scalar>>;

template <class Scalar>
const ScaledOperator<Scalar>& without_weight(const ScaledOperator<Scalar>& op) {
  return op.weight ? *op.unweighted : op;
}

/// A^H N A, or N for a null A. Nothing if it is too full.
template <class Scalar>
std::optional<TermOf<Scalar>> weighted_term(const Entries<Scalar>& a,
                                            const CsrMatrix<Scalar>& weight, double most_entries) {
  std::optional gram = hermitian_part(convert<Wide<Scalar>>(weight));
  if (a) {
    const auto precise = convert<Wide<Scalar>>(*a);
    gram = sparse_product(*gram, precise, most_entries);
    if (gram) gram = sparse_product(adjoint(precise), *gram, most_entries);
  }
  return gram ? std::optional(TermOf<Scalar>(std::move(*gram))) : std::nullopt;
}

/// A dense matrix with many rows is squared by BLAS.
template <class Scalar>
std::optional<TermOf<Scalar>> whole_term(const ScaledOperator<Scalar>& op, bool is_unsquared,
                                         double most_entries) {
  using Precise = Wide<Scalar>;
  using Term = TermOf<Scalar>;
  const Index n = op.domain.rows();
  if (op.weight) {
    return weighted_term(op.is_weight() ? nullptr : sparse_entries(*op.unweighted),
                         *sparse_entries(*op.weight), most_entries);
  }
  if (!op.dense || is_unsquared || Term::has_small_border(op.range.rows(), n)) {
    return Term(sparse_entries(op), is_unsquared);
  }
  const auto& stored = op.dense.stored;
  const auto precise = tabulate<Precise>(stored.rows, stored.cols, stored);
  DenseMatrix<Precise> gram(n, n);
  Lapack<Precise>::herk(view_of(precise), view_of(gram),
                        op.dense.is_adjoint ? Form::Plain : Form::Adjoint);
  return Term(*to_sparse(DenseEntries<Precise>{view_of(gram), false, nullptr}));
}

/// One process's rows of an operator and of its weight. Either is null for the identity.
template <class Scalar>
struct LocalTerm {
  SharedRows<Scalar> matrix;
  SharedRows<Scalar> weight;

  /// The rows of the weight call for some rows of the matrix that others have. False if those are
  /// so long that their squares would not fit.
  bool read(const ScaledOperator<Scalar>& op, double most_entries) {
    if (!without_weight(op).is_identity) matrix = without_weight(op).local_rows();
    if (op.weight) weight = op.weight->local_rows();
    if (!matrix || !weight) return true;
    Numbering rows(matrix->row_ids);
    introduce(*weight, rows);
    auto more = matrix->tools->with_rows(*matrix, rows.ids(), std::sqrt(most_entries));
    if (more) matrix = std::make_shared<LocalRows<Scalar>>(std::move(*more));
    return more.has_value();
  }

  void introduce_to(Numbering& columns) const {
    if (matrix) columns.places_of(matrix->column_ids);
    if (!matrix && weight) introduce(*weight, columns);
  }

  /// `columns` has met all of them, and its first `own` are this process's.
  std::optional<TermOf<Scalar>> term(Numbering& columns, Index own, bool is_unsquared,
                                     double most_entries) const {
    if (weight && !matrix) {
      return weighted_term<Scalar>(nullptr, square(*weight, columns), most_entries);
    }
    const auto a = std::make_shared<CsrMatrix<Scalar>>(matrix ? renumbered(*matrix, columns)
                                                              : identity_matrix<Scalar>(own));
    a->cols = columns.size();
    if (!weight) return TermOf<Scalar>(a, is_unsquared);
    Numbering rows(matrix->row_ids);
    return weighted_term<Scalar>(a, square(*weight, rows), most_entries);
  }

  static void introduce(const LocalRows<Scalar>& m, Numbering& numbering) {
    numbering.places_of(m.row_ids);
    numbering.places_of(m.column_ids);
  }

  static CsrMatrix<Scalar> renumbered(const LocalRows<Scalar>& m, Numbering& columns) {
    const auto places = columns.places_of(m.column_ids);
    auto copy = m.matrix;
    for (auto& column : copy.columns) column = places[column];
    copy.cols = columns.size();
    return copy;
  }

  /// With rows and columns numbered alike. The rows that others have are empty.
  static CsrMatrix<Scalar> square(const LocalRows<Scalar>& m, Numbering& numbering) {
    const auto places = numbering.places_of(m.row_ids);
    auto flipped = transpose(renumbered(m, numbering));
    for (auto& row : flipped.columns) row = places[row];
    flipped.cols = numbering.size();
    return transpose(flipped);
  }
};

}  // namespace

template <class Scalar>
bool PencilShare<Scalar>::can_hold(const Operator& op, Holding holding) {
  const auto has_entries = [&](const Operator& part) {
    return holding == Holding::Whole ? part.is_stored() : part.local_rows() != nullptr;
  };
  const Operator& plain = without_weight(op);
  return (plain.is_identity || has_entries(plain)) && (!op.weight || has_entries(*op.weight));
}

template <class Scalar>
auto PencilShare<Scalar>::of(const Operator* a, const Operator& b, Unsquared unsquared,
                             Holding holding, SolveContext& context) -> std::optional<PencilShare> {
  PencilShare share;
  share.memory_ = share_of_memory * context.memory();
  constexpr double most_indices = std::numeric_limits<std::int32_t>::max() / 4.0;
  const double copies = is_complex<Scalar> ? 3 : 1;
  const double most = std::min(share.memory_ / bytes_a_pencil_entry / copies, most_indices);

  share.domain_ = b.domain;
  if (a != nullptr) share.range_ = a->range;
  Index n = share.own_columns_ = b.domain.rows();
  LocalTerm<Scalar> local_a, local_b;
  std::optional<Numbering> columns;
  if (holding == Holding::Spread) {
    if ((a != nullptr && !local_a.read(*a, most)) || !local_b.read(b, most)) return std::nullopt;
    const Operator& leader = a != nullptr && b.is_identity ? a->source() : b.source();
    const auto rows = leader.local_rows();
    share.domain_ = leader.domain;
    share.own_columns_ = rows->own_columns;
    columns.emplace(rows->column_ids);
    local_a.introduce_to(*columns);
    local_b.introduce_to(*columns);
    n = columns->size();
    share.shared_ = rows->tools->shared_columns(
        {{}, rows->own_columns, {}, columns->ids(), rows->communicator});
  }

  const auto term = [&](const Operator* op, const LocalTerm<Scalar>& local, bool is_unsquared) {
    if (op == nullptr) {
      return std::optional(TermOf<Scalar>({n, n, std::vector<Index>(n + 1), {}, {}}));
    }
    return columns ? local.term(*columns, share.own_columns_, is_unsquared, most)
                   : whole_term(*op, is_unsquared, most);
  };
  std::optional<PencilParts<Precise>> parts;
  try {
    auto of_a = term(a, local_a, unsquared.a), of_b = term(&b, local_b, unsquared.b);
    if (of_a && of_b) {
      parts = PencilParts<Precise>::template of<Scalar>({std::move(*of_a), std::move(*of_b)}, n,
                                                        false, most);
    }
  } catch (const std::bad_alloc&) {
    parts.reset();  // the other processes must hear of it
  }
  if (context.maximum(parts ? 0 : 1) > 0) return std::nullopt;
  share.parts_ = std::move(*parts);
  for (auto& squares : share.parts_.squares) {
    if (share.shared_) share.shared_->sum_on_owners(squares);
    squares.resize(share.own_columns_);
  }
  return share;
}

template <class Scalar>
std::unique_ptr<HermitianSolver<Scalar>> PencilShare<Scalar>::solver(const Toolbox<Scalar>* toolbox,
                                                                     SolveContext& context) const {
  if (shared_) return shared_->hermitian_solver(upper());
  if (toolbox == nullptr || toolbox->hermitian_solver == nullptr) return nullptr;
  auto made = toolbox->hermitian_solver(upper());
  if (context.maximum(made ? 0 : 1) > 0) return nullptr;
  return made;
}

/// On whole columns, or else on this process's rows of all columns. The kernel may leave Y alone.
template <class Scalar>
void PencilShare<Scalar>::in_place(const Columns& x, const Columns& like,
                                   const ColumnKernel<Scalar>& kernel) const {
  if (!shared_) return x.map_columns(x, kernel);
  on_local_rows<Scalar>(like, like, [&](HostView<const Scalar> from, HostView<Scalar> to) {
    for (Index j = 0; j < to.cols && to.data != from.data; ++j) {
      for (Index i = 0; i < to.rows; ++i) to(i, j) = from(i, j);
    }
    kernel(from, to, 0);
  })(x, x);
}

/// A kernel sees one block at a time, so the process that is dealt a column holds it meanwhile.
template <class Scalar>
void PencilShare<Scalar>::solve(HermitianSolver<Scalar>& solver, const Columns& u,
                                const Columns& w) const {
  const Index border = parts_.columns;
  std::map<Index, std::vector<Precise>> held;
  in_place(u, range_, [&](HostView<const Scalar> x, HostView<Scalar> /*y*/, Index first) {
    for (Index j = 0; j < x.cols; ++j) {
      auto& column = held[first + j];
      column.resize(x.rows);
      for (Index i = 0; i < x.rows; ++i) column[i] = x(i, j);
    }
  });
  in_place(w, domain_, [&](HostView<const Scalar> x, HostView<Scalar> y, Index first) {
    DenseMatrix<Precise> z(parts_.of_a.rows, x.cols);
    for (Index j = 0; j < x.cols; ++j) {
      const auto& column = held[first + j];
      for (Index i = 0; i < x.rows; ++i) z(i, j) = x(i, j);
      for (std::size_t i = 0; i < column.size(); ++i) z(border + i, j) = column[i];
    }
    solver.solve(view_of(z));
    for (Index j = 0; j < x.cols; ++j) {
      auto& column = held[first + j];
      for (Index i = 0; i < x.rows; ++i) y(i, j) = Scalar(z(i, j));
      for (std::size_t i = 0; i < column.size(); ++i) column[i] = z(border + i, j);
    }
  });
  in_place(u, range_, [&](HostView<const Scalar> /*x*/, HostView<Scalar> y, Index first) {
    for (Index j = 0; j < y.cols; ++j) {
      const auto& column = held.at(first + j);
      for (Index i = 0; i < y.rows; ++i) y(i, j) = Scalar(column[i]);
    }
  });
}

template <class Scalar>
void PencilShare<Scalar>::scale_rows(const Columns& x, const std::vector<double>& factors) const {
  in_place(x, domain_, [&](HostView<const Scalar> from, HostView<Scalar> to, Index /*first*/) {
    for (Index j = 0; j < to.cols; ++j) {
      for (Index i = 0; i < to.rows; ++i)
        to(i, j) = from(i, j) * static_cast<Real<Scalar>>(factors[i]);
    }
  });
}

template <class Scalar>
std::vector<double> PencilShare<Scalar>::own_entries(const Columns& vector) const {
  std::vector<double> own;
  if (!shared_) {
    for (const Scalar entry : entries_everywhere(vector)) own.push_back(std::real(entry));
    return own;
  }
  in_place(vector, domain_, [&](HostView<const Scalar> x, HostView<Scalar> /*y*/, Index /*first*/) {
    for (Index i = 0; i < x.rows; ++i) own.push_back(std::real(x(i, 0)));
  });
  return own;
}

GSVDS_INSTANTIATE(class PencilShare);

}  // namespace gsvds::detail
