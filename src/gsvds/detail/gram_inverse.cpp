#include "gsvds/detail/gram_inverse.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

/// A solve with a factor this many times the size of B costs about as much as a quick iterative
/// one, and the factor has to be computed first.
constexpr double heavy_fill = 150;
/// For each entry of the factor: the library's copy, ours, and their workspace.
constexpr double copies_of_factor = 4;

template <class Scalar>
BlockMap<Scalar> jacobi(const CsrMatrix<Scalar>& b) {
  std::vector<Real<Scalar>> inverse(b.cols);
  for (std::size_t entry = 0; entry < b.values.size(); ++entry) {
    inverse[b.columns[entry]] += std::norm(b.values[entry]);
  }
  for (auto& value : inverse) value = value > 0 ? 1 / value : 1;
  return [inverse](const Block<Scalar>& x, const Block<Scalar>& y) {
    y.map_columns(x, [&](HostView<const Scalar> from, HostView<Scalar> to, Index /*first*/) {
      for (Index j = 0; j < to.cols; ++j) {
        for (Index i = 0; i < to.rows; ++i) to(i, j) = from(i, j) * inverse[i];
      }
    });
  };
}

/// B less the few long rows that fill B^H B, if it has such.
template <class Scalar>
std::optional<CsrMatrix<Scalar>> without_long_rows(const CsrMatrix<Scalar>& b) {
  CsrMatrix<Scalar> rest{0, b.cols, {0}, {}, {}};
  for (Index i = 0; i < b.rows; ++i) {
    const Index first = b.offsets[i], end = b.offsets[i + 1];
    if (end - first > 4 * std::sqrt(b.cols)) continue;
    rest.columns.insert(rest.columns.end(), b.columns.begin() + first, b.columns.begin() + end);
    rest.values.insert(rest.values.end(), b.values.begin() + first, b.values.begin() + end);
    rest.offsets.push_back(rest.values.size());
    ++rest.rows;
  }
  if (rest.rows == b.rows || b.rows - rest.rows > IterativeInverse<Scalar>::quick_steps / 2)
    return std::nullopt;
  return rest;
}

/// An upper bound on the entries of B^H B.
template <class Scalar>
double gram_entries(const CsrMatrix<Scalar>& b) {
  double sum = 0;
  for (Index i = 0; i < b.rows; ++i) sum += std::pow(b.offsets[i + 1] - b.offsets[i], 2);
  return std::min(sum, std::pow(b.cols, 2));
}

}  // namespace

template <class Scalar>
GramInverse<Scalar>::GramInverse(const ScaledOperator<Scalar>& b, const Columns& null_space,
                                 const Request<Scalar>& request, Journal& journal)
    : toolbox_(request.toolbox), journal_(journal) {
  if (b.is_identity) return;
  const auto choice = journal.options().gram_solver;
  const bool automatic = choice == GramSolver::Auto && !request.gram_inverse;
  const bool has_cholmod = b.entries && toolbox_->factor != nullptr;
  const bool has_amesos2 = b.entries && toolbox_->amesos2_gram_solve != nullptr;
  if ((choice == GramSolver::Cholmod && !has_cholmod) ||
      (choice == GramSolver::Amesos2 && !has_amesos2)) {
    throw InvalidInput(b.entries ? "this build lacks the Gram solver asked for; choose auto"
                                 : "the Gram solver asked for needs the entries of B; choose auto");
  }
  const double room =
      b.entries ? journal.memory() / copies_of_factor / (sizeof(Scalar) + sizeof(Index)) : 0;

  const bool may_factor = has_cholmod && (automatic || choice == GramSolver::Cholmod);
  const double light =
      may_factor && automatic
          ? std::min(room, heavy_fill * (b.entries->values.size() + b.domain.rows()))
          : room;
  if (may_factor && try_factor(b, light)) return;

  const bool full_rank_possible = null_space.empty() && b.range.rows() >= b.domain.rows();
  if (has_amesos2 && (choice == GramSolver::Amesos2 || (automatic && !has_cholmod)) &&
      full_rank_possible && heavy_fill * gram_entries(*b.entries) < 10 * room) {
    solves_.inverse_gram = toolbox_->amesos2_gram_solve(*b.entries, journal.options());
    ++journal.counts().factorizations;
    name_ = "Amesos2";
    if (solves_.inverse_gram) return;
  }

  BlockMap<Scalar> preconditioner = request.gram_inverse;
  // With a factor of the other rows, conjugate gradients take about one step for each long one.
  if (const auto rest = may_factor ? without_long_rows(*b.entries) : std::nullopt) {
    if (const auto factor = agreed_factor(*rest, light)) {
      preconditioner = toolbox_->solves(factor).inverse_gram;
    }
  }
  // By way of the entries, a distributed block would have to be transposed at each step.
  const bool entries_serve = b.entries && (!b.jacobi || b.domain.storage().processes() == 1);
  if (!preconditioner && entries_serve) preconditioner = jacobi(*b.entries);
  if (!preconditioner && b.jacobi) preconditioner = b.jacobi(b.scale);
  iterative_.emplace(b, null_space, preconditioner, journal);
  if (!is_accurate() && may_factor && light < room) try_factor(b, room);
}

template <class Scalar>
SharedFactor<Scalar> GramInverse<Scalar>::agreed_factor(const CsrMatrix<Scalar>& b,
                                                        double max_entries) {
  auto factor = toolbox_->factor(b, max_entries);
  if (journal_.maximum(factor ? 0 : 1) > 0) return nullptr;
  ++journal_.counts().factorizations;
  return factor;
}

template <class Scalar>
bool GramInverse<Scalar>::try_factor(const ScaledOperator<Scalar>& b, double max_entries) {
  auto factor = agreed_factor(*b.entries, max_entries);
  if (!factor) return false;
  factor_ = std::move(factor);
  solves_ = toolbox_->solves(factor_);
  iterative_.reset();
  name_ = factor_->name;
  return true;
}

template <class Scalar>
void GramInverse<Scalar>::apply(const Columns& x, const Columns& y) {
  if (!iterative_ && !solves_.inverse_gram) return y.assign(x);
  journal_.counts().gram_solves += x.cols();
  if (iterative_) {
    iterative_->apply(x, y);
  } else {
    solves_.inverse_gram(x, y);
  }
}

template <class Scalar>
bool GramInverse<Scalar>::apply_thoroughly(const Columns& x, const Columns& y) {
  if (iterative_) {
    journal_.counts().gram_solves += x.cols();
    return iterative_->apply_thoroughly(x, y);
  }
  apply(x, y);
  return true;
}

GSVDS_INSTANTIATE(class GramInverse);

}  // namespace gsvds::detail
