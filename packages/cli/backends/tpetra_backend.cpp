#include <Teuchos_DefaultSerialComm.hpp>
#ifdef HAVE_TEUCHOS_MPI
#include <Teuchos_DefaultMpiComm.hpp>
#endif

#include "backends/backend.hpp"
#include "backends/spread_matrix.hpp"
#include "gsvds/tpetra.hpp"

namespace gsvds::cli {
namespace {

using Comm = Teuchos::RCP<const Teuchos::Comm<int>>;

Comm communicator([[maybe_unused]] const Processes& processes) {
#ifdef HAVE_TEUCHOS_MPI
  if (processes.uses_mpi()) return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD));
#endif
  return Teuchos::rcp(new Teuchos::SerialComm<int>());
}

/// Consecutive rows in the order of the ranks, as ResultFiles and read_start need them.
tpetra::MapPointer deal(Index rows, const Comm& comm) {
  return Teuchos::rcp(new const Tpetra::Map<>(rows, 0, comm));
}

/// The types that hold a scalar: Tpetra's own for double, which every build of it has.
template <class Scalar>
struct Types {
  using Block = SpreadBlock<Scalar>;

  static auto matrix(CsrMatrix<Scalar> mine, tpetra::MapPointer range, tpetra::MapPointer domain) {
    return std::make_shared<SpreadMatrix<Scalar>>(std::move(mine), range, domain);
  }
  static Block block(const DenseMatrix<Scalar>& mine, const tpetra::MapPointer& map) {
    Block block(map, mine.cols());
    std::copy_n(mine.data(), mine.rows() * mine.cols(), block.mine.data);
    return block;
  }
  static void stage(ResultFiles& files, const std::string& name, const Block& block) {
    files.stage<Scalar>(name, block.map->getGlobalNumElements(), block.mine);
  }
};

template <>
struct Types<double> {
  using Block = Tpetra::MultiVector<double>;

  static constexpr auto matrix = detail::tpetra::from_rows<double>;
  static Block block(const DenseMatrix<double>& mine, const tpetra::MapPointer& map) {
    Block block(map, mine.cols(), false);
    const auto local = block.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (Index j = 0; j < mine.cols(); ++j) {
      for (Index i = 0; i < mine.rows(); ++i) local(i, j) = mine(i, j);
    }
    return block;
  }
  static void stage(ResultFiles& files, const std::string& name, const Block& block) {
    const auto local = block.getLocalViewHost(Tpetra::Access::ReadOnly);
    files.stage<double>(name, block.getGlobalLength(), detail::kokkos::host_view(local));
  }
};

template <class Scalar>
Solution solve_on_multivectors(Job& job) {
  using Held = Types<Scalar>;
  const auto comm = communicator(job.processes);
  const PairShape& shape = job.operands.shape;
  const auto domain = deal(shape.a.cols, comm);
  const auto distribute = [&](io::AnyMatrix& read, const char* name, Index rows) {
    auto mine = take<Scalar>(read, name, job.processes);
    const auto range = Teuchos::rcp(new const Tpetra::Map<>(rows, mine.rows, 0, comm));
    return Held::matrix(std::move(mine), range, domain);
  };

  const auto a = distribute(job.operands.a, "A", shape.a.rows);
  auto extras = take_extras<typename Held::Block>(job, [&](CsrMatrix<Scalar> mine, Extra extra) {
    const auto map = extra == LeftWeight ? deal(shape.a.rows, comm) : domain;
    return Held::matrix(std::move(mine), map, map);
  });
  if (const auto mine = job.read_start<Scalar>(my_first(*domain), my_count(*domain))) {
    extras.start = Held::block(*mine, domain);
  }
  if (!job.arguments.b) return solve_pair(job, a, Identity{}, extras, Held::stage);
  return solve_pair(job, a, distribute(job.operands.b, "B", shape.b.rows), extras, Held::stage);
}

}  // namespace

Solution solve_on_tpetra(Job& job) {
  return job.with_scalar([&](auto scalar) { return solve_on_multivectors<decltype(scalar)>(job); });
}

}  // namespace gsvds::cli
