#pragma once

// A square B is a factor of B^H B itself. Where its pattern is nearly symmetric, as that of a
// differential operator, its LU factors hold far fewer entries than the Cholesky factor.

#include <umfpack.h>

#include <algorithm>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/host/threads.hpp"

namespace gsvds::detail::cholmod {

/// Nothing where B is singular, far from symmetric in pattern, or its factors are too large. Row i
/// of the factors is row `row_order[i]` of B, if that is asked for. `kept`, if not null, holds the
/// analysis of this pattern, or gets it.
template <class Wide>
std::optional<TriangularFactor<Wide>> square_lu(const CsrMatrix<Wide>& b, double max_entries,
                                                std::shared_ptr<void>* kept,
                                                SuiteSparse_long* row_order = nullptr) {
  using Long = SuiteSparse_long;
  const Long n = b.cols;
  const auto by_columns = transpose(b);
  const std::vector<Long> rows(by_columns.columns.begin(), by_columns.columns.end());
  const Long* offsets = by_columns.offsets.data();
  const auto* values = reinterpret_cast<const double*>(by_columns.values.data());
  std::array<double, UMFPACK_CONTROL> control{};
  umfpack_dl_defaults(control.data());
  control[UMFPACK_SCALE] = UMFPACK_SCALE_NONE;  // scaled rows would not give B^H B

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
                            ? umfpack_zl_symbolic(n, n, offsets, rows.data(), values, nullptr,
                                                  &made->object, control.data(), made->info.data())
                            : umfpack_dl_symbolic(n, n, offsets, rows.data(), values, &made->object,
                                                  control.data(), made->info.data());
    if (status != UMFPACK_OK) return std::nullopt;
    analysis = made;
  }
  void* symbolic = static_cast<Symbolic*>(analysis.get())->object;
  auto info = static_cast<Symbolic*>(analysis.get())->info;
  if (info[UMFPACK_STRATEGY_USED] != UMFPACK_STRATEGY_SYMMETRIC ||
      info[UMFPACK_SYMMETRIC_LUNZ] > max_entries) {
    return std::nullopt;
  }

  void* numeric = nullptr;
  const std::shared_ptr<void> release(nullptr, [&](void* /*nothing*/) {
    (is_complex<Wide> ? umfpack_zl_free_numeric : umfpack_dl_free_numeric)(&numeric);
  });
  Long status = UMFPACK_OK;
  host::with_threads_for(info[UMFPACK_SYMMETRIC_FLOPS], [&] {
    status = is_complex<Wide> ? umfpack_zl_numeric(offsets, rows.data(), values, nullptr, symbolic,
                                                   &numeric, control.data(), info.data())
                              : umfpack_dl_numeric(offsets, rows.data(), values, symbolic, &numeric,
                                                   control.data(), info.data());
  });
  if (status != UMFPACK_OK) return std::nullopt;

  // L comes by rows and U by columns. The order of the rows leaves B^H B as it is.
  const auto room = [n](double entries) {
    return CsrMatrix<Wide>{
        n, n, std::vector<Index>(n + 1), {}, std::vector<Wide>(static_cast<std::size_t>(entries))};
  };
  auto l = room(info[UMFPACK_LNZ]), u = room(info[UMFPACK_UNZ]);
  std::vector<Long> in_l(l.values.size()), in_u(u.values.size()), order(n);
  auto *of_l = reinterpret_cast<double*>(l.values.data()),
       *of_u = reinterpret_cast<double*>(u.values.data());
  status = is_complex<Wide>
               ? umfpack_zl_get_numeric(l.offsets.data(), in_l.data(), of_l, nullptr,
                                        u.offsets.data(), in_u.data(), of_u, nullptr, row_order,
                                        order.data(), nullptr, nullptr, nullptr, nullptr, numeric)
               : umfpack_dl_get_numeric(l.offsets.data(), in_l.data(), of_l, u.offsets.data(),
                                        in_u.data(), of_u, row_order, order.data(), nullptr,
                                        nullptr, nullptr, numeric);
  if (status != UMFPACK_OK) return std::nullopt;
  l.columns.assign(in_l.begin(), in_l.begin() + l.offsets.back());
  u.columns.assign(in_u.begin(), in_u.begin() + u.offsets.back());
  l.values.resize(l.columns.size());
  u.values.resize(u.columns.size());
  return TriangularFactor<Wide>{
      {0, 0, "UMFPACK"}, transpose(u), {order.begin(), order.end()}, adjoint(l)};
}

}  // namespace gsvds::detail::cholmod
