// Each rank joins the columns that its own rows connect. The least label then spreads over each
// connected set, one rank further in each round.

#include "gsvds/tpetra/floating_parts.hpp"

#include <Teuchos_Comm.hpp>

#include <algorithm>
#include <numeric>

#include "gsvds/detail/backend/column_sets.hpp"
#include "gsvds/tpetra/halo.hpp"

namespace gsvds::detail::tpetra {
namespace {

/// Gives each column the least label in its set. Says whether any changed.
bool level(std::vector<Index>& labels, ColumnSets& sets) {
  const auto before = labels;
  const auto count = static_cast<std::int32_t>(labels.size());
  for (std::int32_t j = 0; j < count; ++j) {
    Index& least = labels[sets.last_of_set(j)];
    least = std::min(least, sets.floats(j) ? labels[j] : FloatingParts::anchored);
  }
  for (std::int32_t j = 0; j < count; ++j) labels[j] = labels[sets.last_of_set(j)];
  return labels != before;
}

/// False if the labels have not settled in more rounds than a partition of a mesh would take.
bool spread(std::vector<Index>& labels, ColumnSets& sets, Halo& halo) {
  const int most_rounds = 32 + 2 * halo.comm().getSize();
  level(labels, sets);
  for (int round = 0; round < most_rounds; ++round) {
    halo.combine_back(labels, [](Index& own, Index other) { own = std::min(own, other); });
    halo.fill(labels);
    if (halo.maximum(level(labels, sets) ? 1 : 0) == 0) return true;
  }
  return false;
}

}  // namespace

template <class Scalar>
FloatingParts floating_parts(const LocalRows<Scalar>& b) {
  Halo halo(b);
  const int rank = halo.comm().getRank();
  const Index own = b.own_columns, first = starts(halo.comm(), own)[rank];
  std::vector<Index> labels(b.matrix.cols);
  std::iota(labels.begin(), labels.begin() + own, first);
  halo.fill(labels);

  ColumnSets sets(b.matrix, epsilon<Scalar>);
  if (!spread(labels, sets, halo)) return {};

  labels.resize(own);
  std::vector<Index> firsts;  // of each part
  for (Index j = 0; j < own; ++j) {
    if (labels[j] == first + j) firsts.push_back(first + j);
  }
  firsts = concatenate(halo.comm(), rank, std::move(firsts));
  for (Index& label : labels) {
    if (label == FloatingParts::anchored) continue;
    label = std::lower_bound(firsts.begin(), firsts.end(), label) - firsts.begin();
  }
  return {static_cast<Index>(firsts.size()), std::move(labels)};
}

GSVDS_INSTANTIATE_FUNCTION(floating_parts);

}  // namespace gsvds::detail::tpetra
