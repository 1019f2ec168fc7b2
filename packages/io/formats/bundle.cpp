#include <algorithm>
#include <filesystem>
#include <vector>

#include "formats/numpy.hpp"
#include "formats/request.hpp"
#include "input/archive.hpp"
#include "input/limits.hpp"
#include "input/messages.hpp"
#include "input/text.hpp"

namespace gsvds::io::detail {
namespace {

namespace fs = std::filesystem;

struct Member {
  std::string name, bytes;
};

/// The file name without its extensions for format and compression.
std::string stem(const std::string& name) {
  const fs::path file = fs::path(name).filename();
  for (const char* packed : {".gz", ".bz2", ".xz", ".lzma", ".lz", ".zst", ".lz4", ".Z"}) {
    if (file.extension() == packed) return file.stem().stem();
  }
  return file.stem();
}

bool answers_to(const std::string& name, const std::string& wanted) {
  return name == wanted || fs::path(name).filename() == wanted || stem(name) == wanted;
}

/// Such a member counts even if it is broken: a companion must not be read in its place.
bool is_named_like_a_matrix(const std::string& name) {
  const fs::path file = lower_case(fs::path(name).filename().string());
  const fs::path extension = file.extension();
  const bool resource_fork = starts_with(file.string(), "._");
  return !resource_fork &&
         (extension == ".mtx" || extension == ".rb" || extension == ".mat" || extension == ".npy");
}

/// The collection keeps the matrix in NAME/NAME.mtx, and its companions in NAME/NAME_b.mtx.
bool is_companion_of(const fs::path& other, const fs::path& main) {
  if (other.parent_path() != main.parent_path() || main.extension() == ".npy") return false;
  const std::string name = stem(main);
  return starts_with(stem(other), name + "_") ||
         (main.parent_path().filename() == name && stem(other) != name);
}

const Member& main_member(const std::vector<Member>& members) {
  const Member* main = &members[0];
  for (const Member& member : members) {
    if (is_companion_of(main->name, member.name)) main = &member;
  }
  const bool evident = std::all_of(members.begin(), members.end(), [&](const Member& other) {
    return &other == main || is_companion_of(other.name, main->name);
  });
  if (evident) return *main;
  std::vector<std::string> names;
  names.reserve(members.size());
  for (const Member& member : members) names.push_back(member.name);
  refuse("the archive holds several matrices, so name the variable to read: ", quote_all(names));
}

}  // namespace

AnyMatrix read_bundle(Stream& archive, Request request) {
  std::vector<Member> members;
  std::vector<std::string> names;
  visit_members(archive, request.memory, [&](const std::string& name, Stream& content, auto size) {
    names.push_back(name);
    if (!is_named_like_a_matrix(name) && !is_recognized(content.peek(limits::header_bytes))) return;
    members.push_back({name, located([&] { return quote(name); },
                                     [&] { return content.read_all(request.memory, size); })});
    request.memory -= static_cast<double>(members.back().bytes.capacity());
  });
  archive.drain();
  if (names.empty()) refuse("the archive is empty");
  if (members.empty()) refuse("the archive holds no matrix in a known format: ", quote_all(names));

  std::string& wanted = request.options.variable;
  const auto is_other = [&wanted](const Member& member) {
    return !answers_to(member.name, wanted);
  };
  if (wanted.empty()) {
    NpzMembers arrays;
    for (const auto& [name, bytes] : members) arrays[stem(name)] = bytes;
    if (is_sparse_npz(arrays)) return read_sparse_npz(arrays, request);
  } else if (!std::all_of(members.begin(), members.end(), is_other)) {
    members.erase(std::remove_if(members.begin(), members.end(), is_other), members.end());
    wanted.clear();
  } else if (members.size() > 1) {
    // With a single member, the name may be that of a variable inside it.
    refuse("the archive has no matrix ", quote(wanted), "; it holds ", quote_all(names));
  }
  const Member& member = main_member(members);
  MemoryStream content(member.bytes);
  return located([&] { return quote(member.name); }, [&] { return read_any(content, request); });
}

}  // namespace gsvds::io::detail
