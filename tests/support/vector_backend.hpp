#pragma once

// The least that a backend needs, on std::vector: no toolbox, no entries, no outside library.

#include <algorithm>
#include <memory>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/dense_matrix.hpp"
#include "gsvds/function_operator.hpp"
#include "gsvds/random.hpp"

namespace gsvds::test {

template <class Scalar>
struct Vectors {
  Vectors(Index row_count, Index col_count)
      : rows(row_count),
        cols(col_count),
        values(std::make_shared<std::vector<Scalar>>(rows * cols)) {}

  Index rows;
  Index cols;
  std::shared_ptr<std::vector<Scalar>> values;
  Index first = 0;

  Scalar* operator[](Index j) const { return values->data() + (first + j) * rows; }
};

template <class Value, class MV = Vectors<Value>>
struct VectorTraits {
  using Scalar = Value;
  using Weights = std::vector<Scalar>;

  static Index rows(const MV& x) { return x.rows; }
  static Index cols(const MV& x) { return x.cols; }
  static MV create(const MV& like, Index cols) { return {like.rows, cols}; }
  static MV view(MV x, Index first, Index count) {
    x.first += first;
    x.cols = count;
    return x;
  }

  static void fill_random(MV& y, std::uint64_t seed) {
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < y.rows; ++i) y[j][i] = random_entry<Scalar>(seed, i, j);
    }
  }

  static Scalar dot(const Scalar* x, const Scalar* y, Index count) {
    Scalar sum = 0;
    for (Index i = 0; i < count; ++i) sum += conjugate(x[i]) * y[i];
    return sum;
  }

  static DenseMatrix<Scalar> inner(const MV& x, const MV& y) {
    DenseMatrix<Scalar> products(x.cols, y.cols);
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < x.cols; ++i) products(i, j) = dot(x[i], y[j], x.rows);
    }
    return products;
  }

  static Weights dots(const MV& x, const MV& y) {
    Weights products(x.cols);
    for (Index j = 0; j < x.cols; ++j) products[j] = dot(x[j], y[j], x.rows);
    return products;
  }

  static void update(const Scalar* x, Scalar alpha, Scalar beta, Scalar* y, Index count) {
    for (Index i = 0; i < count; ++i) y[i] = alpha * x[i] + (beta == Scalar{0} ? 0 : beta * y[i]);
  }

  static void multiply(const MV& x, const DenseMatrix<Scalar>& c, Scalar beta, MV& y) {
    for (Index j = 0; j < y.cols; ++j) {
      for (Index i = 0; i < x.cols; ++i) update(x[i], c(i, j), i == 0 ? beta : 1, y[j], y.rows);
    }
  }

  static void add(const MV& x, const Weights& alpha, const Weights& beta, MV& y) {
    for (Index j = 0; j < y.cols; ++j) update(x[j], alpha[j], beta[j], y[j], y.rows);
  }
};

template <class Value, class MV = Vectors<Value>>
struct VectorBackend {
  using Scalar = Value;

  static auto product_with(const CsrMatrix<Scalar>& a) {
    return [a](const MV& x, MV& y) {
      for (Index j = 0; j < x.cols; ++j) {
        for (Index i = 0; i < a.rows; ++i) {
          Scalar sum = 0;
          for (Index e = a.offsets[i]; e < a.offsets[i + 1]; ++e) {
            sum += a.values[e] * x[j][a.columns[e]];
          }
          y[j][i] = sum;
        }
      }
    };
  }

  static FunctionOperator<MV> make(const CsrMatrix<Scalar>& a) {
    return {{a.cols, 1}, {a.rows, 1}, product_with(a), product_with(adjoint(a))};
  }

  static DenseMatrix<Scalar> gather(const MV& x) {
    DenseMatrix<Scalar> dense(x.rows, x.cols);
    std::copy_n(x[0], x.rows * x.cols, dense.data());
    return dense;
  }
};

}  // namespace gsvds::test

template <class Scalar>
struct gsvds::MultiVectorTraits<gsvds::test::Vectors<Scalar>> : test::VectorTraits<Scalar> {};
