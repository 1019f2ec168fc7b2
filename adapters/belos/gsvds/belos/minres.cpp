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

/// What the vectors and operators of one solve share.
struct System {
  /// Remembers what `work` throws, as Belos rethrows it as a bare std::exception.
  template <class Work>
  auto watched(const Work& work) {
    try {
      return work();
    } catch (...) {
      failure = std::current_exception();
      throw;
    }
  }

  const Minres::Product& preconditioner;
  std::exception_ptr failure;
};

/// A Belos block of exactly one column, as MINRES takes one right-hand side at a time.
class Column final : public MultiVec {
 public:
  Column(std::shared_ptr<Vector> vector, System& system)
      : vector_(std::move(vector)), system_(system) {}
  static Vector& of(const MultiVec& x) { return *static_cast<const Column&>(x).vector_; }

  MultiVec* Clone(int count) const override {
    if (count != 1) throw Error("Belos's MINRES asked for several columns");
    return new Column(create(), system_);
  }
  MultiVec* CloneCopy() const override {
    std::shared_ptr<Vector> copy = create();
    copy->add(*vector_, 1, 0);
    return new Column(std::move(copy), system_);
  }
  MultiVec* CloneCopy(const std::vector<int>& /*index*/) const override { return CloneCopy(); }
  MultiVec* CloneViewNonConst(const std::vector<int>& /*index*/) override {
    return new Column(vector_, system_);
  }
  const MultiVec* CloneView(const std::vector<int>& /*index*/) const override {
    return new Column(vector_, system_);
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
    b(0, 0) = alpha * dot(of(a));
  }
  void MvDot(const MultiVec& a, std::vector<double>& b) const override { b[0] = dot(of(a)); }
  void MvNorm(std::vector<double>& norms, Belos::NormType /*type*/) const override {
    std::shared_ptr<Vector> preconditioned = vector_;
    if (system_.preconditioner) {
      preconditioned = create();
      system_.watched([&] { system_.preconditioner(*vector_, *preconditioned); });
    }
    norms[0] = std::sqrt(dot(*preconditioned));
  }
  void MvPrint(std::ostream& out) const override {
    out << "a vector of length " << vector_->length() << '\n';
  }

 private:
  std::unique_ptr<Vector> create() const {
    return system_.watched([&] { return vector_->create(); });
  }
  double dot(const Vector& x) const {
    return system_.watched([&] { return vector_->dot(x); });
  }

  std::shared_ptr<Vector> vector_;
  System& system_;
};

/// Being local to this file, the type keeps the linker from mixing this solver with a caller's,
/// which has timers.
struct ProductOperator {
  const Minres::Product& product;
  System& system;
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
    using gsvds::detail::belos::Column;
    matrix.system.watched([&] { matrix.product(Column::of(x), Column::of(y)); });
  }
};

namespace gsvds::detail::belos {

struct Minres::State {
  Belos::MinresSolMgr<double, MultiVec, ProductOperator> solver;
};

Minres::Minres(const Options& options) : state_(std::make_unique<State>()) {
  try {
    state_->solver.setParameters(parameters_of(options));
  } catch (const std::logic_error& error) {
    throw InvalidInput(text("Belos rejects its parameters: ", error.what()));
  }
}

Minres::~Minres() = default;

bool Minres::solve(const Product& matrix, const Product& preconditioner, std::shared_ptr<Vector> b,
                   std::shared_ptr<Vector> x) {
  System system{preconditioner, nullptr};
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MultiVec, ProductOperator>);
  problem->setOperator(Teuchos::rcp(new ProductOperator{matrix, system}));
  // MINRES treats both sides alike, but on the left Belos would spend a solve on setting up.
  if (preconditioner) {
    problem->setRightPrec(Teuchos::rcp(new ProductOperator{preconditioner, system}));
  }
  x->set_zero();
  const Teuchos::RCP<const MultiVec> right_side(new Column(std::move(b), system));
  problem->setInitResVec(right_side);
  problem->setProblem(Teuchos::rcp(new Column(std::move(x), system)), right_side);
  state_->solver.setProblem(problem);
  bool has_ended = true;
  try {
    state_->solver.solve();
  } catch (const std::exception&) {
    has_ended = false;
  }
  state_->solver.setProblem(Teuchos::null);
  if (system.failure) std::rethrow_exception(system.failure);
  return has_ended;
}

}  // namespace gsvds::detail::belos
