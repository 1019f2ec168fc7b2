#pragma once

#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include <utility>

#include "gsvds/detail/backend/entries.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/tpetra/multi_vector.hpp"

namespace gsvds::detail::tpetra {

/// The matrix whose columns are those of a MultiVector, which it shares. Its rows stay where they
/// are, and each product takes one reduction of a block from the domain.
template <class Value, class Local, class Global, class Node>
class DenseOperator final : public Tpetra::Operator<Value, Local, Global, Node> {
 public:
  using MV = Tpetra::MultiVector<Value, Local, Global, Node>;
  using MapPointer = Teuchos::RCP<const typename MV::map_type>;
  using Scalar = kokkos::ScalarOf<Value>;

  /// `domain` deals out the numbers of the columns. A null one deals them evenly.
  explicit DenseOperator(const MV& columns, MapPointer domain = Teuchos::null)
      : a_(columns), domain_(std::move(domain)) {
    const Index n = a_.getNumVectors();
    if (n == 0) throw InvalidInput("a Tpetra::MultiVector used as a matrix has no columns");
    if (domain_.is_null()) {
      domain_ = Teuchos::rcp(new typename MV::map_type(n, 0, a_.getMap()->getComm()));
    }
    if (static_cast<Index>(domain_->getGlobalNumElements()) != n ||
        domain_->getMinAllGlobalIndex() != 0 || domain_->getMaxAllGlobalIndex() != n - 1) {
      throw InvalidInput(text("the domain of a Tpetra::MultiVector used as a matrix must have the ",
                              "global indices 0 to ", n - 1));
    }
  }

  MapPointer getDomainMap() const override { return domain_; }
  MapPointer getRangeMap() const override { return a_.getMap(); }
  bool hasTransposeApply() const override { return true; }

  void apply(const MV& x, MV& y, Teuchos::ETransp mode, Value alpha, Value beta) const override {
    const bool is_plain = mode == Teuchos::NO_TRANS;
    if (is_complex<Scalar> && mode == Teuchos::TRANS) {
      throw InvalidInput("a complex dense operator has CONJ_TRANS, but no TRANS");
    }
    const auto fits = [&](const MV& block, const MapPointer& map) {
      return block.getGlobalLength() == map->getGlobalNumElements();
    };
    if (x.getNumVectors() != y.getNumVectors() || !fits(is_plain ? x : y, domain_) ||
        !fits(is_plain ? y : x, a_.getMap())) {
      throw InvalidInput("the vectors do not have the sizes of the dense operator");
    }
    const bool overwrites = alpha == Value(1) && beta == Value(0) && y.isConstantStride();
    MV product = overwrites ? y : allocate<MV>(y.getMap(), y.getNumVectors());
    is_plain ? multiply(x, product) : multiply_adjoint(x, product);
    if (!overwrites) y.update(alpha, product, beta);
  }

  /// The array itself, where one rank has it whole, in order and in host memory.
  DenseEntries<Scalar> whole_array() const {
    if constexpr (kokkos::is_tuned<typename MV::device_type>) {
      if (comm().getSize() == 1 && a_.getMap()->isContiguous() && domain_->isContiguous() &&
          a_.isConstantStride()) {
        return {kokkos::host_view(input(a_)), false, nullptr};
      }
    }
    return {};
  }

 private:
  using Kernels = typename MultiVectorTraits<MV>::Kernels;

  const Comm& comm() const { return *a_.getMap()->getComm(); }

  void multiply(const MV& x, MV& y) const {
    DenseMatrix<Scalar> whole(a_.getNumVectors(), x.getNumVectors());
    const auto mine = kokkos::host_copy(input(x));
    const auto ids = my_ids(*domain_);
    for (Index j = 0; j < mine.cols(); ++j) {
      for (Index i = 0; i < mine.rows(); ++i) whole(ids[i], j) = mine(i, j);
    }
    sum(comm(), whole.data(), whole.rows() * whole.cols());
    Kernels::multiply(input(a_), whole, 0, output(y));
  }

  void multiply_adjoint(const MV& x, MV& y) const {
    auto whole = Kernels::inner(input(a_), input(x));
    sum(comm(), whole.data(), whole.rows() * whole.cols());
    const auto view = y.getLocalViewHost(Tpetra::Access::ReadWrite);
    const auto mine = kokkos::host_view(view);
    const auto ids = my_ids(*domain_);
    for (Index j = 0; j < mine.cols; ++j) {
      for (Index i = 0; i < mine.rows; ++i) mine(i, j) = whole(ids[i], j);
    }
  }

  MV a_;
  MapPointer domain_;
};

}  // namespace gsvds::detail::tpetra
