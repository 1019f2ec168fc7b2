#pragma once

#include <memory>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/block.hpp"
#include "gsvds/detail/backend/chebyshev_plan.hpp"
#include "gsvds/host/halo_exchange.hpp"

namespace gsvds::detail::host {

/// One process's rows of a matrix, whose columns are the rows of `halo`.
template <class Real>
struct HaloMatrix {
  CsrMatrix<Real> rows;
  std::shared_ptr<HaloExchange> halo;
};

template <class Real>
struct GridLevel {
  HaloMatrix<Real> matrix;  ///< without steps of a smoother, its inverse
  ChebyshevPlan smoother;   ///< for diag(weights) times the matrix
  std::vector<Real> weights;
  HaloMatrix<Real> prolongator;  ///< from the next level, if there is one
};

/// One V-cycle from a zero start, the finest level first. A few columns at a time go through all of
/// it as the lanes of SIMD vectors. It is bound by memory, so it works in single precision wherever
/// a test shows that to do as well. Collective.
template <class Real>
RowKernel<Real> multigrid_cycle(std::vector<GridLevel<Real>> levels);

}  // namespace gsvds::detail::host
