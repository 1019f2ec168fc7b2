#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <exception>
#include <new>
#include <utility>

#include "formats/binary_array.hpp"
#include "gsvds/io/labelled_output.hpp"
#include "input/messages.hpp"
#include "input/text.hpp"
#include "output/signatures.hpp"

namespace gsvds::io::detail {
namespace {

/// Each block is one system call, and libarchive's own are those of a tape.
constexpr int block_bytes = 1 << 20;

/// `type` is NumPy's without the byte order, such as "f8".
std::string npy_header(const std::string& type, const std::vector<Index>& shape) {
  constexpr std::string_view magic("\x93NUMPY\x01\x00", 8);
  constexpr std::size_t length_bytes = 2, alignment = 64;
  std::string fields = concat("{'descr': '", is_little_endian() ? "<" : ">", type,
                              "', 'fortran_order': True, 'shape': (");
  for (const Index extent : shape) fields += concat(extent, ", ");
  fields += ")}";
  fields.append(alignment - 1 - (magic.size() + length_bytes + fields.size()) % alignment, ' ');
  fields += '\n';
  const char length[] = {static_cast<char>(fields.size() & 0xff),
                         static_cast<char>(fields.size() >> 8)};
  return std::string(magic).append(length, length_bytes) + fields;
}

std::string_view bytes_of(const std::u32string& text) {
  return {reinterpret_cast<const char*>(text.data()), text.size() * sizeof(char32_t)};
}

}  // namespace

/// Not compressed, since the digits of computed numbers do not shrink.
class NpzFile::Zip {
 public:
  Zip(OutputDirectory& folder, std::string name) : folder_(folder), name_(std::move(name)) {
    if (!handle_) throw std::bad_alloc();
    check(archive_write_set_format_zip(handle_.get()));
    check(archive_write_zip_set_compression_store(handle_.get()));
    check(archive_write_set_bytes_per_block(handle_.get(), block_bytes));
    check(archive_write_set_bytes_in_last_block(handle_.get(), 1));
    check(archive_write_open(handle_.get(), this, nullptr, deliver, nullptr));
  }

  void begin_array(const std::string& key, const std::string& type, std::size_t item_bytes,
                   const std::vector<Index>& shape) {
    const std::string header = npy_header(type, shape);
    std::size_t bytes = item_bytes;
    for (const Index extent : shape) bytes *= extent;
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    if (!entry) throw std::bad_alloc();
    archive_entry_set_pathname(entry.get(), (key + ".npy").c_str());
    archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
    archive_entry_set_size(entry.get(), static_cast<la_int64_t>(header.size() + bytes));
    check(archive_write_header(handle_.get(), entry.get()));
    write(header);
  }

  void write(std::string_view bytes) {
    // libarchive takes at most 2 GB in one call.
    while (!bytes.empty()) {
      const la_ssize_t count = archive_write_data(handle_.get(), bytes.data(), bytes.size());
      check(count);
      if (count == 0) refuse("the values do not fit the array that was begun in ", name_);
      bytes.remove_prefix(count);
    }
  }

  void close() { check(archive_write_close(handle_.get())); }

 private:
  /// An exception must not pass through C, so it waits for the next check().
  static la_ssize_t deliver(archive*, void* context, const void* bytes, std::size_t size) noexcept {
    auto& self = *static_cast<Zip*>(context);
    try {
      if (!self.failure_)
        self.folder_.append_bytes(self.name_, {static_cast<const char*>(bytes), size});
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    return static_cast<la_ssize_t>(size);
  }

  void check(la_ssize_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= 0) return;
    const char* cause = archive_error_string(handle_.get());
    refuse("cannot write ", name_, ": ", cause != nullptr ? cause : "libarchive failed");
  }

  OutputDirectory& folder_;
  std::string name_;
  std::exception_ptr failure_;
  /// Last, since freeing it may still deliver bytes.
  std::unique_ptr<archive, int (*)(archive*)> handle_{archive_write_new(), archive_write_free};
};

NpzFile::NpzFile(OutputDirectory& folder, std::string name, const std::string& version)
    : zip_(std::make_unique<Zip>(folder, std::move(name))) {
  const std::u32string text = code_points(version);
  zip_->begin_array(std::string(signatures::version_key), concat("U", text.size()),
                    bytes_of(text).size(), {});
  zip_->write(bytes_of(text));
}

NpzFile::~NpzFile() = default;

template <class Scalar>
void NpzFile::begin_array(const std::string& key, const std::vector<Index>& shape) {
  zip_->begin_array(key, concat(is_complex<Scalar> ? "c" : "f", sizeof(Scalar)), sizeof(Scalar),
                    shape);
}

void NpzFile::append(std::string_view bytes) {
  zip_->write(bytes);
}

void NpzFile::add_texts(const std::string& key, const std::vector<std::string>& texts) {
  std::size_t longest = 1;
  for (const std::string& text : texts) longest = std::max(longest, code_points(text).size());
  zip_->begin_array(key, concat("U", longest), longest * sizeof(char32_t),
                    {static_cast<Index>(texts.size())});
  for (const std::string& text : texts) {
    std::u32string padded = code_points(text);
    padded.resize(longest);
    zip_->write(bytes_of(padded));
  }
}

void NpzFile::finish() {
  zip_->close();
}

#define INSTANTIATE(Scalar) \
  template void NpzFile::begin_array<Scalar>(const std::string&, const std::vector<Index>&);
GSVDS_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace gsvds::io::detail
