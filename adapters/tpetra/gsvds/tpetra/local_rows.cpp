#include "gsvds/tpetra/local_rows.hpp"

#include <algorithm>
#include <unordered_map>

#include "gsvds/tpetra/replication.hpp"

namespace gsvds::detail::tpetra {

using Map = Tpetra::Map<>;

template <class Scalar>
LocalRows<Scalar> localize(CsrMatrix<Scalar> mine, const Map& range, const Map& domain) {
  LocalRows<Scalar> rows{{}, 0, my_ids(range), my_ids(domain), CommPointer(domain.getComm())};
  rows.own_columns = rows.column_ids.size();
  rows.tools = &distributed_tools<Scalar>();

  const auto elsewhere = Teuchos::OrdinalTraits<Map::local_ordinal_type>::invalid();
  std::unordered_map<std::int32_t, std::int32_t> halo;
  for (const auto column : mine.columns) {
    if (domain.getLocalElement(column) == elsewhere && halo.try_emplace(column).second) {
      rows.column_ids.push_back(column);
    }
  }
  // In the order of their ids, the columns of one neighbour usually lie together.
  std::sort(rows.column_ids.begin() + rows.own_columns, rows.column_ids.end());
  mine.cols = rows.column_ids.size();
  for (Index j = rows.own_columns; j < mine.cols; ++j) halo[rows.column_ids[j]] = j;
  for (auto& column : mine.columns) {
    const auto own = domain.getLocalElement(column);
    column = own == elsewhere ? halo[column] : own;
  }
  sort_rows(mine);
  rows.matrix = std::move(mine);
  return rows;
}

Teuchos::RCP<const Map> map_of(const std::vector<Index>& ids, const CommPointer& comm) {
  const auto unknown = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
  // Consecutive ids spare Tpetra a directory of their owners.
  Index next = starts(*comm, ids.size())[comm->getRank()];
  const bool in_order = std::all_of(ids.begin(), ids.end(), [&](Index id) { return id == next++; });
  if (maximum(*comm, in_order ? 0 : 1) == 0)
    return Teuchos::rcp(new const Map(unknown, ids.size(), 0, comm));

  const std::vector<Map::global_ordinal_type> list(ids.begin(), ids.end());
  const double least = ids.empty() ? 0 : *std::min_element(ids.begin(), ids.end());
  const auto base = static_cast<Map::global_ordinal_type>(-maximum(*comm, std::max(-least, 0.0)));
  return Teuchos::rcp(new const Map(unknown, Teuchos::arrayViewFromVector(list), base, comm));
}

GSVDS_INSTANTIATE_FUNCTION(localize);

}  // namespace gsvds::detail::tpetra
