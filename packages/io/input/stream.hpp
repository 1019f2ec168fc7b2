#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace gsvds::io::detail {

/// Bytes that pass once, with a look ahead. Files, pipes, decompression and decoding are all
/// streams, so they stack and none of them holds a whole file.
class Stream {
 public:
  Stream() = default;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream() = default;

  /// The bytes ahead: at least `count` unless the stream ends first. Valid until the next peek.
  std::string_view peek(std::size_t count = 1) {
    if (end_ - begin_ < count) refill(count);
    return {buffer_.data() + begin_, end_ - begin_};
  }

  /// Passes over bytes that peek() has shown.
  void consume(std::size_t count) {
    begin_ += count;
    position_ += count;
  }

  /// Passes over up to `count` bytes, and returns how many there were.
  std::uint64_t skip(std::uint64_t count);

  /// Reads to the end, which is where checksums are verified.
  void drain() { skip(UINT64_MAX); }

  /// All that is left; refused if that does not fit into `memory`.
  std::string read_all(double memory, std::uint64_t expected_size = 0);

  std::uint64_t position() const { return position_; }

  /// The regular file that holds exactly these bytes, or an empty string.
  virtual std::string file() const { return {}; }

 private:
  /// Yields up to `size` bytes, which is at least 4; none only at the end.
  virtual std::size_t produce(char* out, std::size_t size) = 0;

  void refill(std::size_t count);

  std::string buffer_;
  std::size_t begin_ = 0, end_ = 0;
  std::uint64_t position_ = 0;
  bool ended_ = false;
};

class FileStream final : public Stream {
 public:
  explicit FileStream(const std::string& path);
  ~FileStream() override;
  std::string file() const override;

 private:
  std::size_t produce(char* out, std::size_t size) override;

  std::string path_;
  int descriptor_;
};

class MemoryStream final : public Stream {
 public:
  explicit MemoryStream(std::string_view bytes) : rest_(bytes) {}

 private:
  std::size_t produce(char* out, std::size_t size) override;

  std::string_view rest_;
};

inline bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

/// Of up to eight bytes.
inline std::uint64_t little_endian_number(std::string_view bytes) {
  std::uint64_t number = 0;
  for (std::size_t k = bytes.size(); k > 0; --k) {
    number = number << 8 | static_cast<unsigned char>(bytes[k - 1]);
  }
  return number;
}

}  // namespace gsvds::io::detail
