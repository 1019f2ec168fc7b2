#pragma once

// The operators that Python's matrices become. Making them needs the GIL; applying them does not.

#include <pybind11/numpy.h>

#include <algorithm>
#include <variant>

#include "gsvds/host.hpp"
#include "gsvds/host/dense_matrices.hpp"
#include "interpreter.hpp"

namespace gsvds::python {

namespace py = pybind11;

/// The Python side hands over arrays of just this type, as a cast here would give up the GIL.
template <class Scalar>
using Array = py::array_t<Scalar, py::array::f_style | py::array::forcecast>;

/// A NumPy array, borrowed.
template <class Scalar>
struct DenseOperator : detail::DenseEntries<Scalar> {};

}  // namespace gsvds::python

namespace gsvds {

template <class Scalar>
struct OperatorTraits<python::DenseOperator<Scalar>> {
  using MultiVector = HostBlock<Scalar>;
  using Op = python::DenseOperator<Scalar>;
  using Kernels = detail::host::DenseMatrices<Scalar>;

  static MultiVector domain_block(const Op& a, Index cols) { return {a.cols(), cols}; }
  static MultiVector range_block(const Op& a, Index cols) { return {a.rows(), cols}; }
  static void apply(const Op& a, const MultiVector& x, MultiVector& y) { Kernels::apply(a, x, y); }
  static void apply_adjoint(const Op& a, const MultiVector& x, MultiVector& y) {
    Kernels::apply_adjoint(a, x, y);
  }
  static const Op& dense_entries(const Op& a) { return a; }
};

}  // namespace gsvds

namespace gsvds::python {

/// Always a copy: Python may keep or change it.
template <class Scalar>
Array<Scalar> to_array(const HostBlock<Scalar>& block) {
  Array<Scalar> array({block.rows, block.cols});
  for (Index j = 0; j < block.cols; ++j) {
    std::copy_n(&block(0, j), block.rows, array.mutable_data() + j * block.rows);
  }
  return array;
}

/// Shares the memory of a block that nothing else refers to any longer.
template <class Scalar>
Array<Scalar> hand_over(const HostBlock<Scalar>& block) {
  if (block.rows == 0 || block.cols == 0 || block.stride != block.rows) return to_array(block);
  auto owner = std::make_unique<HostBlock<Scalar>>(block);
  const py::capsule base(owner.get(),
                         [](void* held) { delete static_cast<HostBlock<Scalar>*>(held); });
  return Array<Scalar>({block.rows, block.cols}, owner.release()->data, base);
}

template <class Scalar>
void copy(const Array<Scalar>& array, const HostBlock<Scalar>& block) {
  if (array.ndim() != 2 || array.shape(0) != block.rows || array.shape(1) != block.cols) {
    throw Error("an array does not have the shape of its block");
  }
  for (Index j = 0; j < block.cols; ++j) {
    std::copy_n(array.data() + j * block.rows, block.rows, &block(0, j));
  }
}

/// Borrows `function`, so that the result can be copied and called without the GIL.
template <class Scalar>
auto to_block_map(py::handle function) {
  return [function](const HostBlock<Scalar>& x, HostBlock<Scalar>& y) {
    with_gil([&] { copy(Array<Scalar>(call(function, to_array(x))), y); });
  };
}

template <class Item>
std::vector<Item> to_vector(const py::object& items) {
  const Array<Item> array(items);
  return {array.data(), array.data() + array.size()};
}

template <class Scalar>
using Operand =
    std::variant<CsrMatrix<Scalar>, DenseOperator<Scalar>, FunctionOperator<HostBlock<Scalar>>>;

/// Takes what `_operands.prepare` returns, which must outlive the result.
template <class Scalar>
Operand<Scalar> to_operand(const py::object& matrix) {
  const auto [rows, cols] = matrix.attr("shape").cast<std::pair<Index, Index>>();
  if (py::isinstance<py::array>(matrix)) {
    const auto* data = static_cast<const Scalar*>(py::array(matrix).data());
    if (py::isinstance<Array<Scalar>>(matrix)) {
      return DenseOperator<Scalar>{{{data, rows, cols, rows}, false, nullptr}};
    }
    return DenseOperator<Scalar>{{{data, cols, rows, cols}, true, nullptr}};  // real, by rows
  }
  if (py::hasattr(matrix, "indptr")) {
    return CsrMatrix<Scalar>{rows, cols, to_vector<Index>(matrix.attr("indptr")),
                             to_vector<std::int32_t>(matrix.attr("indices")),
                             to_vector<Scalar>(matrix.attr("data"))};
  }
  return FunctionOperator<HostBlock<Scalar>>{{cols, 1},
                                             {rows, 1},
                                             to_block_map<Scalar>(matrix.attr("apply")),
                                             to_block_map<Scalar>(matrix.attr("apply_adjoint"))};
}

}  // namespace gsvds::python
