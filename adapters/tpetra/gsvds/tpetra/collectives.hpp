#pragma once

// Communication that needs nothing of Tpetra. Every function is collective, and free on one rank.

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "gsvds/detail/backend/process_group.hpp"
#include "gsvds/options.hpp"
#include "gsvds/scalar.hpp"

namespace Teuchos {
template <class Ordinal>
class Comm;
}

namespace gsvds::detail::tpetra {

using Comm = Teuchos::Comm<int>;

/// In place. MPI gives every rank the same bits.
void sum(const Comm& comm, float* values, Index count);
void sum(const Comm& comm, double* values, Index count);
template <class T>
void sum(const Comm& comm, std::complex<T>* values, Index count) {
  sum(comm, reinterpret_cast<T*>(values), 2 * count);
}

double maximum(const Comm& comm, double value);
std::vector<double> maxima(const Comm& comm, const std::vector<double>& values);

/// How many ranks share this one's memory.
int ranks_on_node(const Comm& comm);

/// Where each rank's `count` items start among those of all ranks; the total comes last.
std::vector<Index> starts(const Comm& comm, Index count);

void broadcast(const Comm& comm, int root, void* data, std::size_t bytes);

/// The items of all ranks, in the order of the ranks.
template <class T>
std::vector<T> concatenate(const Comm& comm, int rank, std::vector<T> mine) {
  const auto start = starts(comm, mine.size());
  if (start.size() == 2) return mine;
  std::vector<T> all(start.back());
  std::copy(mine.begin(), mine.end(), all.begin() + start[rank]);
  for (std::size_t root = 0; root + 1 < start.size(); ++root) {
    broadcast(comm, static_cast<int>(root), all.data() + start[root],
              (start[root + 1] - start[root]) * sizeof(T));
  }
  return all;
}

/// What one side of an all-to-all has for, or gets from, each rank. In units of four bytes.
struct Pieces {
  std::vector<int> counts;
  std::vector<int> offsets;
};
void all_to_all(const Comm& comm, const void* source, const Pieces& sent, void* target,
                const Pieces& received);

/// For more than one rank.
std::unique_ptr<FailureWatch> failure_watch(const Comm& comm, const Options& options);

/// Runs `work`, which must not communicate, and throws on every rank if it threw on any: the rank's
/// own exception, or else an error with the message of the first rank that failed.
void run_together(const Comm& comm, const std::function<void()>& work);

}  // namespace gsvds::detail::tpetra
