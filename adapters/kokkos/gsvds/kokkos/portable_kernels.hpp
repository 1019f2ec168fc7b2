#pragma once

// Kernels for any execution space. They run in the space of their last argument, which they write.

#include <Kokkos_Core.hpp>

#include <cstdint>

#include "gsvds/kokkos/views.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail::kokkos::portable {

template <class T>
KOKKOS_INLINE_FUNCTION T conj(T x) {
  return x;
}
template <class T>
KOKKOS_INLINE_FUNCTION Kokkos::complex<T> conj(Kokkos::complex<T> x) {
  return Kokkos::conj(x);
}

/// Calls `body(i, j)` for each place of a rows x cols block; neighbouring threads get neighbouring
/// rows.
template <class Space, class Body>
void for_each_place(const char* label, Index rows, Index cols, const Body& body) {
  using Policy = Kokkos::RangePolicy<typename Space::execution_space, Kokkos::IndexType<Index>>;
  Kokkos::parallel_for(
      label, Policy(0, rows * cols),
      KOKKOS_LAMBDA(Index place) { body(place % rows, place / rows); });
}

template <class T>
KOKKOS_INLINE_FUNCTION void set_random(T& value, std::uint64_t seed, Index row, Index col) {
  value = static_cast<T>(random_real(seed, row, col));
}
template <class T>
KOKKOS_INLINE_FUNCTION void set_random(Kokkos::complex<T>& value, std::uint64_t seed, Index row,
                                       Index col) {
  value = Kokkos::complex<T>(static_cast<T>(random_real(seed, row, col)),
                             static_cast<T>(random_real(seed, row, col, 1)));
}

struct SameRow {
  KOKKOS_INLINE_FUNCTION Index operator()(Index row) const { return row; }
};

template <class GlobalRow, class Y>
void fill_random(std::uint64_t seed, const GlobalRow& global_row, const Y& y) {
  for_each_place<Y>(
      "gsvds random", y.extent(0), y.extent(1),
      KOKKOS_LAMBDA(Index i, Index j) { set_random(y(i, j), seed, global_row(i), j); });
}

/// C = X^H Y, or with `diagonal` its diagonal in the one column of C. A team makes one entry.
template <class X, class Y, class C>
void inner(const X& x, const Y& y, bool diagonal, const C& c) {
  using Value = typename C::value_type;
  using Teams = Kokkos::TeamPolicy<typename C::execution_space>;
  const Index length = x.extent(0);
  const Index rows = c.extent(0);
  Kokkos::parallel_for(
      "gsvds inner", Teams(static_cast<int>(c.size()), Kokkos::AUTO),
      KOKKOS_LAMBDA(const typename Teams::member_type& team) {
        const Index i = team.league_rank() % rows;
        const Index j = team.league_rank() / rows;
        const Index right = diagonal ? i : j;
        Value sum = 0;
        Kokkos::parallel_reduce(
            Kokkos::TeamThreadRange(team, length),
            [&](Index k, Value& part) { part += portable::conj(x(k, i)) * y(k, right); }, sum);
        Kokkos::single(Kokkos::PerTeam(team), [&] { c(i, j) = sum; });
      });
}

/// Y = X C + beta Y.
template <class X, class C, class Y>
void multiply(const X& x, const C& c, typename Y::value_type beta, const Y& y) {
  using Value = typename Y::value_type;
  const Index terms = x.extent(1);
  for_each_place<Y>(
      "gsvds multiply", y.extent(0), y.extent(1), KOKKOS_LAMBDA(Index i, Index j) {
        Value sum = beta == Value(0) ? Value(0) : beta * y(i, j);
        for (Index k = 0; k < terms; ++k) sum += x(i, k) * c(k, j);
        y(i, j) = sum;
      });
}

/// Y = X diag(alpha) + Y diag(beta), where alpha and beta are the two columns of `weights`.
template <class X, class Weights, class Y>
void add(const X& x, const Weights& weights, const Y& y) {
  using Value = typename Y::value_type;
  for_each_place<Y>(
      "gsvds add", y.extent(0), y.extent(1), KOKKOS_LAMBDA(Index i, Index j) {
        const Value beta = weights(j, 1);
        y(i, j) = weights(j, 0) * x(i, j) + (beta == Value(0) ? Value(0) : beta * y(i, j));
      });
}

/// Y = A X, for a matrix by compressed rows.
template <class Csr, class X, class Y>
void sparse_apply(const Csr& a, const X& x, const Y& y) {
  for_each_place<Y>(
      "gsvds sparse apply", a.rows, y.extent(1), KOKKOS_LAMBDA(Index i, Index j) {
        typename Y::value_type sum = 0;
        for (auto k = a.offsets(i); k < a.offsets(i + 1); ++k) {
          sum += a.values(k) * x(a.columns(k), j);
        }
        y(i, j) = sum;
      });
}

/// Y = A^H X.
template <class Csr, class X, class Y>
void sparse_apply_adjoint(const Csr& a, const X& x, const Y& y) {
  for_each_place<Y>(
      "gsvds zero", y.extent(0), y.extent(1), KOKKOS_LAMBDA(Index i, Index j) { y(i, j) = 0; });
  for_each_place<Y>(
      "gsvds sparse adjoint", a.rows, y.extent(1), KOKKOS_LAMBDA(Index i, Index j) {
        for (auto k = a.offsets(i); k < a.offsets(i + 1); ++k) {
          Kokkos::atomic_add(&y(a.columns(k), j), portable::conj(a.values(k)) * x(i, j));
        }
      });
}

/// The one column of `sums` gets the squared norms of the columns of `scale` times A.
template <class Csr, class Sums>
void column_squares(const Csr& a, double scale, const Sums& sums) {
  using Value = typename Sums::value_type;
  const auto factor = static_cast<Real<ScalarOf<Value>>>(scale);
  Kokkos::deep_copy(sums, Value(0));
  for_each_place<Sums>(
      "gsvds column squares", a.rows, 1, KOKKOS_LAMBDA(Index i, Index /*j*/) {
        for (auto k = a.offsets(i); k < a.offsets(i + 1); ++k) {
          const Value entry = factor * a.values(k);
          Kokkos::atomic_add(&sums(a.columns(k), 0), portable::conj(entry) * entry);
        }
      });
}

/// Y = D^-1 X, where D has the one column of `divisors` on its diagonal, and ones for its zeros.
template <class Divisors, class X, class Y>
void divide_rows(const Divisors& divisors, const X& x, const Y& y) {
  using Value = typename Y::value_type;
  const Index cols = y.extent(1);
  for_each_place<Y>(
      "gsvds divide rows", y.extent(0), 1, KOKKOS_LAMBDA(Index i, Index /*j*/) {
        const Value factor = divisors(i, 0) == Value(0) ? Value(1) : Value(1) / divisors(i, 0);
        for (Index j = 0; j < cols; ++j) y(i, j) = factor * x(i, j);
      });
}

}  // namespace gsvds::detail::kokkos::portable
