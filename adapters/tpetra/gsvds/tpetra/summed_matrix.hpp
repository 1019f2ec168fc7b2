#pragma once

// The parts of DistributedTools for a matrix that is the sum of one part from each rank.

#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/distributed_tools.hpp"

namespace gsvds::detail::tpetra {

template <class Scalar>
std::unique_ptr<SharedColumns<Scalar>> shared_columns(const LocalRows<Scalar>& columns);

template <class Scalar>
std::optional<LocalRows<Scalar>> with_rows(const LocalRows<Scalar>& a,
                                           const std::vector<Index>& row_ids, double longest);

}  // namespace gsvds::detail::tpetra
