#pragma once

// The solver on any types that have Belos::MultiVecTraits and Belos::OperatorTraits. Include the
// header that has those too, such as BelosThyraAdapter.hpp.

#include <BelosMultiVecTraits.hpp>
#include <BelosOperatorTraits.hpp>
#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_SerialDenseMatrix.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <type_traits>
#include <vector>

#include "gsvds/belos/private_rand.hpp"
#include "gsvds/belos/tools.hpp"
#include "gsvds/solve.hpp"

#if __has_include(<Thyra_InverseLinearOpBase.hpp>)
#include "gsvds/belos/thyra_products.hpp"
#define GSVDS_HAS_THYRA
#endif

#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>

#include "gsvds/mpi.hpp"
#endif

namespace gsvds::belos {

/// A handle to vectors that have Belos::MultiVecTraits.
template <class Scalar, class MV>
struct Block {
  Teuchos::RCP<MV> vectors;
  Teuchos::RCP<const Teuchos::Comm<int>> comm = {};  ///< needed if the vectors are distributed
  void (*seed)(unsigned) = nullptr;  ///< seeds MvRandom, as Thyra::seed_randomize does
  Teuchos::RCP<MV> owner = {};       ///< of the storage, if `vectors` is a view
};

/// An operator that has Belos::OperatorTraits.
template <class Scalar, class MV, class OP>
struct Operator {
  Teuchos::RCP<const OP> op;
  Block<Scalar, MV> domain;             ///< any block shaped like the vectors it is applied to
  Block<Scalar, MV> range;              ///< any block shaped like its results
  Teuchos::RCP<const OP> adjoint = {};  ///< if given, applied in place of the transpose of `op`
};

}  // namespace gsvds::belos

namespace gsvds {

template <class Value, class Vectors>
struct MultiVectorTraits<belos::Block<Value, Vectors>> {
  using Scalar = Value;
  using MV = belos::Block<Scalar, Vectors>;
  using Native = Belos::MultiVecTraits<Scalar, Vectors>;
  using Small = Teuchos::SerialDenseMatrix<int, Scalar>;
  using Weights = std::vector<Scalar>;

  static Index rows(const MV& x) { return Native::GetGlobalLength(*x.vectors); }
  static Index cols(const MV& x) { return Native::GetNumberVecs(*x.vectors); }
  static int processes(const MV& x) { return x.comm.is_null() ? 1 : x.comm->getSize(); }
  static int process(const MV& x) { return x.comm.is_null() ? 0 : x.comm->getRank(); }

  static double maximum(const MV& x, double value) {
    double largest = value;
    if (processes(x) > 1) Teuchos::reduceAll(*x.comm, Teuchos::REDUCE_MAX, 1, &value, &largest);
    return largest;
  }

#ifdef HAVE_TEUCHOS_MPI
  static auto failure_watch(const MV& x, const Options& options) {
    return mpi::failure_watch(Teuchos::getRawMpiComm(*x.comm), options);
  }
#endif

  static MV create(const MV& like, Index cols) {
    return {Native::Clone(*like.vectors, static_cast<int>(cols)), like.comm, like.seed};
  }

  static MV view(const MV& x, Index first, Index count) {
    std::vector<int> columns(count);
    std::iota(columns.begin(), columns.end(), static_cast<int>(first));
    return {Native::CloneViewNonConst(*x.vectors, columns), x.comm, x.seed,
            x.owner.is_null() ? x.vectors : x.owner};
  }

  /// Belos's traits reach no row, so the numbers are those of the type's own generator.
  static void fill_random(MV& y, std::uint64_t seed) {
    // Generators often count on from their seed, by column and by row, so seeds are spread out.
    const auto spread = static_cast<unsigned>((seed * 0x9e3779b97f4a7c15U) >> 34U);
    // Those of Teuchos, Thyra and Tpetra draw from rand(), and some reseed it.
    detail::belos::with_private_rand(spread + process(y), [&] {
      if (y.seed != nullptr) y.seed(spread);
      Native::MvRandom(*y.vectors);
    });
  }

  static DenseMatrix<Scalar> inner(const MV& x, const MV& y) {
    DenseMatrix<Scalar> product(cols(x), cols(y));
    Small target = borrow(product);
    Native::MvTransMv(1, *uncached(x).vectors, *y.vectors, target);
    return product;
  }

