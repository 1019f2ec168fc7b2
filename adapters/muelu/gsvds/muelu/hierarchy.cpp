// The one file that includes MueLu's headers.

#include "gsvds/muelu/hierarchy.hpp"

#include <Trilinos_version.h>
#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::muelu {
namespace {

using Local = Matrix::local_ordinal_type;
using Global = Matrix::global_ordinal_type;
using Node = Matrix::node_type;
using Wrapped = Teuchos::RCP<Xpetra::Matrix<double, Local, Global, Node>>;

/// Trilinos 13 and 16 have no helper for this in common.
auto unwrapped(const Wrapped& matrix) {
  using Outer = Xpetra::CrsMatrixWrap<double, Local, Global, Node>;
  using Inner = Xpetra::TpetraCrsMatrix<double, Local, Global, Node>;
  const auto inner = Teuchos::rcp_dynamic_cast<Outer>(matrix, true)->getCrsMatrix();
  return Teuchos::rcp_dynamic_cast<Inner>(inner, true)->getTpetra_CrsMatrix();
}

Teuchos::ParameterList defaults_for(const Problem& problem) {
  // Aggregates do not span ranks, so no level has fewer nodes than there are of those.
  const int coarsest = problem.equations * std::max(64, 2 * problem.matrix->getComm()->getSize());
  constexpr int deepest = 20;  // a line coarsens only threefold at each level
  // Aggregates follow the strong couplings, which a stretched mesh or a jump calls for.
  constexpr double weak_coupling = 0.02;
  Teuchos::ParameterList list;
  list.set("verbosity", "none").set("max levels", deepest).set("coarse: max size", coarsest);
  list.set("number of equations", problem.equations).set("aggregation: drop tol", weak_coupling);
  list.set("transpose: use implicit", true);
  if (!problem.near_null_space.is_null()) {
    list.sublist("user data").set("Nullspace", problem.near_null_space);
  }
  return list;
}

auto build(const Problem& problem, Teuchos::ParameterList list,
           const Teuchos::ParameterList& given) {
  try {
    list.setParameters(given);
    const Teuchos::RCP<Tpetra::Operator<double>> matrix = problem.matrix;
    try {
      auto copy = list;  // MueLu changes it
      return MueLu::CreateTpetraPreconditioner(matrix, copy);
    } catch (const MueLu::Exceptions::RuntimeError&) {
      // Smoothing breaks down, on all ranks, at a level that has no strong coupling left.
      return MueLu::CreateTpetraPreconditioner(matrix, list.set("sa: damping factor", 0.0));
    }
  } catch (const std::logic_error& error) {
    if (given.numParams() == 0) throw;
    throw InvalidInput(text("MueLu rejects its parameters: ", error.what()));
  }
}

}  // namespace

bool only_coarsens(const Teuchos::ParameterList& given) {
  return std::all_of(given.begin(), given.end(), [](const auto& entry) {
    const auto begins = [&](const char* start) { return entry.first.rfind(start, 0) == 0; };
    return begins("aggregation:") || begins("sa:") || begins("filtered matrix:") ||
           begins("tentative:") || begins("number of equations") || begins("user data") ||
           begins("verbosity");
  });
}

Levels coarsen(const Problem& problem, const Teuchos::ParameterList& given) {
  auto list = defaults_for(problem);
  list.set("smoother: pre or post", "none").set("coarse: type", "none");
  const auto hierarchy = build(problem, list, given)->GetHierarchy();
  const auto matrix = [&](int level, const char* name) {
    return unwrapped(hierarchy->GetLevel(level)->Get<Wrapped>(name));
  };
  Levels levels{{problem.matrix}, {}};
  for (int level = 1; level < hierarchy->GetNumLevels(); ++level) {
    // Parts that have shrunk to one node each join no aggregate, and may leave nothing.
    if (matrix(level, "A")->getGlobalNumRows() == 0) break;
    levels.matrices.push_back(matrix(level, "A"));
    levels.prolongators.push_back(matrix(level, "P"));
  }
  return levels;
}

Teuchos::RCP<const Tpetra::Operator<double>> cycle(const Problem& problem,
                                                   const Teuchos::ParameterList& given) {
  auto list = defaults_for(problem);
  // The usual coarse solver is KLU2, and Debian's is wrong on several ranks.
  if (TRILINOS_MAJOR_VERSION < 14 && problem.matrix->getComm()->getSize() > 1 &&
      !given.isParameter("coarse: type")) {
    constexpr int degree = 12;  // to shrink the error tenfold on the spectrum of a few dozen nodes
    constexpr double condition = 60;
    list.set("coarse: type", "CHEBYSHEV")
        .sublist("coarse: params")
        .set("chebyshev: degree", degree);
    list.sublist("coarse: params").set("chebyshev: ratio eigenvalue", condition);
  }
  return build(problem, list, given);
}

}  // namespace gsvds::detail::muelu
