#include "gsvds/amesos2/sparse_lu.hpp"

#include <Trilinos_version.h>
#include <Amesos2.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_CrsMatrix.hpp>

#include <algorithm>
#include <any>
#include <mutex>
#include <string>
#include <utility>

#include "gsvds/amesos2/checked_solve.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::amesos2 {
namespace {

using Graph = Tpetra::CrsGraph<>;
using Matrix = Tpetra::CrsMatrix<double>;
using Vectors = Tpetra::MultiVector<double>;

/// Amesos2, Tpetra and Kokkos keep global state without locks, so threads take turns in them.
std::mutex trilinos_turn;

bool is_unsafe([[maybe_unused]] const std::string& name) {
  return TRILINOS_MAJOR_VERSION < 14 && Amesos2::tolower(name).find("tacho") != std::string::npos;
}

void check_solver(const std::string& name) {
  if (Amesos2::query(name) && !is_unsafe(name)) return;
  std::string usable;
  for (const char* known : {"KLU2", "Basker", "ShyLUBasker", "SuperLU", "SuperLU_DIST", "Umfpack",
                            "MUMPS", "PARDISO_MKL", "STRUMPACK", "LAPACK", "Cholmod", "Tacho"}) {
    if (Amesos2::query(known) && !is_unsafe(known)) usable += text(' ', known);
  }
  throw InvalidInput(text("the Amesos2 solver \"", name, "\" ",
                          Amesos2::query(name) ? "crashes" : "is not",
                          " in this build of Trilinos; usable are:", usable));
}

/// These describe the system to solve, which is ours, and KLU2 errs with IsContiguous = false.
void drop_descriptions(Teuchos::ParameterList& list) {
  for (const char* name : {"IsContiguous", "Trans", "Transpose"}) list.remove(name, false);
  for (const auto& entry : list) {
    if (entry.second.isList()) drop_descriptions(list.sublist(entry.first));
  }
}

Teuchos::RCP<Teuchos::ParameterList> parameters_of(const Options& options) {
  auto list = Teuchos::parameterList("Amesos2");
  if (!options.amesos2_parameters.has_value()) return list;
  const auto* given = std::any_cast<Teuchos::ParameterList>(&options.amesos2_parameters);
  if (given == nullptr) throw InvalidInput("amesos2_parameters must be a Teuchos::ParameterList");
  list->setParameters(*given);
  drop_descriptions(*list);
  return list;
}

Teuchos::RCP<const Graph> graph_of(const CsrMatrix<double>& pattern) {
  const auto map =
      Teuchos::rcp(new Tpetra::Map<>(pattern.rows, 0, Teuchos::rcp(new Teuchos::SerialComm<int>)));
  Teuchos::ArrayRCP<std::size_t> offsets(pattern.offsets.size());
  Teuchos::ArrayRCP<Graph::local_ordinal_type> columns(pattern.columns.size());
  std::copy(pattern.offsets.begin(), pattern.offsets.end(), offsets.begin());
  std::copy(pattern.columns.begin(), pattern.columns.end(), columns.begin());
  auto graph = Teuchos::rcp(new Graph(map, map, offsets, columns));
  graph->fillComplete(map, map);
  return graph;
}

}  // namespace

struct SparseLu::State {
  Teuchos::RCP<const Matrix> matrix() const {
    const auto& values = entries.values;
    const Matrix::local_matrix_device_type::values_type copy("gsvds values", values.size());
    Kokkos::deep_copy(copy,
                      Kokkos::View<const double*, Kokkos::HostSpace>(values.data(), values.size()));
    auto filled = Teuchos::rcp(new Matrix(graph, copy));
    if (!filled->isFillComplete()) filled->fillComplete();
    return filled;
  }

  DenseMatrix<double> solve(const DenseMatrix<double>& b) const {
    const std::lock_guard lock(trilinos_turn);
    Vectors right(graph->getRowMap(), b.cols(), false), solution(graph->getRowMap(), b.cols());
    {
      const auto values = right.getLocalViewHost(Tpetra::Access::OverwriteAll);
      for (Index j = 0; j < b.cols(); ++j) std::copy_n(&b(0, j), b.rows(), &values(0, j));
    }
    solver->solve(&solution, &right);
    const auto values = solution.getLocalViewHost(Tpetra::Access::ReadOnly);
    DenseMatrix<double> x(b.rows(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) std::copy_n(&values(0, j), b.rows(), &x(0, j));
    return x;
  }

  CsrMatrix<double> entries;  ///< to check solutions by; Amesos2 may change its copy
  Teuchos::RCP<const Graph> graph;
  Teuchos::RCP<Amesos2::Solver<Matrix, Vectors>> solver;
};

bool SparseLu::can_run() {
  return Kokkos::is_initialized();
}

SparseLu::SparseLu(const CsrMatrix<double>& pattern, const Options& options) {
  const std::lock_guard lock(trilinos_turn);
  check_solver(options.direct_solver);
  if (!can_run()) {  // Tpetra would initialize it behind the caller's back
    throw InvalidInput("Amesos2 needs Kokkos: call Kokkos::initialize before solving");
  }
  auto state = std::make_unique<State>();  // after an error, ends before the lock does
  state->entries = pattern;
  state->graph = graph_of(pattern);
  state->solver = Amesos2::create<Matrix, Vectors>(options.direct_solver, state->matrix());
  try {
    state->solver->setParameters(parameters_of(options));
  } catch (const std::logic_error& error) {
    throw InvalidInput(text("Amesos2 rejects its parameters: ", error.what()));
  }
  state_ = std::move(state);
}

SparseLu::~SparseLu() {
  const std::lock_guard lock(trilinos_turn);
  state_.reset();
}

bool SparseLu::factor(std::vector<double> values) {
  const std::lock_guard lock(trilinos_turn);
  state_->entries.values = std::move(values);
  auto& solver = *state_->solver;
  const bool is_analysed = solver.getStatus().symbolicFactorizationDone();
  solver.setA(state_->matrix(), is_analysed ? Amesos2::SYMBFACT : Amesos2::CLEAN);
  try {
    if (!is_analysed) solver.symbolicFactorization();
    solver.numericFactorization();
  } catch (const std::runtime_error&) {
    return false;
  }
  return true;
}

template <class T>
void SparseLu::solve(HostView<const T> x, HostView<T> y) {
  constexpr Index group = 8;  // bounds the copies that Amesos2 makes
  for (Index first = 0; first < y.cols; first += group) {
    const Index count = std::min(group, y.cols - first);
    DenseMatrix<double> right(state_->entries.rows, count);
    for (Index j = 0; j < count; ++j) std::copy_n(&x(0, first + j), x.rows, &right(0, j));
    const auto solution =
        checked_solve(state_->entries, right, [&](const auto& b) { return state_->solve(b); });
    for (Index j = 0; j < count; ++j) std::copy_n(&solution(0, j), y.rows, &y(0, first + j));
  }
}

template void SparseLu::solve(HostView<const float>, HostView<float>);
template void SparseLu::solve(HostView<const double>, HostView<double>);

}  // namespace gsvds::detail::amesos2
