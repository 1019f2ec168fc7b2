#include "gsvds/tpetra/package_preconditioners.hpp"

#include <Teuchos_DefaultSerialComm.hpp>

#include <algorithm>
#include <utility>

#include "gsvds/belos/private_rand.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/host/sparse_kernels.hpp"
#include "gsvds/tpetra/grid_levels.hpp"
#include "gsvds/tpetra/replication.hpp"

#ifdef GSVDS_HAS_IFPACK2
#include "gsvds/ifpack2/preconditioners.hpp"
#endif
#ifdef GSVDS_HAS_MUELU
#include "gsvds/muelu/hierarchy.hpp"
#endif

namespace gsvds::detail::tpetra {
namespace {

using Vectors = Tpetra::MultiVector<double>;

[[maybe_unused]] Teuchos::ParameterList list_of(const std::any& parameters, const char* name) {
  if (!parameters.has_value()) return {};
  const auto* list = std::any_cast<Teuchos::ParameterList>(&parameters);
  if (list == nullptr) throw InvalidInput(text(name, " must be a Teuchos::ParameterList"));
  return *list;
}

/// The packages estimate eigenvalues from rand(), and reseed it.
template <class Work>
auto with_own_rand(const Matrix& matrix, const Work& work) {
  decltype(work()) result;
  belos::with_private_rand(1 + matrix.getComm()->getRank(), [&] { result = work(); });
  return result;
}

/// A column at a time: Ifpack2's Chebyshev smoother cannot take blocks of changing width.
template <class Real>
RowKernel<Real> by_package(const Teuchos::RCP<const Tpetra::Operator<double>>& inverse) {
  const auto from = std::make_shared<Vectors>(inverse->getDomainMap(), 1);
  const auto to = std::make_shared<Vectors>(inverse->getRangeMap(), 1);
  return [=](HostView<const Real> x, HostView<Real> y) {
    for (Index j = 0; j < x.cols; ++j) {
      std::copy_n(x.columns(j, 1).data, x.rows,
                  from->getLocalViewHost(Tpetra::Access::OverwriteAll).data());
      inverse->apply(*from, *to);
      std::copy_n(to->getLocalViewHost(Tpetra::Access::ReadOnly).data(), y.rows,
                  y.columns(j, 1).data);
    }
  };
}

/// What is left of this rank's rows without their halo, as a matrix of its own.
[[maybe_unused]] Teuchos::RCP<Matrix> diagonal_block(const Matrix& matrix) {
  const auto rows = rows_of<double>(matrix);
  LocalRows<double> block;
  auto& kept = block.matrix;
  kept.rows = kept.cols = rows.own_columns;
  for (Index i = 0; i < kept.rows; ++i) {
    for (Index k = rows.matrix.offsets[i]; k < rows.matrix.offsets[i + 1]; ++k) {
      if (rows.matrix.columns[k] >= kept.cols) continue;
      kept.columns.push_back(rows.matrix.columns[k]);
      kept.values.push_back(rows.matrix.values[k]);
    }
    kept.offsets.push_back(static_cast<Index>(kept.values.size()));
  }
  sort_rows(kept);
  const auto alone = consecutive_map(kept.rows, Teuchos::rcp(new Teuchos::SerialComm<int>));
  return matrix_of(std::move(block), alone, alone);
}

[[maybe_unused]] InvalidInput absent(const char* package) {
  return InvalidInput(text("the Gram preconditioner asked for needs ", package,
                           ", which this build lacks; choose auto"));
}

}  // namespace

bool has_package([[maybe_unused]] GramPreconditioner package) {
#ifdef GSVDS_HAS_IFPACK2
  if (package == GramPreconditioner::Ifpack2) return true;
#endif
#ifdef GSVDS_HAS_MUELU
  if (package == GramPreconditioner::MueLu) return true;
#endif
  return false;
}

template <class Real>
RowPreconditioner<Real> Packages<Real>::ifpack2([[maybe_unused]] const Teuchos::RCP<Matrix>& matrix,
                                                [[maybe_unused]] const std::any& parameters,
                                                [[maybe_unused]] bool is_definite) {
#ifdef GSVDS_HAS_IFPACK2
  const auto list = list_of(parameters, "ifpack2_parameters");
  if (list.numParams() > 0 || !is_definite) {
    return {
        by_package<Real>(with_own_rand(*matrix, [&] { return ifpack2::from_list(matrix, list); })),
        {"Ifpack2"}};
  }
  const PreconditionerFacts facts{"Ifpack2", 1.0 * matrix->getGlobalNumEntries(), true};
  const auto block = diagonal_block(*matrix);
  if (block->getGlobalNumRows() == 0) return {[](auto /*x*/, auto /*y*/) {}, facts};
  TriangularFactor<Real> factor;
  factor.r = convert<Real>(ifpack2::incomplete_cholesky(block));
  return {host::SparseFactor<Real>::inverse_gram(std::move(factor)), facts};
#else
  throw absent("Ifpack2");
#endif
}

template <class Real>
RowPreconditioner<Real> Packages<Real>::muelu(
    [[maybe_unused]] const Teuchos::RCP<Matrix>& matrix,
    [[maybe_unused]] const std::any& parameters, [[maybe_unused]] bool is_definite,
    [[maybe_unused]] int equations, [[maybe_unused]] const DenseMatrix<double>& null_vectors) {
#ifdef GSVDS_HAS_MUELU
  const auto list = list_of(parameters, "muelu_parameters");
  muelu::Problem problem{matrix, equations, Teuchos::null};
  if (null_vectors.cols() > 0) {
    problem.near_null_space =
        Teuchos::rcp(new Vectors(matrix->getDomainMap(), null_vectors.cols()));
    const auto local = problem.near_null_space->getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (Index j = 0; j < null_vectors.cols(); ++j) {
      for (Index i = 0; i < null_vectors.rows(); ++i) local(i, j) = null_vectors(i, j);
    }
  }
  // The coarsest level keeps a few rows for each rank. With too many it takes a sparse solver.
  constexpr Index rows_a_rank = 4;
  if (!muelu::only_coarsens(list) ||
      rows_a_rank * matrix->getComm()->getSize() > largest_inverted) {
    return {by_package<Real>(with_own_rand(*matrix, [&] { return muelu::cycle(problem, list); })),
            {"MueLu"}};
  }

  const auto coarsened = with_own_rand(*matrix, [&] { return muelu::coarsen(problem, list); });
  std::vector<host::GridLevel<Real>> levels;
  PreconditionerFacts facts{"MueLu", 0, true};
  for (std::size_t l = 0; l < coarsened.matrices.size(); ++l) {
    const auto* p = l < coarsened.prolongators.size() ? coarsened.prolongators[l].get() : nullptr;
    levels.push_back(GridLevels<Real>::smoothing(*coarsened.matrices[l], p, is_definite));
    facts.entries += 2.0 * levels[l].smoother.steps * levels[l].matrix.rows.values.size() +
                     2.0 * levels[l].prolongator.rows.values.size();
  }
  sum(*matrix->getComm(), &facts.entries, 1);
  return {host::multigrid_cycle(std::move(levels)), facts};
#else
  throw absent("MueLu");
#endif
}

template struct Packages<float>;
template struct Packages<double>;

}  // namespace gsvds::detail::tpetra
