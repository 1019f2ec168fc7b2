#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <csignal>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "gsvds/host/threads.hpp"
#include "gsvds/io/labelled_output.hpp"
#include "gsvds/io/output.hpp"
#include "input/messages.hpp"
#include "input/stream.hpp"
#include "output/file.hpp"
#include "output/signatures.hpp"

namespace fs = std::filesystem;

namespace gsvds::io {

using namespace detail;

namespace {

/// The first is the first to go and the last to arrive. Where it is, its whole result is, even
/// after the process was killed halfway.
const std::vector<std::string> result_files = {"sigma.mtx", "alpha.mtx", "beta.mtx", "U.mtx",
                                               "W.mtx",     "X.mtx",     "V.mtx"};

/// Those that a run writes only on request, whose names a user's own files and folders may have.
const std::vector<std::string> labelled_files = {"sigma.csv", "U.csv", "W.csv", "X.csv",
                                                 "V.csv",     "Y.csv", "Y.mtx", "result.npz"};

void require_replaceable(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) refuse("cannot write ", path.string(), ": it is a folder");
}

/// Single precision is written with the digits of a double, so it reads back exactly as either.
template <class Scalar>
std::string_view spell_values(const Scalar* values, Index count, std::string& buffer) {
  buffer.resize(array_bytes<Scalar>(count, 1));
  char *end = buffer.data(), *const limit = end + buffer.size();
  for (Index k = 0; k < count; ++k) {
    end = std::to_chars(end, limit, static_cast<double>(std::real(values[k]))).ptr;
    if constexpr (is_complex<Scalar>) {
      *end++ = ' ';
      end = std::to_chars(end, limit, static_cast<double>(values[k].imag())).ptr;
    }
    *end++ = '\n';
  }
  return {buffer.data(), static_cast<std::size_t>(end - buffer.data())};
}

/// Keeps out other runs that write to the folder, and Ctrl-C, while the files change places.
class Exclusive {
 public:
  explicit Exclusive(const fs::path& folder)
      : descriptor_(::open(folder.c_str(), O_RDONLY | O_CLOEXEC)) {
    // Not every file system has locks, and a result is worth more than the lock.
    ::flock(descriptor_, LOCK_EX);
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &signals_);
  }
  Exclusive(const Exclusive&) = delete;
  Exclusive& operator=(const Exclusive&) = delete;
  ~Exclusive() {
    ::fsync(descriptor_);
    ::close(descriptor_);
    pthread_sigmask(SIG_SETMASK, &signals_, nullptr);
  }

 private:
  int descriptor_;
  sigset_t signals_{};
};

}  // namespace

bool detail::is_result_file(const std::string& path) {
  constexpr std::size_t signed_bytes = 128;
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return false;
  const fs::path extension = fs::path(path).extension();
  // A table that this user may not read is someone else's.
  if (extension != ".mtx" && ::access(path.c_str(), R_OK) != 0) return false;
  const std::string_view signature = extension == ".csv"   ? signatures::corner
                                     : extension == ".npz" ? signatures::version_key
                                                           : signatures::array;
  return located(
      [&] { return path; },
      [&] {
        return FileStream(path).peek(signed_bytes).substr(0, signed_bytes).find(signature) !=
               std::string_view::npos;
      });
}

class OutputDirectory::Staging {
 public:
  explicit Staging(fs::path folder) : folder_(std::move(folder)) {}

  void begin(const std::string& name, Index rows, Index cols, bool complex) {
    finish_array();
    if (rows < 0 || cols < 0) refuse("the size ", rows, " x ", cols, " is negative");
    add_name(name);
    array_name_ = name;
    complex_ = complex;
    missing_ = rows * cols;
    guarded([&] {
      file_.emplace(scratch_->path() / name, (folder_ / name).string());
      file_->write(concat("%%MatrixMarket matrix array ", complex ? "complex" : "real",
                          " general\n", signatures::array, "\n", rows, " ", cols, "\n"));
    });
  }

  template <class Scalar>
  void append(const Scalar* values, Index count) {
    if (!file_ || is_complex<Scalar> != complex_ || count < 0 || count > missing_) {
      refuse("the ", count, " appended values do not fit the array that was begun");
    }
    // A millisecond of work for a thread, whose text stays in the cache until it is written.
    constexpr Index batch = 32768;
    buffers_.resize(gsvds::detail::host::thread_count());
    std::vector<std::string_view> texts;
    for (Index done = 0; done < count; done += batch * static_cast<Index>(texts.size())) {
      texts.resize(std::min<std::size_t>(buffers_.size(), (count - done + batch - 1) / batch));
      gsvds::detail::host::in_parallel(static_cast<int>(texts.size()), [&](int task) {
        const Index first = done + task * batch;
        texts[task] = spell_values(values + first, std::min(batch, count - first), buffers_[task]);
      });
      for (const std::string_view text : texts) guarded([&] { file_->write(text); });
    }
    missing_ -= count;
  }

  void append_bytes(const std::string& name, std::string_view bytes) {
    if (others_.count(name) == 0) add_name(name);
    guarded([&] {
      others_.try_emplace(name, scratch_->path() / name, (folder_ / name).string())
          .first->second.write(bytes);
    });
  }

