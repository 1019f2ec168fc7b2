#pragma once

// Kernels on blocks, for any execution space. They run in the space of the block that they write.
// None adds atomically, so their results repeat bit for bit.

#include <Kokkos_Core.hpp>

#include <algorithm>
#include <cstdint>

#include "gsvds/kokkos/transfers.hpp"
#include "gsvds/random.hpp"

namespace gsvds::detail::kokkos::portable {

/// A team takes so many rows of a column: work for a few hundred threads, and in a core's cache.
constexpr Index rows_a_team = 2048;

template <class Space>
using Teams = Kokkos::TeamPolicy<typename Space::execution_space>;
template <class Space>
using Team = typename Teams<Space>::member_type;

inline Index groups_of(Index size, Index count) {
  return (count + size - 1) / size;
}

template <class T>
KOKKOS_INLINE_FUNCTION T least(T x, T y) {
  return x < y ? x : y;
}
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
  if (rows == 0 || cols == 0) return;
  Kokkos::parallel_for(
      label, Teams<Space>(groups_of(rows_a_team, rows) * cols, Kokkos::AUTO),
      KOKKOS_LAMBDA(const Team<Space>& team) {
        const Index j = team.league_rank() % cols, first = team.league_rank() / cols * rows_a_team;
        const Body own = body;  // in registers, so that the loop need not read it again
        Kokkos::parallel_for(Kokkos::TeamThreadRange(team, first, least(first + rows_a_team, rows)),
                             [&](Index i) { own(i, j); });
      });
}

