#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>

#include "backends/spread_block.hpp"

namespace gsvds::cli {

/// A matrix of any scalar, dealt out by rows. Where it stays distributed, Tpetra applies its real
/// equivalent in double precision: a + ib becomes [a, -b; b, a], whose transpose is the adjoint.
template <class Scalar>
class SpreadMatrix {
 public:
  using Block = SpreadBlock<Scalar>;

  /// `mine` holds this rank's rows of `range`, with the whole matrix's column numbers.
  SpreadMatrix(CsrMatrix<Scalar> mine, tpetra::MapPointer range, tpetra::MapPointer domain)
      : mine_(std::move(mine)), range_(std::move(range)), domain_(std::move(domain)) {}

  Block domain_block(Index cols) const { return {Block::Notes::attach(domain_, true), cols}; }
  Block range_block(Index cols) const { return {Block::Notes::attach(range_, true), cols}; }

  void apply(const Block& x, Block& y, Teuchos::ETransp mode) const {
    const auto& a = real_equivalent();
    const auto domain = a.getDomainMap(), range = a.getRangeMap();
    const bool is_plain = mode == Teuchos::NO_TRANS;
    in_double(x, is_plain ? domain : range, y, is_plain ? range : domain,
              [&](const Vectors& from, Vectors& to) { a.apply(from, to, mode); });
  }

  std::function<void(const Block&, Block&)> jacobi(double scale) const {
    const auto& a = real_equivalent();
    return [divide = OperatorTraits<Equivalent>::jacobi(a, scale), map = a.getDomainMap()](
               const Block& x, Block& y) { in_double(x, map, y, map, divide); };
  }

  std::shared_ptr<const CsrMatrix<Scalar>> entries() const {
    namespace ranks = detail::tpetra;
    const auto& comm = *range_->getComm();
    const Index rows = range_->getGlobalNumElements();
    if (!ranks::can_replicate(comm, rows, mine_.cols, mine_.values.size(), sizeof(Scalar)))
      return nullptr;
    return std::make_shared<const CsrMatrix<Scalar>>(
        ranks::replicate(comm, mine_, ranks::my_ids(*range_), rows));
  }

 private:
  using Equivalent = Tpetra::CrsMatrix<double>;
  using Vectors = Tpetra::MultiVector<double>;
  static constexpr int parts = is_complex<Scalar> ? 2 : 1;

  template <class Function>
  static void in_double(const Block& x, const tpetra::MapPointer& x_map, Block& y,
                        const tpetra::MapPointer& y_map, const Function& function) {
    const auto parts_of = [](const Block& block, Index j) {
      return reinterpret_cast<Real<Scalar>*>(block.mine.columns(j, 1).data);
    };
    Vectors from(x_map, x.mine.cols, false), to(y_map, y.mine.cols, false);
    {
      const auto view = from.getLocalViewHost(Tpetra::Access::OverwriteAll);
      for (Index j = 0; j < x.mine.cols && x.mine.rows > 0; ++j) {
        std::copy_n(parts_of(x, j), view.extent(0), &view(0, j));
      }
    }
    function(from, to);
    const auto view = to.getLocalViewHost(Tpetra::Access::ReadOnly);
    for (Index j = 0; j < y.mine.cols && y.mine.rows > 0; ++j) {
      std::copy_n(&view(0, j), view.extent(0), parts_of(y, j));
    }
  }

  static tpetra::MapPointer with_parts(const Tpetra::Map<>& map) {
    return Teuchos::rcp(new const Tpetra::Map<>(parts * map.getGlobalNumElements(),
                                                parts * my_count(map), 0, map.getComm()));
  }

  /// Collective at the first call. The replicated path never needs it.
  const Equivalent& real_equivalent() const {
    if (!equivalent_.is_null()) return *equivalent_;
    if (parts * mine_.cols > std::numeric_limits<std::int32_t>::max()) {
      throw InvalidInput("a complex matrix that stays distributed must have under 2^30 columns");
    }
    CsrMatrix<double> real{parts * mine_.rows, parts * mine_.cols, {0}, {}, {}};
    for (Index i = 0; i < real.rows; ++i) {
      for (Index k = mine_.offsets[i / parts]; k < mine_.offsets[i / parts + 1]; ++k) {
        const double a = std::real(mine_.values[k]), b = std::imag(mine_.values[k]);
        for (int part = 0; part < parts; ++part) {
          real.columns.push_back(parts * mine_.columns[k] + part);
          real.values.push_back(part == i % parts ? a : part == 0 ? b : -b);
        }
      }
      real.offsets.push_back(real.values.size());
    }
    equivalent_ =
        detail::tpetra::from_rows(std::move(real), with_parts(*range_), with_parts(*domain_));
    return *equivalent_;
  }

  CsrMatrix<Scalar> mine_;
  tpetra::MapPointer range_;
  tpetra::MapPointer domain_;
  mutable Teuchos::RCP<const Equivalent> equivalent_;
};

}  // namespace gsvds::cli

/// Through a pointer, since a solution keeps a copy of B.
template <class Scalar>
struct gsvds::OperatorTraits<std::shared_ptr<gsvds::cli::SpreadMatrix<Scalar>>> {
  using MultiVector = cli::SpreadBlock<Scalar>;
  using Op = std::shared_ptr<cli::SpreadMatrix<Scalar>>;

  static MultiVector domain_block(const Op& a, Index cols) { return a->domain_block(cols); }
  static MultiVector range_block(const Op& a, Index cols) { return a->range_block(cols); }
  static void apply(const Op& a, const MultiVector& x, MultiVector& y) {
    a->apply(x, y, Teuchos::NO_TRANS);
  }
  static void apply_adjoint(const Op& a, const MultiVector& x, MultiVector& y) {
    a->apply(x, y, Teuchos::TRANS);
  }
  static auto entries(const Op& a) { return a->entries(); }
  static auto jacobi(const Op& a, double scale) { return a->jacobi(scale); }
};
