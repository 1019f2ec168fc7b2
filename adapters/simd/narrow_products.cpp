#include "narrow_products.hpp"

#include <algorithm>
#include <cstring>

#include "shares.hpp"
#include "simd.hpp"

namespace gsvds::detail::host {
namespace {

/// With 4 columns of C, so many vectors of A fill the 16 registers that there are at least.
constexpr int depth = 3;
/// Rows at a time: long enough for the prefetcher, and short enough for the narrow side to stay in
/// cache.
constexpr Index stretch = 1536;
/// Columns of A that are read side by side.
constexpr Index streams = 8;

template <class Row, class T>
GSVDS_KERNEL inline Row load(const T* source) {
  Row row;
  std::memcpy(&row.value, source, sizeof row);
  return row;
}

/// C += A^T B. A missing column is stood in for by the last one.
template <class Row, int Columns, class T>
GSVDS_KERNEL inline void add_inner(HostView<const T> a, HostView<const T> b, HostView<T> c) {
  const Index whole = a.rows / Row::lanes * Row::lanes;
  const T* right[Columns];
  for (int j = 0; j < Columns; ++j) right[j] = &b(0, std::min<Index>(j, b.cols - 1));
  for (Index first = 0; first < a.cols; first += depth) {
    const T* left[depth];
    for (int k = 0; k < depth; ++k) left[k] = &a(0, std::min(first + k, a.cols - 1));
    Row sums[depth][Columns] = {};
    for (Index i = 0; i < whole; i += Row::lanes) {
      Row factors[depth];
      for (int k = 0; k < depth; ++k) factors[k] = load<Row>(left[k] + i);
      for (int j = 0; j < Columns; ++j) {
        const Row other = load<Row>(right[j] + i);
        for (int k = 0; k < depth; ++k) sums[k][j] = sums[k][j] + factors[k] * other;
      }
    }
    T totals[depth][Columns] = {};
    for (int k = 0; k < depth; ++k) {
      for (int j = 0; j < Columns; ++j) {
        for (int lane = 0; lane < Row::lanes; ++lane) totals[k][j] += sums[k][j].get(lane);
      }
    }
    for (Index k = 0; k < std::min<Index>(depth, a.cols - first); ++k) {
      for (Index j = 0; j < b.cols; ++j) {
        for (Index i = whole; i < a.rows; ++i) totals[k][j] += left[k][i] * right[j][i];
        c(first + k, j) += totals[k][j];
      }
    }
  }
}

/// C += A B. A missing column is stood in for by the last one, which is then written twice alike.
template <class Row, int Columns, class T>
GSVDS_KERNEL inline void add_product(HostView<const T> a, HostView<const T> b, HostView<T> c) {
  constexpr Index tile = depth * Row::lanes;
  const Index whole = a.rows / tile * tile;
  T* target[Columns];
  for (int j = 0; j < Columns; ++j) target[j] = &c(0, std::min<Index>(j, c.cols - 1));
  for (Index first = 0; first < a.cols; first += streams) {
    const Index count = std::min(streams, a.cols - first);
    T weights[streams][Columns];
    for (Index l = 0; l < count; ++l) {
      for (int j = 0; j < Columns; ++j)
        weights[l][j] = b(first + l, std::min<Index>(j, c.cols - 1));
    }
    for (Index i = 0; i < whole; i += tile) {
      Row sums[Columns][depth];
      for (int j = 0; j < Columns; ++j) {
        for (int k = 0; k < depth; ++k) sums[j][k] = load<Row>(target[j] + i + k * Row::lanes);
      }
      const T* column = &a(i, first);
      for (Index l = 0; l < count; ++l, column += a.stride) {
        Row factors[depth];
        for (int k = 0; k < depth; ++k) factors[k] = load<Row>(column + k * Row::lanes);
        for (int j = 0; j < Columns; ++j) {
          for (int k = 0; k < depth; ++k) sums[j][k] = sums[j][k] + factors[k] * weights[l][j];
        }
      }
      for (int j = 0; j < Columns; ++j) {
        for (int k = 0; k < depth; ++k) {
          std::memcpy(target[j] + i + k * Row::lanes, &sums[j][k].value, sizeof(Row));
        }
      }
    }
    for (Index j = 0; j < c.cols; ++j) {
      for (Index l = 0; l < count; ++l) {
        for (Index i = whole; i < a.rows; ++i) c(i, j) += a(i, first + l) * weights[l][j];
      }
    }
  }
}

template <class Row, int Columns, class T>
GSVDS_KERNEL inline void add_stretch(Form form, Index first, HostView<const T> a,
                                     HostView<const T> b, HostView<T> c) {
  const Index count = std::min(stretch, a.rows - first);
  if (form == Form::Plain) {
    add_product<Row, Columns>(row_range(a, first, count), b, row_range(c, first, count));
  } else {
    add_inner<Row, Columns>(row_range(a, first, count), row_range(b, first, count), c);
  }
}

template <class T>
void narrow_gemm(Form form, HostView<const T> a, HostView<const T> b, T beta, HostView<T> c) {
  for (Index j = 0; j < c.cols && beta != 1; ++j) {
    for (Index i = 0; i < c.rows; ++i) c(i, j) = beta == 0 ? 0 : beta * c(i, j);
  }
  with_vectors(widest_vector(), [&](auto width) GSVDS_KERNEL {
    using Row = Pack<T, decltype(width)::value>;
    for (Index first = 0; first < a.rows; first += stretch) {
      for (Index j = 0; j < c.cols; j += 4) {
        const Index count = std::min<Index>(4, c.cols - j);
        if (count > 2) {
          add_stretch<Row, 4>(form, first, a, b.columns(j, count), c.columns(j, count));
        } else {
          add_stretch<Row, 2>(form, first, a, b.columns(j, count), c.columns(j, count));
        }
      }
    }
  });
}

}  // namespace

template <class Scalar>
void gemm(Form form, HostView<const Scalar> a, HostView<const Scalar> b, Scalar beta,
          HostView<Scalar> c) {
  if constexpr (!is_complex<Scalar>) {
    if (is_narrow<Scalar>(c.cols)) return narrow_gemm(form, a, b, beta, c);
  }
  Lapack<Scalar>::gemm(form, a, b, beta, c);
}

GSVDS_INSTANTIATE_FUNCTION(gemm);

}  // namespace gsvds::detail::host
