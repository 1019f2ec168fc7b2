#include "gsvds/default_toolbox.hpp"

#include "gsvds/detail/backend/toolbox.hpp"
#include "gsvds/host/dense_matrices.hpp"
#include "gsvds/host/sparse_kernels.hpp"

#ifdef GSVDS_HAS_AMESOS2
#include "gsvds/amesos2/tools.hpp"
#endif
#ifdef GSVDS_HAS_BELOS
#include "gsvds/belos/tools.hpp"
#endif
#ifdef GSVDS_HAS_CHOLMOD
#include "gsvds/cholmod/factor.hpp"
#endif
#ifdef GSVDS_HAS_MUMPS
#include "gsvds/mumps/solver.hpp"
#endif
#if defined(GSVDS_HAS_MUMPS) && defined(GSVDS_HAS_CHOLMOD)
#include "solves_by_lu.hpp"
#endif

namespace gsvds {
namespace {

template <class Scalar>
Toolbox<Scalar> gather_tools() {
  Toolbox<Scalar> tools;
  tools.products = detail::host::SparseKernels<Scalar>::products;
  tools.solves = detail::host::SparseFactor<Scalar>::solves;
  tools.fuse = detail::host::SparseFactor<Scalar>::fuse;
  tools.dense_products = detail::host::DenseMatrices<Scalar>::products;
  tools.dense_factor = detail::host::dense_factor<Scalar>;
#ifdef GSVDS_HAS_CHOLMOD
  tools.factor = detail::cholmod::factor<Scalar>;
  tools.refactor = detail::cholmod::refactor<Scalar>;
  tools.factor_weight = detail::cholmod::factor_weight<Scalar>;
  tools.factor_definite = detail::cholmod::factor_definite<Scalar>;
  tools.nullity = detail::cholmod::nullity<Scalar>;
#endif
#if defined(GSVDS_HAS_MUMPS) && defined(GSVDS_HAS_CHOLMOD)
  tools.hermitian_solver = [](const CsrMatrix<Scalar>& upper) {
    auto solver = detail::mumps::hermitian_solver(upper);
    if (solver) solver = std::make_unique<detail::SolvesByLu<Scalar>>(std::move(solver), upper);
    return solver;
  };
#elif defined(GSVDS_HAS_MUMPS)
  tools.hermitian_solver = detail::mumps::hermitian_solver<Scalar>;
#endif
#ifdef GSVDS_HAS_AMESOS2
  tools.amesos2_gram_solve = detail::amesos2::Tools<Scalar>::gram_solve;
  tools.direct = detail::amesos2::Tools<Scalar>::direct;
#endif
#ifdef GSVDS_HAS_BELOS
  tools.minres = detail::belos::Tools<Scalar>::minres;
#endif
  return tools;
}

}  // namespace

template <class Scalar>
const Toolbox<Scalar>& default_toolbox() {
  static const Toolbox<Scalar> tools = gather_tools<Scalar>();
  return tools;
}

GSVDS_INSTANTIATE_FUNCTION(default_toolbox);

}  // namespace gsvds
