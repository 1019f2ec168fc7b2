#include "gsvds/tpetra/gram_preconditioners.hpp"

#include <Teuchos_DefaultSerialComm.hpp>

#include <cmath>
#include <utility>

#include "gsvds/detail/dense/small_matrix.hpp"
#include "gsvds/error.hpp"
#include "gsvds/host/dense_kernels.hpp"
#include "gsvds/tpetra/package_preconditioners.hpp"

namespace gsvds::detail::tpetra {
namespace {

template <class Scalar>
class Preconditioners final : public GramPreconditioners<Scalar> {
 public:
  using Part = Real<Scalar>;

  Preconditioners(const SharedRows<Scalar>& b, Preconditioned matrix) : gram_(b, matrix) {}

  GramShape shape() const override { return gram_.shape(); }
  bool has(GramPreconditioner package) const override {
    return has_package(package) && !is_serial_muelu(package);
  }

  RowPreconditioner<Scalar> jacobi() override {
    std::vector<Part> weights;
    for (const double square : gram_.diagonal()) weights.push_back(square > 0 ? 1 / square : 1);
    double entries = weights.size();
    sum(gram_.comm(), &entries, 1);
    const auto apply = [weights](HostView<const Scalar> x, HostView<Scalar> y) {
      for (Index j = 0; j < x.cols; ++j) {
        for (Index i = 0; i < x.rows; ++i) y(i, j) = weights[i] * x(i, j);
      }
    };
    return {apply, {"", entries, false}};
  }

  RowPreconditioner<Scalar> from(GramPreconditioner package, const Options& options,
                                 const NullHint<Scalar>& null_space) override {
    if (has_package(package) && is_serial_muelu(package)) {
      throw InvalidInput(
          "this MueLu was built with MPI, and needs an MPI communicator even for one process; "
          "start "
          "the command with mpirun -n 1, or choose the Gram preconditioner auto");
    }
    const auto matrix = formed(null_space.is_singular || shape().long_rows > 0);
    if (package == GramPreconditioner::Ifpack2) {
      return on_parts(
          Packages<Part>::ifpack2(matrix, options.ifpack2_parameters, gram_.is_hermitian()));
    }
    return on_parts(Packages<Part>::muelu(matrix, options.muelu_parameters, gram_.is_hermitian(),
                                          parts, real_equivalent(null_space.vectors)));
  }

 private:
  static constexpr int parts = GramMatrix<Scalar>::parts;

  /// A MueLu that was built with MPI takes every communicator for one of MPI's, and crashes.
  bool is_serial_muelu([[maybe_unused]] GramPreconditioner package) const {
#ifdef HAVE_TEUCHOS_MPI
    return package == GramPreconditioner::MueLu &&
           dynamic_cast<const Teuchos::SerialComm<int>*>(&gram_.comm()) != nullptr;
#else
    return false;
#endif
  }

  /// The packages need a definite matrix. The inverse of the shift is how much a preconditioner can
  /// magnify rounding errors along a null vector, so that must leave a third of the digits.
  Teuchos::RCP<Matrix> formed(bool may_be_singular) {
    constexpr double roundings = 16;  // of the product, which a shift has to outweigh
    const double shift =
        may_be_singular ? std::pow(epsilon<Scalar>, 2.0 / 3) : roundings * epsilon<double>;
    if (shift != shift_) matrix_ = gram_.form(shift_ = shift);
    return matrix_;
  }

  /// A complex column is a real one of twice the length.
  static RowPreconditioner<Scalar> on_parts(RowPreconditioner<Part> real) {
    const auto apply = [kernel = std::move(real.apply)](HostView<const Scalar> x,
                                                        HostView<Scalar> y) {
      kernel({reinterpret_cast<const Part*>(x.data), parts * x.rows, x.cols, parts * x.stride},
             {reinterpret_cast<Part*>(y.data), parts * y.rows, y.cols, parts * y.stride});
    };
    real.facts.entries /= parts * parts;
    return {apply, real.facts};
  }

  static DenseMatrix<double> real_equivalent(const DenseMatrix<Scalar>& x) {
    return tabulate<double>(parts * x.rows(), parts * x.cols(), [&](Index i, Index j) {
      const std::complex<double> value = x(i / parts, j / parts);
      return i % parts == j % parts ? value.real() : i % parts == 1 ? value.imag() : -value.imag();
    });
  }

  GramMatrix<Scalar> gram_;
  Teuchos::RCP<Matrix> matrix_;
  double shift_ = 0;  ///< of that
};

}  // namespace

template <class Scalar>
std::unique_ptr<GramPreconditioners<Scalar>> gram_preconditioners(const SharedRows<Scalar>& b,
                                                                  Preconditioned matrix) {
  return std::make_unique<Preconditioners<Scalar>>(b, matrix);
}

template <class Scalar>
RowPreconditioner<Scalar> to_keep(const SharedRows<Scalar>& b, const Options& options) {
  if (!b) {
    throw InvalidInput(
        "gram_inverse needs a Tpetra::CrsMatrix in host memory whose row map is its range map");
  }
  const auto& comm = *std::any_cast<const CommPointer&>(b->communicator);
  const double largest = maximum(comm, largest_part(*b));
  if (!std::isfinite(largest)) throw InvalidInput("an entry of B is not finite");
  // The packages have absolute thresholds.
  const auto scale =
      static_cast<Real<Scalar>>(largest > 0 ? std::ldexp(1, -std::ilogb(largest)) : 1);
  const auto scaled = std::make_shared<LocalRows<Scalar>>(*b);
  for (auto& value : scaled->matrix.values) value *= scale;

  Preconditioners<Scalar> makers(scaled, Preconditioned::Gram);
  auto choice = options.gram_preconditioner;
  if (choice == GramPreconditioner::None) {
    throw InvalidInput("gram_inverse has nothing to build for the Gram preconditioner none");
  }
  for (const auto package : {GramPreconditioner::MueLu, GramPreconditioner::Ifpack2}) {
    const bool serves = makers.has(package) && makers.shape().is_worth_forming();
    if (choice == GramPreconditioner::Auto && serves) choice = package;
  }
  const bool is_diagonal =
      choice == GramPreconditioner::Auto || choice == GramPreconditioner::Jacobi;
  auto made = is_diagonal ? makers.jacobi() : makers.from(choice, options, {true, {}});
  if (scale == 1) return made;
  made.apply = [apply = made.apply, scale](HostView<const Scalar> x, HostView<Scalar> y) {
    apply(x, y);
    host::DenseKernels<Scalar>::add(y, std::vector<Scalar>(y.cols, scale * scale),
                                    std::vector<Scalar>(y.cols), y);
  };
  return made;
}

GSVDS_INSTANTIATE_FUNCTION(gram_preconditioners);
GSVDS_INSTANTIATE_FUNCTION(to_keep);

}  // namespace gsvds::detail::tpetra
