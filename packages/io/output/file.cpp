#include "output/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <utility>
#include <vector>

#include "gsvds/io/output.hpp"
#include "input/messages.hpp"
#include "input/stream.hpp"

namespace fs = std::filesystem;

namespace gsvds::io {
namespace detail {

OutputFile::OutputFile(const fs::path& path, std::string label)
    : label_(std::move(label)),
      descriptor_(::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OutputFile::write(std::string_view bytes) {
  // The disk works while more is formatted, and the pages that it has taken are used again. The
  // steps are short next to a large file, and long next to the call.
  constexpr std::size_t writeback_bytes = std::size_t{16} << 20U;
  if ((cached_ += bytes.size()) > writeback_bytes) {
    ::posix_fadvise(descriptor_, 0, 0, POSIX_FADV_DONTNEED);
    cached_ = 0;
  }
  while (!bytes.empty()) {
    const auto count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) bytes.remove_prefix(count);
  }
}

void OutputFile::close() {
  // Pipes and terminals have no disk to wait for.
  if (::fsync(descriptor_) != 0 && errno != EINVAL && errno != ENOTSUP) fail();
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail();
}

void OutputFile::fail() const {
  refuse("cannot write ", label_, ": ", last_system_error());
}

namespace {

constexpr std::string_view scratch_prefix = ".gsvds-staging-";

/// A file, since a lock on a folder does not reach the other clients of a network file system.
int open_lock(const fs::path& folder) {
  return ::open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);
}

std::vector<fs::path> entries_of(const fs::path& folder, std::string_view prefix) {
  std::vector<fs::path> found;
  std::error_code error;
  for (fs::directory_iterator it(folder, error), end; !error && it != end; it.increment(error)) {
    if (starts_with(it->path().filename().string(), prefix)) found.push_back(it->path());
  }
  return found;
}

/// The second pass takes what a network file system keeps of a file while it is open.
void remove_and_unlock(const fs::path& folder, int lock) {
  std::error_code ignored;
  fs::remove_all(folder, ignored);
  ::close(lock);
  fs::remove_all(folder, ignored);
}

}  // namespace

void ScratchFolder::clear_abandoned(const fs::path& parent, bool is_superseded) {
  for (const fs::path& folder : entries_of(parent, scratch_prefix)) {
    std::error_code ignored;
    const int lock = fs::is_directory(fs::symlink_status(folder, ignored)) ? open_lock(folder) : -1;
    if (lock < 0) continue;
    if (::flock(lock, LOCK_EX | LOCK_NB) == 0 &&
        (is_superseded || entries_of(folder, replaced).empty())) {
      remove_and_unlock(folder, lock);
    } else {
      ::close(lock);
    }
  }
}

ScratchFolder::ScratchFolder(const fs::path& parent) {
  clear_abandoned(parent, false);
  // Until it is locked, another run may take the new folder for an abandoned one.
  for (bool is_gone = true; is_gone;) {
    std::string name = parent / concat(scratch_prefix, "XXXXXX");
    if (!::mkdtemp(name.data())) {
      refuse("cannot write in the folder ", parent.string(), ": ", last_system_error());
    }
    path_ = name;
    lock_ = open_lock(path_);
    ::flock(lock_, LOCK_EX);  // where that fails, so does the other run's attempt
    std::error_code ignored;
    is_gone = !fs::exists(lock_ < 0 ? path_ : path_ / ".lock", ignored);
    if (is_gone) remove_and_unlock(path_, lock_);
  }
}

ScratchFolder::~ScratchFolder() {
  remove_and_unlock(path_, lock_);
}

void check_folder(const fs::path& folder, std::uint64_t bytes) {
  // Only trying tells: permission bits know nothing of quotas and read-only mounts.
  const ScratchFolder scratch(folder);
  OutputFile probe(scratch.path() / "probe", "in the folder " + folder.string());
  probe.write("\n");
  std::error_code error;
  const fs::space_info space = fs::space(folder, error);
  // Some network file systems report no capacity at all.
  if (error || space.capacity == 0 || space.available >= bytes) return;
  refuse("the disk of ", folder.string(), " has too little space: the output needs up to ",
         format_bytes(static_cast<double>(bytes)), ", and ",
         format_bytes(static_cast<double>(space.available)), " are free");
}

void inherit_permissions(const fs::path& original, const fs::path& replacement) {
  std::error_code ignored;
  const fs::file_status status = fs::status(original, ignored);
  if (fs::is_regular_file(status)) fs::permissions(replacement, status.permissions(), ignored);
}

}  // namespace detail

using namespace detail;

namespace {

/// Renaming onto these would replace the pipe, the device or what the shell redirected to.
bool is_written_in_place(const std::string& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || path == "/dev/stdout" || path == "/dev/stderr" ||
         starts_with(path, "/dev/fd/");
}

/// The file to replace: a symbolic link stays, and its target changes.
fs::path resolve_target(const std::string& path) {
  if (path.empty()) refuse("the name of the output file is empty");
  std::error_code error;
  const fs::path absolute = fs::absolute(path, error);
  fs::path target = error ? absolute : fs::weakly_canonical(absolute, error);
  if (error) refuse("cannot write ", path, ": ", error.message());
  if (!target.has_filename() || fs::is_directory(target, error)) {
    refuse("cannot write ", path, ": it is a folder");
  }
  return target;
}

}  // namespace

void check_writable(const std::string& path, std::uint64_t bytes) {
  if (::access(path.c_str(), W_OK) != 0 && errno != ENOENT) {
    refuse("cannot write ", path, ": ", last_system_error());
  }
  if (is_written_in_place(path)) return;
  const fs::path folder = resolve_target(path).parent_path();
  located([&] { return path; }, [&] { check_folder(folder, bytes); });
}

void write_text(const std::string& path, std::string_view text) {
  const auto write_to = [&](const fs::path& place) {
    OutputFile file(place, path);
    file.write(text);
    file.close();
  };
  check_writable(path);
  if (is_written_in_place(path)) return write_to(path);
  const fs::path target = resolve_target(path);
  const ScratchFolder scratch(target.parent_path());
  const fs::path staged = scratch.path() / "text";
  write_to(staged);
  inherit_permissions(target, staged);
  std::error_code error;
  fs::rename(staged, target, error);
  if (error) refuse("cannot write ", path, ": ", error.message());
}

}  // namespace gsvds::io
