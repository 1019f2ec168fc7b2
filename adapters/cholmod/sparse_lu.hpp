#pragma once

// A B with independent rows is a factor of B^H B itself, and UMFPACK makes it triangular.

#include <umfpack.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/host/threads.hpp"

namespace gsvds::detail::cholmod {

/// P X Q = L U.
template <class Wide>
struct Lu {
  CsrMatrix<Wide> l;
  CsrMatrix<Wide> u_transposed;
  std::vector<SuiteSparse_long> row_order;
  std::vector<SuiteSparse_long> column_order;
};

/// Of a square or tall X, given `by_columns`. Nothing where its columns are dependent, its factors
/// are too large, or it is square and far from symmetric in pattern. `kept`, if not null, holds the
/// analysis of this pattern, or gets it.
template <class Wide>
std::optional<Lu<Wide>> sparse_lu(const CsrMatrix<Wide>& by_columns, double max_entries,
                                  std::shared_ptr<void>* kept) {
  using Long = SuiteSparse_long;
  const Long m = by_columns.cols, n = by_columns.rows;
  const std::vector<Long> rows(by_columns.columns.begin(), by_columns.columns.end());
  const Long* offsets = by_columns.offsets.data();
  const auto* values = reinterpret_cast<const double*>(by_columns.values.data());
  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_dl_defaults(control.data());
  control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;  // scaled rows would not give B^H B
  if (m > n) {
    control[UMFPACK_PIVOT_TOLERANCE] = 1;
    control[UMFPACK_SINGLETONS] = 0;  // they are taken however small they are
  }

  struct Symbolic {
    void* object = nullptr;
    std::array<double, UMFPACK_INFO> info{};
  };
  std::shared_ptr<void> own;
  auto& analysis = kept != nullptr ? *kept : own;
  if (!analysis) {
    const std::shared_ptr<Symbolic> made(new Symbolic, [](Symbolic* old) {
      (is_complex<Wide> ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic)(&old->object);
      delete old;
    });
    const Long status = is_complex<Wide>
                            ? umfpack_zl_symbolic(m, n, offsets, rows.data(), values, nullptr,
                                                  &made->object, control.data(), made->info.data())
                            : umfpack_dl_symbolic(m, n, offsets, rows.data(), values, &made->object,
                                                  control.data(), made->info.data());
    if (status != UMFPACK_OK) return std::nullopt;
    analysis = made;
  }
  void* symbolic = static_cast<Symbolic*>(analysis.get())->object;
  auto info = static_cast<Symbolic*>(analysis.get())->info;
  const bool is_symmetric = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC;
  const double entries = is_symmetric ? info[UMFPACK_SYMMETRIC_LUNZ]
                                      : info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE];
  if ((m == n && !is_symmetric) || entries > max_entries) {
    return std::nullopt;
  }

  void* numeric = nullptr;
  const std::shared_ptr<void> release(nullptr, [&](void* /*nothing*/) {
    (is_complex<Wide> ? umfpack_zl_free_numeric : umfpack_dl_free_numeric)(&numeric);
  });
  Long status = UMFPACK_OK;
  host::with_threads_for(
      info[is_symmetric ? UMFPACK_SYMMETRIC_FLOPS : UMFPACK_FLOPS_ESTIMATE], [&] {
        status = is_complex<Wide>
                     ? umfpack_zl_numeric(offsets, rows.data(), values, nullptr, symbolic, &numeric,
                                          control.data(), info.data())
                     : umfpack_dl_numeric(offsets, rows.data(), values, symbolic, &numeric,
                                          control.data(), info.data());
      });
  if (status != UMFPACK_OK) return std::nullopt;

