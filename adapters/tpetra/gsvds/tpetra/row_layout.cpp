#include "gsvds/tpetra/row_layout.hpp"

#include <Teuchos_Comm.hpp>

#include <algorithm>
#include <limits>
#include <utility>

#include "gsvds/error.hpp"
#include "gsvds/host/allocation.hpp"
#include "gsvds/host/threads.hpp"

namespace gsvds::detail::tpetra {
namespace {

/// The most columns that the host kernels work on at once, on one thread.
constexpr Index lanes = 16;

Index widest(const std::vector<Index>& deal) {
  Index width = 0;
  for (std::size_t r = 0; r + 1 < deal.size(); ++r) width = std::max(width, deal[r + 1] - deal[r]);
  return width;
}

void exchange(const Comm& comm, const void* source, const Pieces& sent, void* target,
              const Pieces& received) {
  ++traffic().all_to_alls;
  for (int r = 0; r < comm.getSize(); ++r) {
    if (r != comm.getRank()) traffic().bytes += Index{4} * sent.counts[r];
  }
  all_to_all(comm, source, sent, target, received);
}

}  // namespace

Traffic& traffic() {
  thread_local Traffic counted;
  return counted;
}

Index deal_width(const Comm& comm) {
  const auto fewest_threads = static_cast<Index>(-maximum(comm, -host::thread_count()));
  return lanes * fewest_threads;
}

bool can_exchange(Index rows, Index cols, Index scalar_bytes) {
  return rows * cols * (scalar_bytes / 4) <= std::numeric_limits<int>::max();
}

RowLayout::RowLayout(const Comm& comm, std::vector<Index> my_ids)
    : comm_(&comm), starts_(starts(comm, my_ids.size())), width_(deal_width(comm)) {
  const auto ids = concatenate(comm, comm.getRank(), std::move(my_ids));
  if (ids.empty()) return;
  const auto [least, most] = std::minmax_element(ids.begin(), ids.end());
  first_id_ = *least;
  if (*most - *least + 1 != rows()) {
    sorted_ids_ = ids;
    std::sort(sorted_ids_.begin(), sorted_ids_.end());
  }
  if (std::is_sorted(ids.begin(), ids.end())) return;
  positions_.reserve(ids.size());
  for (const Index id : ids) positions_.push_back(static_cast<std::int32_t>(position(id)));
}

Index RowLayout::position(Index id) const {
  if (sorted_ids_.empty()) return id >= first_id_ && id - first_id_ < rows() ? id - first_id_ : -1;
  const auto found = std::lower_bound(sorted_ids_.begin(), sorted_ids_.end(), id);
  return found != sorted_ids_.end() && *found == id ? found - sorted_ids_.begin() : -1;
}

template <class Scalar>
HostView<Scalar> RowLayout::buffer(Use use, Index cols) {
  auto& space = buffers_[use];
  const std::size_t bytes = rows() * cols * sizeof(Scalar);
  if (space.bytes < bytes) {
    space = {};
    space = {host::allocate(bytes), bytes};
  }
  return {static_cast<Scalar*>(space.data.get()), rows(), cols, rows()};
}

/// The pieces of the local rows, then of a whole column, that move when each rank takes the column
/// `slot` of its share. Both are contiguous where they lie, so nothing is packed.
template <class Scalar>
std::array<Pieces, 2> RowLayout::pieces(const Deal& deal, Index slot, Index stride) const {
  constexpr Index units = sizeof(Scalar) / 4;
  const int me = comm_->getRank();
  const auto size = [&](int owner, int taker) {
    const bool takes = deal[taker] + slot < deal[taker + 1];
    return takes ? static_cast<int>(units * (starts_[owner + 1] - starts_[owner])) : 0;
  };
  Pieces local;
  Pieces whole;
  for (int r = 0; r < comm_->getSize(); ++r) {
    local.counts.push_back(size(me, r));
    local.offsets.push_back(size(me, r) > 0 ? units * stride * (deal[r] - deal[0]) : 0);
    whole.counts.push_back(size(r, me));
    whole.offsets.push_back(units * starts_[r]);
  }
  return {std::move(local), std::move(whole)};
}

template <class Scalar>
void RowLayout::collect(HostView<const Scalar> local, const Deal& deal, HostView<Scalar> whole) {
  for (Index slot = 0; slot < widest(deal); ++slot) {
    const Scalar* source = local.columns(deal[0] + slot, 1).data;
    const bool takes = slot < whole.cols;
    const bool reorders = takes && !positions_.empty();
    Scalar* column = takes ? whole.columns(slot, 1).data : nullptr;
    Scalar* arrival = reorders ? buffer<Scalar>(Reordering, 1).data : column;
    if (comm_->getSize() == 1) {
      std::copy_n(source, rows(), arrival);
    } else {
      const auto [sent, received] = pieces<Scalar>(deal, slot, local.stride);
      exchange(*comm_, source, sent, arrival, received);
    }
    for (Index i = 0; reorders && i < rows(); ++i) column[positions_[i]] = arrival[i];
  }
}

template <class Scalar>
void RowLayout::scatter(HostView<const Scalar> whole, const Deal& deal, HostView<Scalar> local) {
  for (Index slot = 0; slot < widest(deal); ++slot) {
    Scalar* target = local.columns(deal[0] + slot, 1).data;
    const Scalar* column = slot < whole.cols ? whole.columns(slot, 1).data : nullptr;
    if (column != nullptr && !positions_.empty()) {
      Scalar* departure = buffer<Scalar>(Reordering, 1).data;
      for (Index i = 0; i < rows(); ++i) departure[i] = column[positions_[i]];
      column = departure;
    }
    if (comm_->getSize() == 1) {
      std::copy_n(column, rows(), target);
    } else {
      const auto [received, sent] = pieces<Scalar>(deal, slot, local.stride);
      exchange(*comm_, column, sent, target, received);
    }
  }
}

template <class Scalar>
void RowLayout::map_columns(RowLayout& from, HostView<const Scalar> x, RowLayout& to,
                            HostView<Scalar> y, const ColumnKernel<Scalar>& kernel) {
  const Comm& comm = from.comm();
  const int ranks = comm.getSize();
  if (ranks == 1 && from.positions_.empty() && to.positions_.empty()) return kernel(x, y, 0);

  const Index width = std::min(from.width_, (y.cols + ranks - 1) / ranks);
  if (!can_exchange(std::max(from.rows(), to.rows()), width * ranks, sizeof(Scalar))) {
    throw InvalidInput("the columns are too long for one rank; choose the iterative Gram solver");
  }
  HostView<Scalar> whole_x;
  HostView<Scalar> whole_y;
  const auto reserve = [&] {
    whole_x = from.buffer<Scalar>(Input, width);
    whole_y = to.buffer<Scalar>(Output, width);
    for (RowLayout* layout : {&from, &to}) {
      if (!layout->positions_.empty()) layout->buffer<Scalar>(Reordering, 1);
    }
  };
  // The buffers have the same size on every rank, so all of them grow, and may fail, together.
  if (from.buffers_[Input].bytes < from.rows() * width * sizeof(Scalar) ||
      to.buffers_[Output].bytes < to.rows() * width * sizeof(Scalar)) {
    run_together(comm, reserve);
  } else {
    reserve();
  }

  std::exception_ptr failure;
  Deal deal(ranks + 1);
  for (Index end = y.cols; end > 0; end = deal[0]) {
    const Index dealt = std::min(end, width * ranks);
    for (int r = 0; r <= ranks; ++r) deal[r] = end - dealt + dealt * r / ranks;
    const Index mine = deal[comm.getRank()];
    const Index count = deal[comm.getRank() + 1] - mine;
    from.collect(x, deal, whole_x.columns(0, count));
    try {
      if (count > 0 && !failure) kernel(whole_x.columns(0, count), whole_y.columns(0, count), mine);
    } catch (...) {
      failure = std::current_exception();  // the others still wait for this rank's columns
    }
    to.scatter<Scalar>(whole_y.columns(0, count), deal, y);
  }
  if (failure) std::rethrow_exception(failure);
}

template <class Scalar>
void RowLayout::gather(HostView<const Scalar> x, HostView<Scalar> whole) {
  Deal deal(comm_->getSize() + 1, x.cols);
  deal[0] = 0;
  collect(x, deal, whole);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define GSVDS_DEFINE(Scalar)                                                           \
  template void RowLayout::map_columns(RowLayout&, HostView<const Scalar>, RowLayout&, \
                                       HostView<Scalar>, const ColumnKernel<Scalar>&); \
  template void RowLayout::gather(HostView<const Scalar>, HostView<Scalar>);
// NOLINTEND(bugprone-macro-parentheses)
GSVDS_FOR_EACH_SCALAR(GSVDS_DEFINE)

}  // namespace gsvds::detail::tpetra
