#pragma once

#include "gsvds/detail/dense/lapack.hpp"

namespace gsvds::detail::host {

/// BLAS copies its large operand into a layout of its own, which for so few columns takes as long
/// as the product.
template <class Scalar>
constexpr bool is_narrow(Index cols) {
  return !is_complex<Scalar> && cols <= 8;
}

/// C = op(A) B + beta C, on the calling thread: by BLAS, unless C is narrow.
template <class Scalar>
void gemm(Form form, HostView<const Scalar> a, HostView<const Scalar> b, Scalar beta,
          HostView<Scalar> c);

}  // namespace gsvds::detail::host
