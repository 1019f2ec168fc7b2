#include <memory>
#include <utility>

#include "gsvds/host/halo_products.hpp"
#include "gsvds/host/sparse_kernels.hpp"
#include "halo_panels.hpp"
#include "shared_matrix.hpp"

namespace gsvds::detail::host {
namespace {

/// A whole matrix, or with a halo one process's rows of it.
template <class Scalar>
class PanelProducts {
 public:
  using Input = HostView<const Scalar>;
  using Output = HostView<Scalar>;

  /// A must outlive this.
  explicit PanelProducts(const CsrMatrix<Scalar>& a, std::shared_ptr<HaloExchange> halo = nullptr)
      : a_(a),
        cols_(a.cols),
        halo_(std::move(halo)),
        widest_(halo_ ? common_vector(*halo_) : widest_vector()) {}

  void apply(Input x, Output y) const {
    const auto work = [&](auto panel, auto from, auto to) {
      load(from, panel);
      a_.apply(panel, to);
    };
    for_each_panel(x, y, {cols_}, work, widest_);
  }

  void apply_adjoint(Input x, Output y) const {
    const auto work = [&](auto panel, auto from, auto to) {
      a_.apply_adjoint(from, panel.after(cols_), panel);
      store(panel, to);
    };
    for_each_panel(x, y, {cols_, a_.sum_rows()}, work, widest_);
  }

  void apply_gram(Input x, Output y) const {
    const auto work = [&](auto panel, auto from, auto to) {
      load(from, panel);
      a_.apply_gram(panel, panel.after(cols_), panel);
      store(panel, to);
    };
    for_each_panel(x, y, {cols_, a_.sum_rows()}, work, widest_);
  }

 private:
  void load(Input x, Panel<Scalar> panel) const {
    pack(x, panel);
    if (halo_) fill_halo(*halo_, panel);
  }
  void store(Panel<Scalar> panel, Output y) const {
    if (halo_) add_halo_back(*halo_, panel);
    unpack(panel, y);
  }

  SharedMatrix<Scalar> a_;
  Index cols_;
  std::shared_ptr<HaloExchange> halo_;
  int widest_;
};

}  // namespace

template <class Scalar>
RowProducts<Scalar> halo_products(const Entries<Scalar>& a, std::shared_ptr<HaloExchange> halo) {
  using Kernels = PanelProducts<Scalar>;
  const auto kernels = std::make_shared<const Kernels>(*a, std::move(halo));
  const auto bind = [&](auto product) -> RowKernel<Scalar> {
    return [kernels, a, product, held = Workspace::shared()](auto x, auto y) {
      ((*kernels).*product)(x, y);
    };
  };
  return {bind(&Kernels::apply), bind(&Kernels::apply_adjoint), bind(&Kernels::apply_gram)};
}

template <class Scalar>
void SparseKernels<Scalar>::apply(const CsrMatrix<Scalar>& a, HostView<const Scalar> x,
                                  HostView<Scalar> y) {
  PanelProducts<Scalar>(a).apply(x, y);
}

template <class Scalar>
void SparseKernels<Scalar>::apply_adjoint(const CsrMatrix<Scalar>& a, HostView<const Scalar> x,
                                          HostView<Scalar> y) {
  PanelProducts<Scalar>(a).apply_adjoint(x, y);
}

template <class Scalar>
Products<Scalar> SparseKernels<Scalar>::products(const Entries<Scalar>& entries) {
  const auto whole = halo_products(entries, nullptr);
  return {on_whole_columns<Scalar>(whole.apply), on_whole_columns<Scalar>(whole.apply_adjoint),
          on_whole_columns<Scalar>(whole.apply_gram)};
}

GSVDS_INSTANTIATE_FUNCTION(halo_products);
GSVDS_INSTANTIATE(struct SparseKernels);

}  // namespace gsvds::detail::host
