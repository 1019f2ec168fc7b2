#include "input/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <limits>
#include <mutex>
#include <new>
#include <utility>

#include "input/lines.hpp"
#include "input/messages.hpp"

namespace gsvds::io::detail {
namespace {

/// An attribute in an object's header has a size of 16 bits.
constexpr std::size_t longest_attribute = 1 << 16;

[[noreturn]] void refuse_with_cause() {
  const char* innermost = nullptr;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0) *static_cast<const char**>(kept) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, static_cast<void*>(&innermost));
  refuse("HDF5 cannot read the file, which may be damaged or cut short",
         innermost ? ": " + quote(innermost) : "");
}

template <class Status>
Status checked(Status status) {
  if (status < 0) refuse_with_cause();
  return status;
}

/// Keeps HDF5 from printing errors, and gives the host its own handler back.
class Silence {
 public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &context_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, handler_, context_); }

 private:
  H5E_auto2_t handler_ = nullptr;
  void* context_ = nullptr;
};

/// Takes over a string that HDF5 has allocated.
std::string adopt(char* text) {
  const std::unique_ptr<char, decltype(&H5free_memory)> owner(text, H5free_memory);
  return text ? text : "";
}

}  // namespace

class Hdf5Object::Handle {
 public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

struct Hdf5Object::OpenFile {
  explicit OpenFile(const std::string& path)
      : lock(mutex), file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT)) {}

  /// HDF5 is not thread-safe in its default build.
  static inline std::mutex mutex;
  std::lock_guard<std::mutex> lock;
  Silence silence;
  Handle file;
};

Hdf5Object::Hdf5Object(std::shared_ptr<OpenFile> file, std::int64_t id)
    : file_(std::move(file)), handle_(std::make_shared<Handle>(id)) {}

Hdf5Object Hdf5Object::open(const std::string& path) {
  const auto opened = std::make_shared<OpenFile>(path);
  return {opened, H5Oopen(opened->file, "/", H5P_DEFAULT)};
}

bool Hdf5Object::is_group() const {
  return H5Iget_type(*handle_) == H5I_GROUP;
}

std::vector<std::string> Hdf5Object::member_names() const {
  std::vector<std::string> names;
  const H5L_iterate_t collect = [](hid_t, const char* name, const H5L_info_t*, void* list) {
    try {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
      return 0;
    } catch (const std::bad_alloc&) {
      return -1;  // An exception must not pass through C.
    }
  };
  checked(H5Literate(*handle_, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names));
  return names;
}

std::optional<Hdf5Object> Hdf5Object::member(const std::string& name) const {
  const Handle access(H5Pcreate(H5P_LINK_ACCESS));
  bool leaves_the_file = false;
  const H5L_elink_traverse_t stop = [](const char*, const char*, const char*, const char*,
                                       unsigned*, hid_t, void* leaves) {
    *static_cast<bool*>(leaves) = true;
    return -1;
  };
  checked(H5Pset_elink_cb(access, stop, &leaves_the_file));
  const auto is_absent = [&](htri_t exists) { return leaves_the_file || checked(exists) == 0; };
  if (is_absent(H5Lexists(*handle_, name.c_str(), access)) ||
      is_absent(H5Oexists_by_name(*handle_, name.c_str(), access))) {
    return std::nullopt;
  }
  return Hdf5Object(file_, H5Oopen(*handle_, name.c_str(), access));
}

std::string Hdf5Object::text_attribute(const char* name) const {
  if (checked(H5Aexists(*handle_, name)) == 0) return {};
  const Handle attribute(H5Aopen(*handle_, name, H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute)), space(H5Aget_space(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return {};
  if (checked(H5Tis_variable_str(type)) > 0) {
    char* text = nullptr;
    checked(H5Aread(attribute, type, static_cast<void*>(&text)));
    return adopt(text);
  }
  if (H5Tget_size(type) > longest_attribute) return {};
  // In the stored type: one that ends in a NUL would lose the last letter of a padded text.
  std::string text(H5Tget_size(type), '\0');
  checked(H5Aread(attribute, type, text.data()));
  return std::string(blanks.trim_back(text.c_str()));
}

std::optional<Index> Hdf5Object::integer_attribute(const char* name) const {
  if (checked(H5Aexists(*handle_, name)) == 0) return std::nullopt;
  const Handle attribute(H5Aopen(*handle_, name, H5P_DEFAULT)), space(H5Aget_space(attribute));
  if (H5Sget_simple_extent_npoints(space) != 1) refuse("the attribute ", name, " is no number");
  std::int64_t number = 0;
  checked(H5Aread(attribute, H5T_NATIVE_INT64, &number));
  return number;
}

std::vector<Index> Hdf5Object::extents() const {
  const Handle space(H5Dget_space(*handle_));
  std::vector<hsize_t> stored(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, stored.data(), nullptr));
  for (hsize_t& extent : stored) {
    extent = std::min<hsize_t>(extent, std::numeric_limits<Index>::max());
  }
  return {stored.begin(), stored.end()};
}

std::vector<std::string> Hdf5Object::part_names() const {
  const Handle type(H5Dget_type(*handle_));
  if (H5Tget_class(type) != H5T_COMPOUND) return {};
  std::vector<std::string> names(checked(H5Tget_nmembers(type)));
  for (unsigned k = 0; k < names.size(); ++k) names[k] = adopt(H5Tget_member_name(type, k));
  return names;
}

std::vector<double> Hdf5Object::numbers(double& memory, const std::string& part) const {
  const Handle creation(H5Dget_create_plist(*handle_)), space(H5Dget_space(*handle_));
  if (H5Pget_layout(creation) == H5D_VIRTUAL || checked(H5Pget_external_count(creation)) > 0) {
    refuse("the numbers are stored in another file");
  }
  double count = H5Sget_simple_extent_type(space) == H5S_NULL ? 0 : 1;
  for (const Index extent : extents()) {
    count = std::min(count * static_cast<double>(extent), 0x1p63);
  }
  spend_memory(count * sizeof(double), memory);
  std::vector<double> numbers(static_cast<std::size_t>(count));
  if (numbers.empty()) return numbers;
  const Handle type(part.empty() ? H5Tcopy(H5T_NATIVE_DOUBLE)
                                 : H5Tcreate(H5T_COMPOUND, sizeof(double)));
  if (!part.empty()) checked(H5Tinsert(type, part.c_str(), 0, H5T_NATIVE_DOUBLE));
  checked(H5Dread(*handle_, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data()));
  return numbers;
}

std::optional<Hdf5Object> Hdf5Object::referent() const {
  if (H5Iget_type(*handle_) != H5I_DATASET) return std::nullopt;
  const Handle type(H5Dget_type(*handle_)), space(H5Dget_space(*handle_));
  if (H5Tequal(type, H5T_STD_REF_OBJ) <= 0 || H5Sget_simple_extent_npoints(space) != 1) {
    return std::nullopt;
  }
  hobj_ref_t reference{};
  checked(H5Dread(*handle_, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT, &reference));
  return Hdf5Object(file_, H5Rdereference2(*handle_, H5P_DEFAULT, H5R_OBJECT, &reference));
}

}  // namespace gsvds::io::detail