  static Weights dots(const MV& x, const MV& y) {
    Weights values(cols(x));
    if constexpr (is_complex<Scalar>) {  // adapters disagree on the side that MvDot conjugates
      const auto product = inner(x, y);
      for (Index j = 0; j < product.cols(); ++j) values[j] = product(j, j);
    } else {
      Native::MvDot(*x.vectors, *y.vectors, values);
    }
    return values;
  }

  static void multiply(const MV& x, DenseMatrix<Scalar> c, Scalar beta, MV& y) {
    if (beta == Scalar(0)) Native::MvInit(*y.vectors, 0);
    Native::MvTimesMatAddMv(1, *uncached(x).vectors, borrow(c), beta, *y.vectors);
  }

  static void add(const MV& x, const Weights& alpha, const Weights& beta, MV& y) {
    const auto term = Native::CloneCopy(*x.vectors);  // X may be Y
    Native::MvScale(*term, alpha);
    const auto zeros = std::count(beta.begin(), beta.end(), Scalar(0));
    if (zeros == cols(y)) return Native::Assign(*term, *y.vectors);
    for (Index j = 0; zeros > 0 && j < cols(y); ++j) {
      if (beta[j] == Scalar(0)) Native::MvInit(*view(y, j, 1).vectors, 0);
    }
    const auto kept = Native::CloneCopy(*y.vectors);  // MvAddMv need not allow aliases
    Native::MvScale(*kept, beta);
    Native::MvAddMv(1, *term, 1, *kept, *y.vectors);
  }

  static const Toolbox<Scalar>& toolbox() {
    static const auto tools = [] {
      Toolbox<Scalar> matrix_free;
      matrix_free.minres = detail::belos::Tools<Scalar>::minres;
      return matrix_free;
    }();
    return tools;
  }

 private:
  /// Thyra over Tpetra caches, in a block's domain space, a pointer into a static buffer that a
  /// product with another block may free. A new view has a new domain space.
  static MV uncached(const MV& x) {
    return view(x, 0, cols(x));
  }

  static Small borrow(DenseMatrix<Scalar>& c) {
    const auto rows = static_cast<int>(c.rows());
    return Small(Teuchos::View, c.data(), rows, rows, static_cast<int>(c.cols()));
  }
};

template <class Scalar, class MV, class OP>
struct OperatorTraits<belos::Operator<Scalar, MV, OP>> {
  using MultiVector = belos::Block<Scalar, MV>;
  using Op = belos::Operator<Scalar, MV, OP>;
  using Native = Belos::OperatorTraits<Scalar, MV, OP>;

  static MultiVector domain_block(const Op& a, Index cols) { return block(a, a.domain, cols); }
  static MultiVector range_block(const Op& a, Index cols) { return block(a, a.range, cols); }

  static void apply(const Op& a, const MultiVector& x, MultiVector& y) {
    product(*a.op, false, *x.vectors, *y.vectors);
  }
  static void apply_adjoint(const Op& a, const MultiVector& x, MultiVector& y) {
    product(a.adjoint.is_null() ? *a.op : *a.adjoint, a.adjoint.is_null(), *x.vectors, *y.vectors);
  }

 private:
  static void product(const OP& op, bool adjoint, const MV& x, MV& y) {
#ifdef GSVDS_HAS_THYRA
    if constexpr (std::is_same_v<OP, Thyra::LinearOpBase<Scalar>> &&
                  std::is_same_v<MV, Thyra::MultiVectorBase<Scalar>>) {
      return detail::belos::ThyraProducts<Scalar>::apply(op, adjoint, x, y);
    }
#endif
    if (adjoint && !Native::HasApplyTranspose(op)) {
      throw InvalidInput("an operator used as A or B must have a transpose (HasApplyTranspose)");
    }
    constexpr auto transpose = is_complex<Scalar> ? Belos::CONJTRANS : Belos::TRANS;
    Belos::MultiVecTraits<Scalar, MV>::MvInit(y, 0);  // zero times a NaN in Y would stay
    Native::Apply(op, x, y, adjoint ? transpose : Belos::NOTRANS);
  }

  static MultiVector block(const Op& a, const MultiVector& like, Index cols) {
    if (a.op.is_null() || like.vectors.is_null()) {
      throw InvalidInput("a belos::Operator needs its op, its domain and its range");
    }
    return MultiVectorTraits<MultiVector>::create(like, cols);
  }
};

}  // namespace gsvds
