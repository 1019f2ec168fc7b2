#include "gsvds/tpetra/distributed_tools.hpp"

#include <memory>

#include "gsvds/host/halo_products.hpp"
#include "gsvds/tpetra/floating_parts.hpp"
#include "gsvds/tpetra/gram_preconditioners.hpp"
#include "gsvds/tpetra/halo.hpp"
#include "gsvds/tpetra/summed_matrix.hpp"

namespace gsvds::detail::tpetra {
namespace {

template <class Scalar>
RowProducts<Scalar> products(const SharedRows<Scalar>& a) {
  return host::halo_products<Scalar>({a, &a->matrix}, std::make_shared<Halo>(*a));
}

}  // namespace

template <class Scalar>
const DistributedTools<Scalar>& distributed_tools() {
  static const DistributedTools<Scalar> tools{products<Scalar>, gram_preconditioners<Scalar>,
                                              floating_parts<Scalar>, shared_columns<Scalar>,
                                              with_rows<Scalar>};
  return tools;
}

template <class Scalar>
void apply_once(const SharedRows<Scalar>& a, bool adjoint, HostView<const Scalar> x,
                HostView<Scalar> y) {
  const auto kernels = products(a);
  (adjoint ? kernels.apply_adjoint : kernels.apply)(x, y);
}

GSVDS_INSTANTIATE_FUNCTION(distributed_tools);
GSVDS_INSTANTIATE_FUNCTION(apply_once);

}  // namespace gsvds::detail::tpetra
