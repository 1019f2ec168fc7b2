#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "process/console.hpp"

namespace gsvds::cli {

/// The processes that run the command together. This base is one process without MPI. All but the
/// first four functions are collective.
class Processes {
 public:
  virtual ~Processes() = default;

  virtual bool uses_mpi() const { return false; }
  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  bool is_first() const { return rank() == 0; }

  /// Runs `work` on the first process while the others sleep. If it throws, they all do.
  virtual void on_first(const std::function<void()>& work) { work(); }

  /// The first process's value.
  template <class Value>
  Value share(Value value) {
    static_assert(std::is_trivially_copyable_v<Value>);
    broadcast(&value, sizeof value);
    return value;
  }

  /// Process r gets the first one's items from `starts[r]` to `starts[r + 1]`. The others'
  /// arguments are not read.
  template <class Item>
  std::vector<Item> scatter(const std::vector<Item>& items, const std::vector<Index>& starts) {
    if (!is_first()) {
      Index count = 0;
      receive(&count, sizeof count);
      std::vector<Item> mine(count);
      receive(mine.data(), count * sizeof(Item));
      return mine;
    }
    for (int other = 1; other < size(); ++other) {
      const Index count = starts[other + 1] - starts[other];
      send(other, &count, sizeof count);
      send(other, items.data() + starts[other], count * sizeof(Item));
    }
    return {items.begin() + starts[0], items.begin() + starts[1]};
  }

  virtual double maximum(double value) { return value; }

  /// On the first process, everyone's `count` items in the order of the ranks.
  virtual std::vector<std::byte> gather(const void* items, std::size_t count, std::size_t size) {
    const auto* bytes = static_cast<const std::byte*>(items);
    return {bytes, bytes + count * size};
  }

  /// Prints one message, however many processes call this, and gives the exit status. If the others
  /// do not follow, it ends them all.
  virtual int fail(int status, const std::string& message) {
    tell(message);
    return status;
  }

 protected:
  virtual void broadcast(void* /*data*/, std::size_t /*bytes*/) {}
  /// From the first process to another.
  virtual void send(int /*rank*/, const void* /*data*/, std::size_t /*bytes*/) {}
  virtual void receive(void* /*data*/, std::size_t /*bytes*/) {}
};

/// Starts MPI if, and only if, an MPI launcher started this program.
std::unique_ptr<Processes> join_processes();

}  // namespace gsvds::cli
