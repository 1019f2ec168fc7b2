#pragma once

#include <any>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/local_rows.hpp"
#include "gsvds/detail/backend/real_form.hpp"

namespace gsvds::detail::amesos2 {

/// The global indices of a process's columns: first its own, then those that others own. All is
/// empty for a process that has the whole matrices to itself.
struct ColumnOwners {
  std::vector<Index> own_ids;
  std::vector<Index> halo_ids;
  std::any communicator;
};

/// The real form of one process's rows of A and B, with one numbering of their columns.
struct RealPair {
  template <class Scalar>
  RealPair(const CsrMatrix<Scalar>& whole_a, const CsrMatrix<Scalar>& whole_b)
      : a(real_form(whole_a)), b(real_form(whole_b)) {}

  /// The columns are dealt as those of A are.
  template <class Scalar>
  RealPair(const LocalRows<Scalar>& rows_of_a, const LocalRows<Scalar>& rows_of_b)
      : RealPair(rows_of_a.matrix, rows_of_b.matrix) {
    constexpr int parts = real_parts<Scalar>;
    owners.communicator = rows_of_a.communicator;
    std::unordered_map<Index, std::int32_t> places;
    const auto place_of = [&](Index id) {
      const auto count = static_cast<std::int32_t>(places.size());
      const auto [found, is_new] = places.try_emplace(id, count);
      auto& ids = count < rows_of_a.own_columns ? owners.own_ids : owners.halo_ids;
      for (int part = 0; is_new && part < parts; ++part) ids.push_back(parts * id + part);
      return found->second;
    };
    for (const Index id : rows_of_a.column_ids) place_of(id);
    for (auto& column : b.columns) {
      column = parts * place_of(rows_of_b.column_ids[column / parts]) + column % parts;
    }
    a.cols = b.cols = parts * static_cast<Index>(places.size());
  }

  CsrMatrix<double> a;
  CsrMatrix<double> b;
  ColumnOwners owners;
};

}  // namespace gsvds::detail::amesos2
