// A peer of `scripts/bench distributed`: Anasazi on the pencil (A^T A, B^T B), put together from
// Tpetra, Belos and a preconditioner as a Trilinos code would do it. With the setting "Modes", it
// finds the smallest eigenvalues of the pencil (A, B) itself, and preconditions A.
// Usage: gsvds_anasazi_peer SETTINGS.xml OUTPUT_FOLDER A [B]
// Each rank leaves a file of doubles: the seconds, the products, and its rows of each vector.

#include <sys/time.h>

#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockDavidsonSolMgr.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziGeneralizedDavidsonSolMgr.hpp>
#include <AnasaziLOBPCGSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>
#include <Tpetra_Core.hpp>

#include <chrono>
#include <fstream>
#include <iostream>

#include "operators.hpp"

namespace peer {
namespace {

using Problem = Anasazi::BasicEigenproblem<double, Vectors, Operator>;

/// The alarm signal ends the process.
void end_after(double seconds) {
  const auto microseconds = static_cast<long>(1e6 * seconds);
  const itimerval timer{{}, {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

template <template <class, class, class> class Manager>
Anasazi::ReturnType run(const RCP<Problem>& problem, ParameterList& list) {
  return Manager<double, Vectors, Operator>(problem, list).solve();
}

Anasazi::ReturnType run(const std::string& name, const RCP<Problem>& problem, ParameterList& list) {
  if (name == "Block Krylov Schur") return run<Anasazi::BlockKrylovSchurSolMgr>(problem, list);
  if (name == "Block Davidson") return run<Anasazi::BlockDavidsonSolMgr>(problem, list);
  if (name == "LOBPCG") return run<Anasazi::LOBPCGSolMgr>(problem, list);
  if (name == "Generalized Davidson") return run<Anasazi::GeneralizedDavidsonSolMgr>(problem, list);
  throw std::runtime_error("there is no solver " + name);
}

RCP<Problem> standard_problem(const RCP<const Operator>& a, ParameterList& settings) {
  const int width = settings.sublist("Anasazi").get<int>("Block Size");
  const auto start = Teuchos::rcp(new Vectors(a->getDomainMap(), width));
  start->randomize();
  auto problem = Teuchos::rcp(new Problem(a, start));
  problem->setA(a);
  return problem;
}

RCP<Problem> modes_problem(const RCP<Matrix>& k, const RCP<Matrix>& m, ParameterList& settings) {
  auto problem = standard_problem(k, settings);
  problem->setM(m);
  problem->setPrec(preconditioner(k, settings));
  return problem;
}

RCP<Problem> gram_problem(const RCP<const Operator>& normal, const RCP<Matrix>& b,
                          ParameterList& settings) {
  auto problem = standard_problem(normal, settings);
  if (!b.is_null()) {
    const auto m = gram(*b);
    const auto near_inverse = preconditioner(m, settings);
    problem->setM(m);
    if (settings.get<std::string>("Solver") == "Block Krylov Schur") {
      problem->setOperator(solved_with(m, near_inverse, normal, settings.sublist("Belos")));
    } else {
      problem->setPrec(near_inverse);
    }
  }
  return problem;
}

RCP<const Vectors> wanted_vectors(const RCP<Problem>& problem, ParameterList& settings) {
  const auto solver = settings.get<std::string>("Solver");
  const int nsv = settings.get<int>("Values");
  ParameterList& list = settings.sublist("Anasazi");
  problem->setHermitian(true);
  problem->setNEV(nsv);
  if (!problem->setProblem() || run(solver, problem, list) != Anasazi::Converged) {
    throw std::runtime_error(solver + " did not converge");
  }
  return problem->getSolution().Evecs->subView(Teuchos::Range1D(0, nsv - 1));
}

void measure(const std::vector<std::string>& words) {
  if (words.size() < 3) throw std::runtime_error("expected SETTINGS.xml OUTPUT_FOLDER A [B]");
  const auto comm = Tpetra::getDefaultComm();
  ParameterList settings = *Teuchos::getParametersFromXmlFile(words[0]);
  const auto a = read(words[2], comm);
  const auto b = words.size() > 3 ? read(words[3], comm) : RCP<Matrix>();
  comm->barrier();

  end_after(settings.get<double>("Cap"));
  const auto start = std::chrono::steady_clock::now();
  long products = 0;
  const auto problem =
      settings.get("Modes", false)
          ? modes_problem(a, b, settings)
          : gram_problem(normal(a, settings.get<bool>("Form"), products), b, settings);
  const auto w = wanted_vectors(problem, settings);
  comm->barrier();
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  end_after(0);

  std::vector<double> numbers{seconds.count(), static_cast<double>(products)};
  for (std::size_t j = 0; j < w->getNumVectors(); ++j) {
    const auto column = w->getData(j);
    numbers.insert(numbers.end(), column.begin(), column.end());
  }
  std::ofstream(words[1] + '/' + std::to_string(comm->getRank()), std::ios::binary)
      .write(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double));
}

}  // namespace
}  // namespace peer

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard tpetra(&argc, &argv);
  try {
    peer::measure({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