  // L comes by rows and U by columns.
  const auto room = [n](Index height, double count) {
    return CsrMatrix<Wide>{height,
                           n,
                           std::vector<Index>(height + 1),
                           {},
                           std::vector<Wide>(static_cast<std::size_t>(count))};
  };
  auto l = room(m, info[UMFPACK_LNZ]), u = room(n, info[UMFPACK_UNZ]);
  std::vector<Long> in_l(l.values.size()), in_u(u.values.size()), row_order(m), order(n);
  auto *of_l = reinterpret_cast<double*>(l.values.data()),
       *of_u = reinterpret_cast<double*>(u.values.data());
  status =
      is_complex<Wide>
          ? umfpack_zl_get_numeric(l.offsets.data(), in_l.data(), of_l, nullptr, u.offsets.data(),
                                   in_u.data(), of_u, nullptr, row_order.data(), order.data(),
                                   nullptr, nullptr, nullptr, nullptr, numeric)
          : umfpack_dl_get_numeric(l.offsets.data(), in_l.data(), of_l, u.offsets.data(),
                                   in_u.data(), of_u, row_order.data(), order.data(), nullptr,
                                   nullptr, nullptr, numeric);
  if (status != UMFPACK_OK) return std::nullopt;
  l.columns.assign(in_l.begin(), in_l.begin() + l.offsets.back());
  u.columns.assign(in_u.begin(), in_u.begin() + u.offsets.back());
  l.values.resize(l.columns.size());
  u.values.resize(u.columns.size());
  return Lu<Wide>{std::move(l), std::move(u), std::move(row_order), std::move(order)};
}

/// Where the pattern of a square B is nearly symmetric, as that of a differential operator, its LU
/// factors hold far fewer entries than the Cholesky factor. The order of its rows leaves B^H B as
/// it is, and is given if there is a `row_order`.
template <class Wide>
std::optional<TriangularFactor<Wide>> square_lu(const CsrMatrix<Wide>& b, double max_entries,
                                                std::shared_ptr<void>* kept,
                                                SuiteSparse_long* row_order = nullptr) {
  const auto lu = sparse_lu(transpose(b), max_entries, kept);
  if (!lu) return std::nullopt;
  if (row_order != nullptr) std::copy(lu->row_order.begin(), lu->row_order.end(), row_order);
  const auto& order = lu->column_order;
  return TriangularFactor<Wide>{
      {0, 0, "UMFPACK"}, transpose(lu->u_transposed), {order.begin(), order.end()}, adjoint(lu->l)};
}

/// Partial pivoting on the transpose of a wide B picks columns that are far from dependent, and so
/// gives short null vectors. Nothing unless the rows that have entries are independent.
template <class Wide>
std::optional<TriangularFactor<Wide>> wide_lu(const CsrMatrix<Wide>& b, double max_entries) {
  CsrMatrix<Wide> filled{0, b.cols, {0}, {}, {}};
  for (Index i = 0; i < b.rows; ++i) {
    for (Index k = b.offsets[i]; k < b.offsets[i + 1]; ++k) {
      if (b.values[k] == Wide{0}) continue;
      filled.columns.push_back(b.columns[k]);
      filled.values.push_back(b.values[k]);
    }
    if (static_cast<Index>(filled.values.size()) > filled.offsets.back())
      filled.offsets.push_back(filled.values.size());
  }
  const Index rank = filled.rows = filled.offsets.size() - 1;
  const auto lu =
      rank > 0 && rank < b.cols ? sparse_lu(filled, max_entries, nullptr) : std::nullopt;
  if (!lu) return std::nullopt;
  const auto& order = lu->row_order;
  TriangularFactor<Wide> factor{{b.cols - rank, 0, "UMFPACK"},
                                transpose(lu->l),
                                {order.begin(), order.end()},
                                adjoint(lu->u_transposed)};
  const auto lengths = column_lengths(b);
  for (auto* triangle : {&factor.r, &factor.l_adjoint}) {
    for (std::int32_t j = rank; j < b.cols; ++j) {
      triangle->columns.push_back(j);
      triangle->values.push_back(triangle == &factor.r ? lengths[order[j]] : 1);
      triangle->offsets.push_back(triangle->values.size());
    }
    triangle->rows = triangle->cols = b.cols;
  }
  return factor;
}

}  // namespace gsvds::detail::cholmod
