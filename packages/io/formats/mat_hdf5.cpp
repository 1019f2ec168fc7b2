// A MAT-file of version 7.3 is HDF5. An array is a dataset with its extents reversed, a sparse
// matrix or a struct is a group, and attributes give their classes.

#include <algorithm>
#include <iterator>
#include <utility>

#include "formats/binary_array.hpp"
#include "formats/mat_file.hpp"
#include "input/hdf5.hpp"
#include "input/limits.hpp"
#include "input/messages.hpp"

namespace gsvds::io::detail {
namespace {

std::string class_of(const Hdf5Object& object) {
  return object.text_attribute("MATLAB_class");
}

bool is_numeric(std::string_view name) {
  constexpr std::string_view classes[] = {"double", "single", "logical", "int8",  "uint8", "int16",
                                          "uint16", "int32",  "uint32",  "int64", "uint64"};
  return std::find(std::begin(classes), std::end(classes), name) != std::end(classes);
}

/// A field may be stored as a reference, as those of an array of structs are. A cell is a
/// reference too, but has a class.
std::optional<Hdf5Object> member_of(const Hdf5Object& parent, const std::string& name) {
  auto member = parent.member(name);
  if (!member || !class_of(*member).empty()) return member;
  const auto referent = member->referent();
  return referent ? referent : member;
}

void read_values(const Hdf5Object& dataset, MatArray& array, double& memory) {
  auto parts = dataset.part_names();
  array.complex = !parts.empty();
  if (!array.complex) {
    array.real = dataset.numbers(memory);
    return;
  }
  // MATLAB names them real and imag, and h5py r and i.
  std::sort(parts.begin(), parts.end());
  if (parts.size() != 2 || !starts_with("imag", parts[0]) || !starts_with("real", parts[1])) {
    refuse("the numbers have the parts ", quote_all(parts), ", not 'real' and 'imag'");
  }
  array.real = dataset.numbers(memory, parts[1]);
  array.imaginary = dataset.numbers(memory, parts[0]);
}

class Hdf5File final : public MatReader {
 public:
  Hdf5File(const std::string& path, double memory)
      : root_(Hdf5Object::open(path)), memory_(memory) {
    list(root_, "");
  }

  const std::vector<MatCandidate>& candidates() const override { return candidates_; }

  MatArray load(std::size_t candidate, double& memory) const override {
    Hdf5Object object = root_;
    for (const std::string& name : routes_[candidate]) {
      auto member = member_of(object, name);
      if (!member) refuse("the MAT-file changed while it was read");
      object = std::move(*member);
    }
    MatArray array;
    array.logical = class_of(object) == "logical";
    const MatCandidate& shape = candidates_[candidate];
    if (shape.sparse) {
      // A matrix of zeros has only the starts of its columns.
      if (const auto starts = object.member("jc")) array.column_starts = starts->numbers(memory);
      if (const auto rows = object.member("ir")) array.rows = rows->numbers(memory);
      if (const auto values = object.member("data")) read_values(*values, array, memory);
    } else if (shape.rows > 0 && shape.cols > 0) {
      read_values(object, array, memory);
    }
    return array;
  }

 private:
  void list(const Hdf5Object& parent, const std::string& prefix) {
    check_mat_nesting(static_cast<int>(route_.size()));
    for (const std::string& name : parent.member_names()) {
      if (name == "#refs#" || name == "#subsystem#") continue;
      if (++links_ > limits::mat_links) {
        refuse("the MAT-file exceeds the limit of ", limits::mat_links, " variables and fields");
      }
      const auto member = member_of(parent, name);
      if (!member) continue;
      route_.push_back(name);
      const std::string kind = class_of(*member);
      if (kind == "struct" && member->is_group()) {
        list(*member, concat(prefix, name, "."));
      } else if (is_numeric(kind)) {
        add(*member, prefix + name);
      }
      route_.pop_back();
    }
  }

  void add(const Hdf5Object& array, const std::string& path) {
    const auto extents = array.is_group() ? sparse_extents(array) : dense_extents(array);
    if (extents.size() != 2) return;
    const std::size_t bytes = 2 * path.size() + (route_.size() + 2) * sizeof(MatCandidate);
    spend_memory(static_cast<double>(bytes), memory_);
    candidates_.push_back({path, extents[0], extents[1], array.is_group()});
    routes_.push_back(route_);
  }

  static std::vector<Index> sparse_extents(const Hdf5Object& group) {
    const auto rows = group.integer_attribute("MATLAB_sparse");
    const auto starts = group.member("jc");
    if (!rows || !starts) return {};
    // A vector, which some writers give two dimensions.
    const auto extents = starts->extents();
    return {*rows, extents.empty() ? 0 : *std::max_element(extents.begin(), extents.end()) - 1};
  }

  std::vector<Index> dense_extents(const Hdf5Object& dataset) {
    if (dataset.integer_attribute("MATLAB_empty").value_or(0) == 0) {
      const auto reversed = dataset.extents();
      return {reversed.rbegin(), reversed.rend()};
    }
    // An empty array holds its extents in place of numbers.
    const auto stored = dataset.numbers(memory_);
    if (stored.size() != 2 || (stored[0] != 0 && stored[1] != 0)) return {};
    const BinaryArray extents{reinterpret_cast<const char*>(stored.data()), nullptr, 2};
    return {extents.index(0), extents.index(1)};
  }

  Hdf5Object root_;
  /// What listing may still allocate.
  double memory_;
  std::size_t links_ = 0;
  /// The names from the root to the object being listed.
  std::vector<std::string> route_;
  std::vector<MatCandidate> candidates_;
  std::vector<std::vector<std::string>> routes_;
};

}  // namespace

std::unique_ptr<MatReader> open_mat_hdf5(const std::string& path, double memory) {
  return std::make_unique<Hdf5File>(path, memory);
}

}  // namespace gsvds::io::detail
