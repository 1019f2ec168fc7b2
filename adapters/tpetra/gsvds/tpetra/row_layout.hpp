#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "gsvds/tpetra/collectives.hpp"
#include "gsvds/traits.hpp"

namespace gsvds::detail::tpetra {

/// Which rank owns each row of a whole column. The rows of a whole column are in the order of their
/// global ids, so two maps with the same ids number them alike, however they deal them out.
class RowLayout {
 public:
  /// Collective. The communicator must outlive this.
  RowLayout(const Comm& comm, std::vector<Index> my_ids);

  const Comm& comm() const { return *comm_; }
  Index rows() const { return starts_.back(); }

  /// The row of a whole column that has this global id, or -1.
  Index position(Index id) const;

  /// Has `kernel` fill whole columns of Y from those of X, a few columns on each rank at a time.
  /// Collective; `x` and `y` are this rank's rows. What the kernel throws is thrown on its rank
  /// alone, after the last exchange.
  template <class Scalar>
  static void map_columns(RowLayout& from, HostView<const Scalar> x, RowLayout& to,
                          HostView<Scalar> y, const ColumnKernel<Scalar>& kernel);

  /// Collective. Rank 0 gets the whole of X; `whole` has no columns on the others.
  template <class Scalar>
  void gather(HostView<const Scalar> x, HostView<Scalar> whole);

  /// Frees the buffers that `map_columns` reuses.
  void release_buffers() { buffers_ = {}; }

 private:
  /// Rank r gets the columns from `deal[r]` to `deal[r + 1]`.
  using Deal = std::vector<Index>;
  enum Use { Input, Output, Reordering };
  struct Buffer {
    std::shared_ptr<void> data;
    std::size_t bytes = 0;
  };

  template <class Scalar>
  HostView<Scalar> buffer(Use use, Index cols);
  template <class Scalar>
  std::array<Pieces, 2> pieces(const Deal& deal, Index slot, Index stride) const;
  template <class Scalar>
  void collect(HostView<const Scalar> local, const Deal& deal, HostView<Scalar> whole);
  template <class Scalar>
  void scatter(HostView<const Scalar> whole, const Deal& deal, HostView<Scalar> local);

  const Comm* comm_;
  std::vector<Index> starts_;
  Index first_id_ = 0;
  std::vector<Index> sorted_ids_;        ///< empty where the ids have no gaps
  std::vector<std::int32_t> positions_;  ///< of the rows in the order of ranks; empty if the same
  Index width_ = 0;                      ///< the most whole columns on a rank at a time
  std::array<Buffer, 3> buffers_;
};

/// The most whole columns that a rank is dealt at a time. Collective.
Index deal_width(const Comm& comm);

/// Whether MPI, which counts in an int, can address so many columns in one exchange.
bool can_exchange(Index rows, Index cols, Index scalar_bytes);

/// How often this process has called MPI_Alltoallv, and the bytes it sent to other ranks so.
struct Traffic {
  Index all_to_alls = 0;
  Index bytes = 0;
};
Traffic& traffic();

}  // namespace gsvds::detail::tpetra
