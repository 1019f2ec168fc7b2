#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gsvds/scalar.hpp"

namespace gsvds::io::detail {

/// A group or dataset of an HDF5 file, which stays open as long as any of them. One thread at a
/// time has a file open. Whatever HDF5 cannot read is refused, and so is data in other files.
class Hdf5Object {
 public:
  /// The root group.
  static Hdf5Object open(const std::string& path);

  bool is_group() const;

  /// Of a group, in alphabetical order.
  std::vector<std::string> member_names() const;
  /// Nothing if there is no such member in this file.
  std::optional<Hdf5Object> member(const std::string& name) const;

  /// Without its padding; empty if there is none.
  std::string text_attribute(const char* name) const;
  std::optional<Index> integer_attribute(const char* name) const;

  /// Of a dataset, the slowest first.
  std::vector<Index> extents() const;
  /// The names of the parts of a compound type; none for any other.
  std::vector<std::string> part_names() const;
  /// All the numbers, or one part of each. Takes what it allocates from `memory`.
  std::vector<double> numbers(double& memory, const std::string& part = "") const;
  /// What a dataset of a single reference points to.
  std::optional<Hdf5Object> referent() const;

 private:
  class Handle;
  struct OpenFile;

  Hdf5Object(std::shared_ptr<OpenFile> file, std::int64_t id);

  std::shared_ptr<OpenFile> file_;
  std::shared_ptr<Handle> handle_;
};

}  // namespace gsvds::io::detail