/// A view as a kernel needs it: copies cost nothing, and the compiler sees through it.
template <class Value>
struct Places {
  Value* data;
  Index stride;
  KOKKOS_INLINE_FUNCTION Value& operator()(Index i, Index j) const { return data[i + j * stride]; }
};
template <class View>
Places<typename View::value_type> places(const View& x) {
  return {x.data(), static_cast<Index>(x.stride(1))};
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
struct ListedRow {
  const std::int32_t* rows;
  KOKKOS_INLINE_FUNCTION Index operator()(Index row) const { return rows[row]; }
};

template <class GlobalRow, class Y>
void fill_random(std::uint64_t seed, const GlobalRow& global_row, const Y& y) {
  const auto to = places(y);
  for_each_place<Y>(
      "gsvds::random", y.extent(0), y.extent(1),
      KOKKOS_LAMBDA(Index i, Index j) { set_random(to(i, j), seed, global_row(i), j); });
}

template <class Y>
void clear_rows(const Y& y, Index first, Index end) {
  const auto to = places(y);
  for_each_place<Y>(
      "gsvds::clear", end - first, y.extent(1),
      KOKKOS_LAMBDA(Index i, Index j) { to(first + i, j) = 0; });
}

/// Row `source(i)` of X goes to row `target(i)` of Y.
template <class X, class Source, class Y, class Target>
void move_rows(const X& x, const Source& source, const Y& y, const Target& target) {
  const auto from = places(x);
  const auto to = places(y);
  for_each_place<Y>(
      "gsvds::move rows", y.extent(0), y.extent(1),
      KOKKOS_LAMBDA(Index i, Index j) { to(target(i), j) = from(source(i), j); });
}

/// C = X^H Y, or with `diagonal` its diagonal in the one column of C. Teams sum over shares of the
/// rows, and a second kernel adds up the shares in their order.
template <class X, class Y, class C>
void inner(const X& x, const Y& y, bool diagonal, const C& c) {
  using Value = typename C::value_type;
  constexpr Index most_teams = 1 << 16;  // more than fill a device, and few for the second kernel
  const Index length = x.extent(0), rows = c.extent(0), entries = c.size();
  if (entries == 0) return;
  const Index shares =
      std::clamp<Index>(length / rows_a_team, 1, std::max<Index>(most_teams / entries, 1));
  const auto left = places(x);
  const auto right = places(y);
  const auto result = places(c);
  // Room for the most teams at once, so that no later call has to allocate.
  const auto sums =
      shares == 1
          ? result
          : places(small_matrix<Use::PartialSums, Columns<Value, C>>(rows, most_teams / rows));
  const Index cols = c.extent(1);
  Kokkos::parallel_for(
      "gsvds::inner", Teams<C>(entries * shares, Kokkos::AUTO), KOKKOS_LAMBDA(const Team<C>& team) {
        const Index i = team.league_rank() % rows, place = team.league_rank() / rows;
        const Index j = diagonal ? i : place % cols, share = place / cols;
        Value sum = 0;
        Kokkos::parallel_reduce(
            Kokkos::TeamThreadRange(team, length * share / shares, length * (share + 1) / shares),
            [&](Index k, Value& part) { part += portable::conj(left(k, i)) * right(k, j); }, sum);
        Kokkos::single(Kokkos::PerTeam(team), [&] { sums(i, place) = sum; });
      });
  if (shares == 1) return;
  for_each_place<C>(
      "gsvds::inner sums", rows, cols, KOKKOS_LAMBDA(Index i, Index j) {
        Value sum = 0;
        for (Index share = 0; share < shares; ++share) sum += sums(i, share * cols + j);
        result(i, j) = sum;
      });
}

/// Y = X C + beta Y.
template <class X, class C, class Y>
void multiply(const X& x, const C& c, typename Y::value_type beta, const Y& y) {
  using Value = typename Y::value_type;
  const Index terms = x.extent(1);
  const auto left = places(x);
  const auto right = places(c);
  const auto to = places(y);
  for_each_place<Y>(
      "gsvds::multiply", y.extent(0), y.extent(1), KOKKOS_LAMBDA(Index i, Index j) {
        Value sum = beta == Value(0) ? Value(0) : beta * to(i, j);
        for (Index k = 0; k < terms; ++k) sum += left(i, k) * right(k, j);
        to(i, j) = sum;
      });
}

/// Weights for a few columns. They travel as a kernel's argument, which takes no copy and no wait.
template <class Value>
struct Weights {
  /// Kokkos launches a functor of 512 bytes or more through constant memory, and waits for that.
  static constexpr Index bytes = 256;
  static constexpr Index count = bytes / (2 * sizeof(Value));
  Value alpha[count];
  Value beta[count];
};

/// Y = X diag(alpha) + Y diag(beta).
template <class X, class Scalar, class Y>
void add(const X& x, const Scalar* alpha, const Scalar* beta, const Y& y) {
  using Value = typename Y::value_type;
  const Index rows = y.extent(0), all = y.extent(1);
  const auto from = places(x);
  const auto to = places(y);
  for (Index done = 0; done < all && rows > 0; done += Weights<Value>::count) {
    const Index cols = std::min(all - done, Weights<Value>::count);
    Weights<Value> weights{};
    std::copy_n(alpha + done, cols, weights.alpha);
    std::copy_n(beta + done, cols, weights.beta);
    Kokkos::parallel_for(
        "gsvds::add", Teams<Y>(groups_of(rows_a_team, rows) * cols, Kokkos::AUTO),
        KOKKOS_LAMBDA(const Team<Y>& team) {
          const Index j = team.league_rank() % cols,
                      first = team.league_rank() / cols * rows_a_team;
          const auto mine = Kokkos::TeamThreadRange(team, first, least(first + rows_a_team, rows));
          const Value a = weights.alpha[j], b = weights.beta[j], *source = &from(0, done + j);
          Value* target = &to(0, done + j);
          if (b == Value(0)) {
            Kokkos::parallel_for(mine, [&](Index i) { target[i] = a * source[i]; });
          } else {
            Kokkos::parallel_for(mine, [&](Index i) { target[i] = a * source[i] + b * target[i]; });
          }
        });
  }
}

/// Y = D^-1 X, where D has the one column of `divisors` on its diagonal, and ones for its zeros.
template <class Divisors, class X, class Y>
void divide_rows(const Divisors& divisors, const X& x, const Y& y) {
  using Value = typename Y::value_type;
  const auto by = places(divisors);
  const auto from = places(x);
  const auto to = places(y);
  for_each_place<Y>(
      "gsvds::divide rows", y.extent(0), y.extent(1), KOKKOS_LAMBDA(Index i, Index j) {
        to(i, j) = by(i, 0) == Value(0) ? from(i, j) : from(i, j) / by(i, 0);
      });
}

}  // namespace gsvds::detail::kokkos::portable
