#include "gsvds/belos/minres.hpp"

// Belos's timers are global: two solves at once would race on them, and their summary is a
// collective call on MPI_COMM_WORLD. So the solver is compiled without them.
#include <BelosConfigDefs.hpp>
#undef BELOS_TEUCHOS_TIME_MONITOR

#include <BelosMinresSolMgr.hpp>
#include <BelosMultiVec.hpp>
#include <BelosOperatorTraits.hpp>
#include <Teuchos_oblackholestream.hpp>

#include <algorithm>
#include <any>
#include <cmath>
#include <exception>
#include <limits>
#include <utility>
#include <vector>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail::belos {
namespace {

using MultiVec = Belos::MultiVec<double>;
using Small = Teuchos::SerialDenseMatrix<int, double>;

/// A Belos block of exactly one column, as MINRES takes one right-hand side at a time.
class Column final : public MultiVec {
 public:
  explicit Column(std::shared_ptr<Vector> vector) : vector_(std::move(vector)) {}
  static Vector& of(const MultiVec& x) { return *static_cast<const Column&>(x).vector_; }

  MultiVec* Clone(int count) const override {
    if (count != 1) throw Error("Belos's MINRES asked for several columns");
    return new Column(vector_->create());
  }
  MultiVec* CloneCopy() const override {
    std::shared_ptr<Vector> copy = vector_->create();
    copy->add(*vector_, 1, 0);
    return new Column(std::move(copy));
  }
  MultiVec* CloneCopy(const std::vector<int>& /*index*/) const override { return CloneCopy(); }
  MultiVec* CloneViewNonConst(const std::vector<int>& /*index*/) override {
    return new Column(vector_);
  }
  const MultiVec* CloneView(const std::vector<int>& /*index*/) const override {
    return new Column(vector_);
  }
  ptrdiff_t GetGlobalLength() const override { return vector_->length(); }
  int GetNumberVecs() const override { return 1; }

  void MvAddMv(double alpha, const MultiVec& a, double beta, const MultiVec& b) override {
    Vector& y = *vector_;
    if (&of(a) == &y) return y.add(of(b), beta, alpha);
    if (&of(b) == &y) return y.add(of(a), alpha, beta);
    y.add(of(a), alpha, 0);
    if (beta != 0) y.add(of(b), beta, 1);
  }
  void MvTimesMatAddMv(double alpha, const MultiVec& a, const Small& b, double beta) override {
    vector_->add(of(a), alpha * b(0, 0), beta);
  }
  void MvScale(double alpha) override { vector_->add(*vector_, alpha, 0); }
  void MvScale(const std::vector<double>& alpha) override { MvScale(alpha[0]); }
  void SetBlock(const MultiVec& a, const std::vector<int>& /*index*/) override {
    vector_->add(of(a), 1, 0);
  }
  void MvInit(double alpha) override {
    if (alpha != 0) throw Error("Belos's MINRES asked for a constant vector");
    vector_->set_zero();
  }
  void MvRandom() override { throw Error("Belos's MINRES asked for a random vector"); }

  void MvTransMv(double alpha, const MultiVec& a, Small& b) const override {
    b(0, 0) = alpha * vector_->dot(of(a));
  }
  void MvDot(const MultiVec& a, std::vector<double>& b) const override {
    b[0] = vector_->dot(of(a));
  }
  void MvNorm(std::vector<double>& norms, Belos::NormType /*type*/) const override {
    norms[0] = std::sqrt(vector_->dot(*vector_));
  }
  void MvPrint(std::ostream& out) const override {
    out << "a vector of length " << vector_->length() << '\n';
  }

 private:
  std::shared_ptr<Vector> vector_;
};

/// Remembers what the product throws, as Belos rethrows it as a bare std::exception. Being local to
/// this file, the type keeps the linker from mixing this solver with a caller's, which has timers.
struct ProductOperator {
  void apply(const MultiVec& x, MultiVec& y) const {
    try {
      (*product)(Column::of(x), Column::of(y));
    } catch (...) {
      failure = std::current_exception();
      throw;
    }
  }

  const Minres::Product* product = nullptr;
  mutable std::exception_ptr failure;
};

/// A list of our own, as Belos fills in the one it is given.
Teuchos::RCP<Teuchos::ParameterList> parameters_of(const Options& options) {
  auto list = Teuchos::parameterList("MINRES");
  list->set("Convergence Tolerance", options.minres_tolerance);
  list->set("Maximum Iterations", static_cast<int>(std::min<Index>(
                                      options.minres_iterations, std::numeric_limits<int>::max())));
  if (options.belos_parameters.has_value()) {
    const auto* given = std::any_cast<Teuchos::ParameterList>(&options.belos_parameters);
    if (given == nullptr) throw InvalidInput("belos_parameters must be a Teuchos::ParameterList");
    list->setParameters(*given);
  }
  if (!list->isParameter("Output Stream")) {
    using Stream = Teuchos::RCP<std::ostream>;
    list->set("Output Stream", list->isParameter("Verbosity")
                                   ? Stream(Teuchos::rcpFromRef(std::cerr))
                                   : Stream(new Teuchos::oblackholestream));
  }
  return list;
}

}  // namespace
}  // namespace gsvds::detail::belos

template <>
class Belos::OperatorTraits<double, Belos::MultiVec<double>,
                            gsvds::detail::belos::ProductOperator> {
 public:
  static void Apply(const gsvds::detail::belos::ProductOperator& matrix, const MultiVec<double>& x,
                    MultiVec<double>& y) {
    matrix.apply(x, y);
  }
};

namespace gsvds::detail::belos {

struct Minres::State {
  Teuchos::RCP<ProductOperator> matrix = Teuchos::rcp(new ProductOperator);
  Belos::LinearProblem<double, MultiVec, ProductOperator> problem;
  Belos::MinresSolMgr<double, MultiVec, ProductOperator> solver;
};

Minres::Minres(const Options& options) : state_(std::make_unique<State>()) {
  try {
    state_->solver.setParameters(parameters_of(options));
  } catch (const std::logic_error& error) {
    throw InvalidInput(text("Belos rejects its parameters: ", error.what()));
  }
  state_->problem.setOperator(state_->matrix);
  state_->solver.setProblem(Teuchos::rcpFromRef(state_->problem));
}

Minres::~Minres() = default;

bool Minres::solve(const Product& product, std::shared_ptr<Vector> b, std::shared_ptr<Vector> x) {
  state_->matrix->product = &product;
  state_->matrix->failure = nullptr;
  x->set_zero();
  state_->problem.setProblem(Teuchos::rcp(new Column(std::move(x))),
                             Teuchos::rcp(new Column(std::move(b))));
  try {
    state_->solver.solve();
  } catch (const std::exception&) {
    if (state_->matrix->failure) std::rethrow_exception(state_->matrix->failure);
    return false;
  }
  return true;
}

}  // namespace gsvds::detail::belos
