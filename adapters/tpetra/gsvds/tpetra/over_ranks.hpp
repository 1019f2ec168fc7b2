#pragma once

#include <Teuchos_Comm.hpp>

#include <vector>

#include "gsvds/dense_matrix.hpp"
#include "gsvds/tpetra/block_widths.hpp"
#include "gsvds/tpetra/collectives.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail::tpetra {

/// The part of MultiVectorTraits that spans the ranks, for any block on a Tpetra map. It is made of
/// the traits' own `map`, `local_inner` and `local_dots`.
template <class MV, class Scalar>
struct OverRanks {
  using Traits = MultiVectorTraits<MV>;

  static const Comm& comm(const MV& x) { return *Traits::map(x)->getComm(); }
  static Index rows(const MV& x) { return Traits::map(x)->getGlobalNumElements(); }
  static int processes(const MV& x) { return comm(x).getSize(); }
  static int processes_on_node(const MV& x) { return ranks_on_node(comm(x)); }
  static int process(const MV& x) { return comm(x).getRank(); }
  static double maximum(const MV& x, double value) { return tpetra::maximum(comm(x), value); }
  static std::vector<double> maxima(const MV& x, const std::vector<double>& values) {
    return tpetra::maxima(comm(x), values);
  }
  static auto failure_watch(const MV& x, const Options& options) {
    return solve_watch(comm(x), options);
  }

  static DenseMatrix<Scalar> inner(const MV& x, const MV& y) {
    auto sums = Traits::local_inner(x, y);
    sum(comm(y), sums.data(), sums.rows() * sums.cols());
    return sums;
  }

  static std::vector<Scalar> dots(const MV& x, const MV& y) {
    auto sums = Traits::local_dots(x, y);
    sum(comm(y), sums.data(), sums.size());
    return sums;
  }
};

}  // namespace gsvds::detail::tpetra
