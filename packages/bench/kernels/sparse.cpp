// The sparse kernels on one block, with the five-point Laplacian as A, beside CHOLMOD's.

#include <cholmod.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "gsvds/gallery.hpp"
#include "machine.hpp"

namespace gsvds::bench {
namespace {

using Matrix = CsrMatrix<double>;
using Sparse = detail::host::SparseKernels<double>;
enum class Side { Plain, Adjoint };
enum class Constraint { Tridiagonal, Gradient };

double bytes(const Matrix& a) {
  return 12.0 * a.values.size() + 8.0 * a.rows;
}

/// A, and a block to read and one to write.
struct Operands {
  explicit Operands(const benchmark::State& state)
      : side(state.range(0)),
        a(std::make_shared<const Matrix>(gallery::laplacian(side))),
        host_x(random_block(a->cols, block_size)),
        host_y(random_block(a->cols, block_size)),
        x(detail::Binding<HostBlock<double>>().wrap(host_x)),
        y(detail::Binding<HostBlock<double>>().wrap(host_y)) {}

  double block_bytes() const { return 8.0 * a->cols * block_size; }
  Matrix b(Constraint kind) const {
    return kind == Constraint::Gradient ? gallery::dirichlet_gradient(side) : gallery::b1(a->cols);
  }
  detail::TriangularFactor<double> factor(Constraint kind) const {
    return default_toolbox<double>().factor(b(kind), HUGE_VAL).value();
  }

  Index side;
  detail::Entries<double> a;
  HostBlock<double> host_x, host_y;
  detail::Block<double> x, y;
};

void product(benchmark::State& state, Side side) {
  const Operands in(state);
  const auto products = Sparse::products(in.a);
  const auto& apply = side == Side::Plain ? products.apply : products.apply_adjoint;
  run_against_bandwidth(state, bytes(*in.a) + 2 * in.block_bytes(), [&] { apply(in.x, in.y); });
}

void solve(benchmark::State& state, Constraint kind) {
  const Operands in(state);
  const auto factor = in.factor(kind);
  const auto solves = default_toolbox<double>().solves(factor);
  run_against_bandwidth(state, 2 * bytes(factor.r) + 2 * in.block_bytes(),
                        [&] { solves.inverse_gram(in.x, in.y); });
}

/// Each step reads A, the factor twice and two blocks, and writes one.
void filter(benchmark::State& state, Constraint kind) {
  constexpr int steps = 20;
  const Operands in(state);
  const auto factor = in.factor(kind);
  const auto form = default_toolbox<double>().solves(factor).fuse(in.a);
  const detail::Filter polynomial{8, steps};  // above the spectrum of either pair
  const double step_bytes = bytes(*in.a) + 2 * bytes(factor.r) + 3 * in.block_bytes();
  run_against_bandwidth(state, steps * step_bytes, [&] { form(polynomial, in.x, in.y); });
}

/// The transpose of a matrix in CHOLMOD's form, which is by columns.
struct CholmodTranspose {
  explicit CholmodTranspose(const Matrix& a) {
    cholmod_start(&common);
    matrix =
        cholmod_allocate_sparse(a.cols, a.rows, a.values.size(), 1, 1, 0, CHOLMOD_REAL, &common);
    std::copy(a.offsets.begin(), a.offsets.end(), static_cast<int*>(matrix->p));
    std::copy(a.columns.begin(), a.columns.end(), static_cast<int*>(matrix->i));
    std::copy(a.values.begin(), a.values.end(), static_cast<double*>(matrix->x));
  }
  CholmodTranspose(const CholmodTranspose&) = delete;
  CholmodTranspose& operator=(const CholmodTranspose&) = delete;
  ~CholmodTranspose() {
    cholmod_free_sparse(&matrix, &common);
    cholmod_finish(&common);
  }

  cholmod_common common{};
  cholmod_sparse* matrix = nullptr;
};

cholmod_dense cholmod_view(const HostBlock<double>& x) {
  cholmod_dense view{};
  view.nrow = view.d = x.rows;
  view.ncol = x.cols;
  view.nzmax = x.rows * x.cols;
  view.x = x.data;
  view.xtype = CHOLMOD_REAL;
  return view;
}

void product_by_cholmod(benchmark::State& state, Side side) {
  const Operands in(state);
  CholmodTranspose a(*in.a);
  auto x = cholmod_view(in.host_x), y = cholmod_view(in.host_y);
  double one[] = {1, 0}, zero[] = {0, 0};
  run_against_bandwidth(state, bytes(*in.a) + 2 * in.block_bytes(), [&] {
    cholmod_sdmult(a.matrix, side == Side::Plain ? 1 : 0, one, zero, &x, &y, &a.common);
  });
}

/// Counts the bytes of our factor, so that the rates compare as the times do.
void solve_by_cholmod(benchmark::State& state, Constraint kind) {
  const Operands in(state);
  CholmodTranspose b(in.b(kind));
  cholmod_factor* factor = cholmod_analyze(b.matrix, &b.common);
  cholmod_factorize(b.matrix, factor, &b.common);
  auto x = cholmod_view(in.host_x);
  cholmod_dense *y = nullptr, *work = nullptr, *more_work = nullptr;
  run_against_bandwidth(state, 2 * bytes(in.factor(kind).r) + 2 * in.block_bytes(), [&] {
    cholmod_solve2(CHOLMOD_A, factor, &x, nullptr, &y, nullptr, &work, &more_work, &b.common);
  });
  for (auto* block : {y, work, more_work}) cholmod_free_dense(&block, &b.common);
  cholmod_free_factor(&factor, &b.common);
}

void grids(benchmark::internal::Benchmark* runs) {
  runs->ArgName("side")->Arg(100)->Arg(400)->UseRealTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(product, plain, Side::Plain)->Apply(grids);
BENCHMARK_CAPTURE(product_by_cholmod, plain, Side::Plain)->Apply(grids);
BENCHMARK_CAPTURE(product, adjoint, Side::Adjoint)->Apply(grids);
BENCHMARK_CAPTURE(product_by_cholmod, adjoint, Side::Adjoint)->Apply(grids);
BENCHMARK_CAPTURE(solve, tridiagonal, Constraint::Tridiagonal)->Apply(grids);
BENCHMARK_CAPTURE(solve_by_cholmod, tridiagonal, Constraint::Tridiagonal)->Apply(grids);
BENCHMARK_CAPTURE(solve, gradient, Constraint::Gradient)->Apply(grids);
BENCHMARK_CAPTURE(solve_by_cholmod, gradient, Constraint::Gradient)->Apply(grids);
BENCHMARK_CAPTURE(filter, tridiagonal, Constraint::Tridiagonal)->Apply(grids);
BENCHMARK_CAPTURE(filter, gradient, Constraint::Gradient)->Apply(grids);

}  // namespace
}  // namespace gsvds::bench
