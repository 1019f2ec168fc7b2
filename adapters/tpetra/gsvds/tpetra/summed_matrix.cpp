#include "gsvds/tpetra/summed_matrix.hpp"

#include <Teuchos_Comm.hpp>
#ifdef GSVDS_HAS_PARALLEL_MUMPS
#include <Teuchos_DefaultMpiComm.hpp>

#include "gsvds/mumps/parallel_solver.hpp"
#endif

#include <algorithm>
#include <utility>

#include "gsvds/detail/backend/numbering.hpp"
#include "gsvds/tpetra/halo.hpp"

namespace gsvds::detail::tpetra {
namespace {

template <class Scalar>
class ColumnsOnRanks final : public SharedColumns<Scalar> {
 public:
  explicit ColumnsOnRanks(const LocalRows<Scalar>& columns)
      : halo_(columns), own_(columns.own_columns), all_(columns.column_ids.size()) {}

  Index total(Index mine) override { return starts(halo_.comm(), mine).back(); }

  void sum_on_owners(std::vector<double>& items) override {
    halo_.combine_back(items, [](double& own, double part) { own += part; });
  }

  std::unique_ptr<HermitianSolver<Scalar>> hermitian_solver(
      [[maybe_unused]] const CsrMatrix<Scalar>& upper) override {
#ifdef GSVDS_HAS_PARALLEL_MUMPS
    const Comm& comm = halo_.comm();
    if (dynamic_cast<const Teuchos::MpiComm<int>*>(&comm) != nullptr) {
      const Index borrowed = all_ - own_;
      const auto first = starts(comm, upper.rows - borrowed);
      std::vector<Index> numbers(upper.rows);
      for (Index i = 0; i < upper.rows; ++i) {
        numbers[i] = first[comm.getRank()] + (i < own_ ? i : i - borrowed);
      }
      halo_.fill(numbers);
      return mumps::parallel_solver(upper, numbers, first, Teuchos::getRawMpiComm(comm));
    }
#endif
    return nullptr;
  }

 private:
  Halo halo_;
  Index own_;
  Index all_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<SharedColumns<Scalar>> shared_columns(const LocalRows<Scalar>& columns) {
  return std::make_unique<ColumnsOnRanks<Scalar>>(columns);
}

/// A halo moves items of one size, so each exchange brings one more entry of every row.
template <class Scalar>
std::optional<LocalRows<Scalar>> with_rows(const LocalRows<Scalar>& a,
                                           const std::vector<Index>& row_ids, double longest) {
  const Index own = a.matrix.rows, all = row_ids.size();
  Halo halo(row_ids, own, a.communicator);
  std::vector<Index> lengths(all);
  for (Index i = 0; i < own; ++i) lengths[i] = a.matrix.offsets[i + 1] - a.matrix.offsets[i];
  halo.fill(lengths);

  LocalRows<Scalar> more = a;
  auto& [rows, cols, offsets, columns, values] = more.matrix;
  Index most = 0;
  for (Index i = own; i < all; ++i) {
    offsets.push_back(offsets.back() + lengths[i]);
    most = std::max(most, lengths[i]);
  }
  most = static_cast<Index>(halo.maximum(most));
  if (most > longest) return std::nullopt;
  columns.resize(offsets.back());
  values.resize(offsets.back());

  Numbering numbering(a.column_ids);
  struct Entry {
    Index column_id;
    Scalar value;
  };
  std::vector<Entry> entries(all);
  for (Index k = 0; k < most; ++k) {
    for (Index i = 0; i < own; ++i) {
      if (k < lengths[i])
        entries[i] = {a.column_ids[columns[offsets[i] + k]], values[offsets[i] + k]};
    }
    halo.fill(entries);
    for (Index i = own; i < all; ++i) {
      if (k >= lengths[i]) continue;
      columns[offsets[i] + k] = numbering.place_of(entries[i].column_id);
      values[offsets[i] + k] = entries[i].value;
    }
  }
  more.row_ids = row_ids;
  more.column_ids = numbering.ids();
  rows = all;
  cols = numbering.size();
  return more;
}

GSVDS_INSTANTIATE_FUNCTION(shared_columns);
GSVDS_INSTANTIATE_FUNCTION(with_rows);

}  // namespace gsvds::detail::tpetra
