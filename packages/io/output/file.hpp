#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace gsvds::io::detail {

/// A file being written, whose every failure is reported.
class OutputFile {
 public:
  /// `label` stands for the file in messages.
  OutputFile(const std::filesystem::path& path, std::string label);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);

  /// Waits for the disk, which may report only now that it is full.
  void close();

 private:
  [[noreturn]] void fail() const;

  std::string label_;
  int descriptor_;
  std::size_t cached_ = 0;  ///< bytes written since the disk was last set to work
};

/// A new hidden folder within `parent`, removed with its content at the end. It is locked
/// meanwhile, so one that is not locked was left by a run that was killed.
class ScratchFolder {
 public:
  /// Begins the name of a file that was moved here to make way for a new one.
  static constexpr std::string_view replaced = ".earlier-";

  /// Removes the folders that killed runs left in `parent`. One that holds replaced files may have
  /// the only copy of a result, and stays until that `is_superseded`.
  static void clear_abandoned(const std::filesystem::path& parent, bool is_superseded);

  explicit ScratchFolder(const std::filesystem::path& parent);
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& path() const { return path_; }

  /// Leaves the folder where it is.
  void keep() { path_.clear(); }

 private:
  std::filesystem::path path_;
  int lock_ = -1;
};

/// Refuses a folder that is not writable or lacks room for `bytes`.
void check_folder(const std::filesystem::path& folder, std::uint64_t bytes);

/// Gives `replacement` the permissions of `original`, if that is a file.
void inherit_permissions(const std::filesystem::path& original,
                         const std::filesystem::path& replacement);

}  // namespace gsvds::io::detail
