#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "input/stream.hpp"

namespace gsvds::io::detail {

/// Whether this starts gzip, bzip2, xz, lzma, lzip, Zstandard, LZ4 or compress data.
bool is_compressed(std::string_view head);

/// The content of such data.
std::unique_ptr<Stream> decompress(Stream& bytes);

/// The content of the zlib data that takes the next `size` bytes.
std::unique_ptr<Stream> inflate(Stream& bytes, std::uint64_t size);

/// Whether this starts a tar, zip or 7z archive.
bool is_archive(std::string_view head);

/// Called with a member's name, its content, and its size or 0 if that is not known beforehand.
using MemberVisitor = std::function<void(const std::string&, Stream&, std::uint64_t)>;

/// Visits the regular files of an archive. Nothing is written to disk.
void visit_members(Stream& archive, double memory, const MemberVisitor& visit);

}  // namespace gsvds::io::detail
