#include "gsvds/tpetra/replication.hpp"

#include <Teuchos_Comm.hpp>

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/tpetra/row_layout.hpp"

namespace gsvds::detail::tpetra {
namespace {

/// With more ranks than a block has columns, most would wait while the rest apply their copies.
constexpr int most_ranks = 64;

}  // namespace

bool can_replicate(const Comm& comm, Index rows, Index cols, Index my_entries, Index scalar_bytes) {
  const Index longest = std::max(rows, cols);
  if (comm.getSize() == 1) return longest <= std::numeric_limits<std::int32_t>::max();
  if (comm.getSize() > most_ranks) return false;

  // The kernels keep other forms of the matrix beside the copy, and a few groups of whole columns.
  const Index entries = starts(comm, my_entries).back(), width = deal_width(comm);
  const Index bytes = 4 * entries * (scalar_bytes + 4) + 5 * width * longest * scalar_bytes;
  const bool fits = static_cast<double>(bytes) < available_memory(ranks_on_node(comm)) / 3;
  const bool can_count = can_exchange(longest, width * comm.getSize(), scalar_bytes);
  return maximum(comm, fits && can_count ? 0 : 1) == 0;
}

template <class Scalar>
void sort_rows(CsrMatrix<Scalar>& a) {
  std::vector<std::pair<std::int32_t, Scalar>> row;
  Index kept = 0;
  for (Index i = 0, first = 0; i < a.rows; ++i) {
    const Index last = a.offsets[i + 1];
    const auto end = a.columns.begin() + last;
    if (kept == first &&
        std::adjacent_find(a.columns.begin() + first, end, std::greater_equal<>()) == end) {
      kept = first = last;
      continue;
    }
    row.clear();
    for (; first < last; ++first) row.emplace_back(a.columns[first], a.values[first]);
    std::sort(row.begin(), row.end(), [](auto& x, auto& y) { return x.first < y.first; });
    for (const auto& [column, value] : row) {
      if (kept > a.offsets[i] && a.columns[kept - 1] == column) {
        a.values[kept - 1] += value;
      } else {
        a.columns[kept] = column;
        a.values[kept++] = value;
      }
    }
    a.offsets[i + 1] = kept;
  }
  a.columns.resize(kept);
  a.values.resize(kept);
}

template <class Scalar>
CsrMatrix<Scalar> replicate(const Comm& comm, CsrMatrix<Scalar> mine,
                            std::vector<Index> row_numbers, Index rows) {
  const int rank = comm.getRank();
  sort_rows(mine);  // most of the sorting is done here, where the ranks share it
  std::vector<Index> lengths(mine.rows);
  for (Index i = 0; i < mine.rows; ++i) lengths[i] = mine.offsets[i + 1] - mine.offsets[i];
  lengths = concatenate(comm, rank, std::move(lengths));
  row_numbers = concatenate(comm, rank, std::move(row_numbers));

  CsrMatrix<Scalar> whole{rows, mine.cols, std::vector<Index>(rows + 1),
                          concatenate(comm, rank, std::move(mine.columns)),
                          concatenate(comm, rank, std::move(mine.values))};
  for (std::size_t i = 0; i < lengths.size(); ++i) whole.offsets[row_numbers[i] + 1] += lengths[i];
  std::partial_sum(whole.offsets.begin(), whole.offsets.end(), whole.offsets.begin());

  if (!std::is_sorted(row_numbers.begin(), row_numbers.end())) {
    const auto columns = whole.columns;
    const auto values = whole.values;
    auto next = whole.offsets;
    Index source = 0;
    for (std::size_t i = 0; i < lengths.size(); source += lengths[i++]) {
      Index& target = next[row_numbers[i]];
      std::copy_n(columns.begin() + source, lengths[i], whole.columns.begin() + target);
      std::copy_n(values.begin() + source, lengths[i], whole.values.begin() + target);
      target += lengths[i];
    }
  }
  sort_rows(whole);
  return whole;
}

GSVDS_INSTANTIATE_FUNCTION(sort_rows);
GSVDS_INSTANTIATE_FUNCTION(replicate);

}  // namespace gsvds::detail::tpetra
