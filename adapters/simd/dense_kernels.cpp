#include "gsvds/host/dense_kernels.hpp"

#include <algorithm>

#include "gsvds/detail/dense/lapack.hpp"
#include "gsvds/host/allocation.hpp"
#include "gsvds/host/threads.hpp"
#include "gsvds/random.hpp"
#include "narrow_products.hpp"
#include "shares.hpp"
#include "simd.hpp"

namespace gsvds::detail::host {
namespace {

/// A tall product goes in slices of rows, which stay in cache between its passes.
template <class Scalar>
Index slice_for(Index cols) {
  return is_narrow<Scalar>(cols) ? 1512 : 328;  // no powers of two, whose columns share cache sets
}

/// `work_per_row` counts numbers, of which a vector holds several.
int dense_tasks(Index rows, Index work_per_row) {
  return tasks_for(rows, rows * work_per_row / 4);
}

/// Calls `work(task, first, count)` on equal shares of the rows.
template <class Work>
void over_rows(int tasks, Index rows, const Work& work) {
  in_parallel(tasks, [&](int task) {
    const Index first = rows * task / tasks;
    work(task, first, rows * (task + 1) / tasks - first);
  });
}

template <class Work>
void over_slices(Index slice, Index first, Index count, const Work& work) {
  for (Index done = 0; done < count; done += slice) {
    work(first + done, std::min(slice, count - done));
  }
}

/// Unlike operator* on std::complex, this one vectorizes.
template <class Scalar>
GSVDS_KERNEL inline Scalar times(Scalar a, Scalar b) {
  if constexpr (is_complex<Scalar>) {
    return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
  } else {
    return a * b;
  }
}

template <class Scalar>
GSVDS_KERNEL inline Scalar dot(const Scalar* x, const Scalar* y, Index count) {
  constexpr Index chains = 128 / sizeof(Scalar);
  Scalar sums[chains] = {};
  Index i = 0;
  for (; i + chains <= count; i += chains) {
    for (Index c = 0; c < chains; ++c) sums[c] += times(conjugate(x[i + c]), y[i + c]);
  }
  Scalar sum = 0;
  for (; i < count; ++i) sum += times(conjugate(x[i]), y[i]);
  for (const Scalar part : sums) sum += part;
  return sum;
}

template <class Scalar>
void add_up(const std::vector<DenseMatrix<Scalar>>& parts, Scalar* sum) {
  for (const auto& part : parts) {
    for (Index i = 0; i < part.rows() * part.cols(); ++i) sum[i] += part.data()[i];
  }
}

}  // namespace

template <class Scalar>
DenseMatrix<Scalar> DenseKernels<Scalar>::inner(Input x, Input y) {
  // Where Y is the last columns of X, that part of the product is Hermitian and costs half.
  const Index before = x.cols - y.cols;
  const bool ends_in_y = !is_narrow<Scalar>(y.cols) && before >= 0 && x.rows > 0 &&
                         x.stride == y.stride && x.columns(before, 0).data == y.data;
  const Index general = ends_in_y ? before : x.cols;

  DenseMatrix<Scalar> sum(x.cols, y.cols);
  std::vector<DenseMatrix<Scalar>> parts(dense_tasks(x.rows, x.cols * y.cols), sum);
  over_rows(parts.size(), x.rows, [&](int task, Index first, Index count) {
    const auto part = view_of(parts[task]);
    over_slices(slice_for<Scalar>(y.cols), first, count, [&](Index start, Index length) {
      const Input slice_of_y = row_range(y, start, length);
      gemm<Scalar>(Form::Adjoint, row_range(x.columns(0, general), start, length), slice_of_y, 1,
                   row_range(part, 0, general));
      if (ends_in_y) Lapack<Scalar>::herk(slice_of_y, row_range(part, before, y.cols));
    });
  });
  add_up(parts, sum.data());
  for (Index j = 0; ends_in_y && j < y.cols; ++j) {
    for (Index i = 0; i < j; ++i) sum(before + j, i) = conjugate(sum(before + i, j));
  }
  return sum;
}

template <class Scalar>
std::vector<Scalar> DenseKernels<Scalar>::dots(Input x, Input y) {
  std::vector<DenseMatrix<Scalar>> parts(dense_tasks(x.rows, x.cols), {x.cols, 1});
  over_rows(parts.size(), x.rows, [&](int task, Index first, Index count) {
    with_vectors(widest_vector(), [&](auto /*width*/) GSVDS_KERNEL {
      for (Index j = 0; j < x.cols && count > 0; ++j) {
        parts[task](j, 0) = dot(&x(first, j), &y(first, j), count);
      }
    });
  });
  Weights sum(x.cols);
  add_up(parts, sum.data());
  return sum;
}

template <class Scalar>
void DenseKernels<Scalar>::multiply(Input x, const DenseMatrix<Scalar>& c, Scalar beta, Output y) {
  over_rows(dense_tasks(x.rows, x.cols * y.cols), x.rows, [&](int, Index first, Index count) {
    over_slices(slice_for<Scalar>(y.cols), first, count, [&](Index start, Index length) {
      gemm<Scalar>(Form::Plain, row_range(x, start, length), view_of(c), beta,
                   row_range(y, start, length));
    });
  });
}

template <class Scalar>
void DenseKernels<Scalar>::multiply_in_place(Input x, const DenseMatrix<Scalar>& c, Output y) {
  over_rows(dense_tasks(x.rows, x.cols * y.cols), x.rows, [&](int, Index first, Index count) {
    const Index slice = slice_for<Scalar>(y.cols);
    const auto buffer = allocate(slice * y.cols * sizeof(Scalar));
    over_slices(slice_for<Scalar>(y.cols), first, count, [&](Index start, Index length) {
      const Output product{static_cast<Scalar*>(buffer.get()), length, y.cols, slice};
      gemm<Scalar>(Form::Plain, row_range(x, start, length), view_of(c), 0, product);
      for (Index j = 0; j < y.cols; ++j) std::copy_n(&product(0, j), length, &y(start, j));
    });
  });
}

template <class Scalar>
void DenseKernels<Scalar>::product(bool adjoint, Input a, Input x, Output y) {
  over_rows(dense_tasks(y.rows, x.rows * y.cols), y.rows, [&](int, Index first, Index count) {
    gemm<Scalar>(adjoint ? Form::Adjoint : Form::Plain,
                 adjoint ? a.columns(first, count) : row_range(a, first, count), x, 0,
                 row_range(y, first, count));
  });
}

template <class Scalar>
void DenseKernels<Scalar>::add(Input x, const Weights& alpha, const Weights& beta, Output y) {
  over_rows(dense_tasks(x.rows, x.cols), x.rows, [&](int, Index first, Index count) {
    with_vectors(widest_vector(), [&](auto /*width*/) GSVDS_KERNEL {
      for (Index j = 0; j < x.cols && count > 0; ++j) {
        const Scalar a = alpha[j], b = beta[j], *from = &x(first, j);
        Scalar* to = &y(first, j);
        if (b == Scalar{0}) {
          for (Index i = 0; i < count; ++i) to[i] = times(a, from[i]);
        } else {
          for (Index i = 0; i < count; ++i) to[i] = times(a, from[i]) + times(b, to[i]);
        }
      }
    });
  });
}

template <class Scalar>
void DenseKernels<Scalar>::fill_random(Output y, std::uint64_t seed, Index first_row,
                                       const Index* global_rows) {
  over_rows(dense_tasks(y.rows, 4 * y.cols), y.rows, [&](int, Index first, Index count) {
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = first; i < first + count; ++i) {
        y(i, j) = random_entry<Scalar>(seed, global_rows ? global_rows[i] : first_row + i, j);
      }
    }
  });
}

GSVDS_INSTANTIATE(struct DenseKernels);

}  // namespace gsvds::detail::host
