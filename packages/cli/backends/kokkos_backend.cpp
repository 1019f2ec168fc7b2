#include "backends/backend.hpp"
#include "backends/kokkos_matrix.hpp"

namespace gsvds::cli {
namespace {

template <class Scalar>
void stage(ResultFiles& files, const std::string& name, const kokkos::Block<Scalar>& block) {
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), block);
  files.stage<Scalar>(name, block.extent(0), detail::kokkos::host_view(host));
}

template <class Scalar>
auto to_extra(CsrMatrix<Scalar> matrix, Extra /*extra*/) {
  return to_sparse_operator(std::move(matrix));
}

template <class Scalar, class OpA>
Solution solve_with(Job& job, const OpA& a) {
  auto extras = take_extras<kokkos::Block<Scalar>>(job, to_extra<Scalar>);
  if (const auto start = job.read_start<Scalar>(0, job.operands.shape.a.cols)) {
    extras.start = kokkos::to_block(*start);
  }
  if (!job.arguments.b) return solve_pair(job, a, Identity{}, extras, stage<Scalar>);
  const auto b = to_sparse_operator(take<Scalar>(job.operands.b, "B", job.processes));
  return solve_pair(job, a, b, extras, stage<Scalar>);
}

template <class Scalar>
Solution solve_on_views(Job& job) {
  // Each operator gets a statement of its own, at whose end what it was made from is freed.
  const MatrixSize& size = job.operands.shape.a;
  // At half full, dense products do twice the arithmetic at more than twice the rate.
  if (size.entries > size.rows * size.cols / 2) {
    const auto a = to_dense_operator(take<Scalar>(job.operands.a, "A", job.processes));
    return solve_with<Scalar>(job, a);
  }
  const auto a = to_sparse_operator(take<Scalar>(job.operands.a, "A", job.processes));
  return solve_with<Scalar>(job, a);
}

}  // namespace

std::shared_ptr<void> start_kokkos() {
  // Its OpenMP space would warn in every run that leaves the threads unbound.
  char name[] = "gsvds", quiet[] = "--kokkos-disable-warnings";
  char* words[] = {name, quiet, nullptr};
  int count = 2;
  Kokkos::initialize(count, words);
  return {nullptr, [](void* /*nothing*/) { Kokkos::finalize(); }};
}

Solution solve_on_kokkos(Job& job) {
  return job.with_scalar([&](auto scalar) { return solve_on_views<decltype(scalar)>(job); });
}

}  // namespace gsvds::cli
