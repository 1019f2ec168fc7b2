#include <algorithm>
#include <memory>

#include "fused_form.hpp"
#include "gsvds/host/sparse_kernels.hpp"
#include "panels.hpp"
#include "sweeps.hpp"

namespace gsvds::detail::host {
namespace {

/// S^-H comes first, then S^-1; either may be left out.
struct Halves {
  bool adjoint;
  bool plain;
};

template <class Scalar>
class Solver {
 public:
  explicit Solver(const TriangularFactor<Scalar>& factor)
      : triangle_(factor.r), order_(factor.order), entries_(factor.r.values.size()) {
    if (std::is_sorted(order_.begin(), order_.end())) order_.clear();
  }

  const Triangle<Scalar>& triangle() const { return triangle_; }

  void solve(Halves halves, HostView<const Scalar> x, HostView<Scalar> y) const {
    const Index n = x.rows;
    const bool permutes = !order_.empty();
    for_each_panel<Scalar>(x.cols, permutes ? 2 * n : n, entries_, *Workspace::shared(),
                           [&](auto* rows, Index first, int count) GSVDS_KERNEL {
                             [[maybe_unused]] const FlushSubnormals flush;
                             auto* unpermuted = permutes ? rows + n : rows;
                             pack(x.columns(first, count), halves.adjoint ? unpermuted : rows);
                             if (halves.adjoint) {
                               for (Index i = 0; permutes && i < n; ++i)
                                 rows[i] = unpermuted[order_[i]];
                               triangle_.solve_adjoint(
                                   [rows](Index i) GSVDS_KERNEL { return rows[i]; }, rows,
                                   [rows](Index i, const auto& row)
                                       GSVDS_KERNEL { rows[i] = row; });
                             }
                             if (halves.plain) {
                               triangle_.solve(rows, rows);
                               for (Index i = 0; permutes && i < n; ++i)
                                 unpermuted[order_[i]] = rows[i];
                             }
                             unpack(halves.plain ? unpermuted : rows, y.columns(first, count));
                           });
  }

 private:
  Triangle<Scalar> triangle_;
  std::vector<std::int32_t> order_;  ///< empty for the natural one
  Index entries_;
};

}  // namespace

template <class Scalar>
Solves<Scalar> SparseKernels<Scalar>::solves(const SharedFactor<Scalar>& factor) {
  const auto solver = std::make_shared<const Solver<Scalar>>(*factor);
  const auto bind = [&](Halves halves) {
    return on_whole_columns<Scalar>([=](auto x, auto y) { solver->solve(halves, x, y); });
  };
  return {bind({false, true}), bind({true, false}), bind({true, true}),
          [=](const Entries<Scalar>& a) {
            return fused_form<Scalar>(a, factor, {solver, &solver->triangle()});
          }};
}

#define GSVDS_DEFINE(Scalar) \
  template Solves<Scalar> SparseKernels<Scalar>::solves(const SharedFactor<Scalar>&);
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)

}  // namespace gsvds::detail::host