  void commit() {
    finish_array();
    for (auto& other : others_) guarded([&other] { other.second.close(); });
    others_.clear();
    if (!scratch_) return;
    const Exclusive exclusive(folder_);
    move_all(plan_moves());
    scratch_.reset();
    ScratchFolder::clear_abandoned(folder_, true);
    names_.clear();
  }

 private:
  using Moves = std::vector<std::pair<fs::path, fs::path>>;

  bool is_staged(const std::string& name) const {
    return std::find(names_.begin(), names_.end(), name) != names_.end();
  }

  void add_name(const std::string& name) {
    if (name.empty() || name.find('/') != std::string::npos || name[0] == '.' || is_staged(name)) {
      refuse(quote(name), " is staged twice or is not a plain file name");
    }
    if (!scratch_) scratch_.emplace(folder_);
    names_.push_back(name);
  }

  /// Remembers a failure, so that a caller who carries on cannot commit a damaged file.
  template <class Write>
  void guarded(const Write& write) {
    const bool failed_before = std::exchange(failed_, true);
    write();
    failed_ = failed_before;
  }

  void finish_array() {
    if (failed_) refuse("an earlier write to ", folder_.string(), " has failed");
    if (missing_ > 0) refuse(array_name_, " still lacks ", missing_, " values");
    if (file_) guarded([this] { file_->close(); });
    file_.reset();
  }

  /// All old files leave before a new one arrives, so the folder never mixes two results.
  Moves plan_moves() const {
    std::vector<std::string> names = result_files;
    names.insert(names.end(), labelled_files.begin(), labelled_files.end());
    for (const std::string& name : names_) {
      if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
    }
    Moves moves;
    for (const std::string& name : names) {
      const fs::path old = folder_ / name;
      std::error_code ignored;
      if (is_staged(name)) require_replaceable(old);
      if (is_staged(name) ? fs::exists(fs::symlink_status(old, ignored)) : is_result_file(old)) {
        moves.emplace_back(old, scratch_->path() / concat(ScratchFolder::replaced, name));
      }
    }
    for (auto name = names.rbegin(); name != names.rend(); ++name) {
      if (!is_staged(*name)) continue;
      inherit_permissions(folder_ / *name, scratch_->path() / *name);
      moves.emplace_back(scratch_->path() / *name, folder_ / *name);
    }
    return moves;
  }

  void move_all(const Moves& moves) {
    for (auto move = moves.begin(); move != moves.end(); ++move) {
      std::error_code error, undo_error;
      fs::rename(move->first, move->second, error);
      if (!error) continue;
      failed_ = true;
      std::string message = concat("cannot replace the files in ", folder_.string(), ": ",
                                   move->first.filename().string(), ": ", error.message());
      while (move != moves.begin() && !undo_error) {
        --move;
        fs::rename(move->second, move->first, undo_error);
      }
      if (undo_error) {
        message += "; the earlier files are kept in " + scratch_->path().string();
        scratch_->keep();
      }
      refuse(message);
    }
  }

  fs::path folder_;
  /// Made only when needed, so that a run that is killed while it solves leaves nothing.
  std::optional<ScratchFolder> scratch_;
  std::vector<std::string> names_;
  bool failed_ = false;

  std::map<std::string, OutputFile> others_;
  std::optional<OutputFile> file_;
  std::string array_name_;
  bool complex_ = false;
  Index missing_ = 0;
  std::vector<std::string> buffers_;
};

OutputDirectory::OutputDirectory(const std::string& path, std::uint64_t bytes)
    : staging_(std::make_unique<Staging>(path)) {
  if (path.empty()) refuse("the name of the output folder is empty");
  std::error_code error;
  fs::create_directories(path, error);
  if (error) refuse("cannot create the folder ", path, ": ", error.message());
  check_folder(path, bytes);
  for (const std::string& name : result_files) require_replaceable(fs::path(path) / name);
}

OutputDirectory::OutputDirectory(OutputDirectory&&) noexcept = default;
OutputDirectory& OutputDirectory::operator=(OutputDirectory&&) noexcept = default;
OutputDirectory::~OutputDirectory() = default;

template <class Scalar>
void OutputDirectory::stage(const std::string& name, const DenseMatrix<Scalar>& array) {
  begin_array<Scalar>(name, array.rows(), array.cols());
  append(array.data(), array.rows() * array.cols());
}

template <class Scalar>
void OutputDirectory::begin_array(const std::string& name, Index rows, Index cols) {
  staging_->begin(name, rows, cols, is_complex<Scalar>);
}

template <class Scalar>
void OutputDirectory::append(const Scalar* values, Index count) {
  staging_->append(values, count);
}

void OutputDirectory::append_bytes(const std::string& name, std::string_view bytes) {
  staging_->append_bytes(name, bytes);
}

void OutputDirectory::commit() {
  staging_->commit();
}

#define INSTANTIATE(Scalar)                                                             \
  template void OutputDirectory::stage(const std::string&, const DenseMatrix<Scalar>&); \
  template void OutputDirectory::begin_array<Scalar>(const std::string&, Index, Index); \
  template void OutputDirectory::append(const Scalar*, Index);
GSVDS_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace gsvds::io
