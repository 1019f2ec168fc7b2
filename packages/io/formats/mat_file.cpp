#include "formats/mat_file.hpp"

#include <filesystem>

#include "formats/binary_array.hpp"
#include "input/limits.hpp"
#include "input/messages.hpp"
#include "output/file.hpp"

namespace gsvds::io::detail {
namespace {

BinaryArray view(const std::vector<double>& numbers) {
  // Never null, which would say that there is no such part.
  const char* bytes = numbers.empty() ? "" : reinterpret_cast<const char*>(numbers.data());
  return {bytes, nullptr, static_cast<Index>(numbers.size())};
}

AnyMatrix assemble(const MatCandidate& shape, const MatArray& array, const Request& request) {
  BinaryArray values = view(array.real);
  if (array.complex) {
    if (array.imaginary.size() != array.real.size()) {
      refuse("there are ", array.real.size(), " real but ", array.imaginary.size(),
             " imaginary parts");
    }
    values.imaginary = view(array.imaginary).data;
  }
  values.boolean = array.logical && !array.complex;
  if (!shape.sparse) return assemble_dense(shape.rows, shape.cols, values, true, request);
  return assemble_compressed(
      {shape.rows, shape.cols, true, view(array.column_starts), view(array.rows), values}, request);
}

AnyMatrix read_by_name(const std::string& path, bool hdf5, Request request) {
  const auto file = (hdf5 ? open_mat_hdf5 : open_mat_level5)(path, request.memory);
  const std::size_t place = choose_variable(file->candidates(), request.options.variable);
  const MatCandidate& chosen = file->candidates()[place];
  return located([&] { return "variable " + quote(chosen.path); },
                 [&] {
                   check_layout({chosen.rows, chosen.cols}, request);
                   const MatArray array = file->load(place, request.memory);
                   return assemble(chosen, array, request);
                 });
}

}  // namespace

void check_mat_nesting(int depth) {
  if (depth <= limits::mat_nesting) return;
  refuse("structs exceed the limit of ", limits::mat_nesting, " levels");
}

std::size_t choose_variable(const std::vector<MatCandidate>& found, const std::string& wanted) {
  if (found.empty()) refuse("the MAT-file holds no numeric matrix");
  std::vector<std::string> paths;
  std::vector<std::size_t> proper;
  for (std::size_t k = 0; k < found.size(); ++k) {
    const std::string& path = found[k].path;
    if (wanted.empty() ? path == "Problem.A" : path == wanted || path == wanted + ".A") return k;
    if (found[k].rows > 1 && found[k].cols > 1) proper.push_back(k);
    paths.push_back(path);
  }
  if (!wanted.empty()) {
    refuse("the MAT-file has no numeric matrix ", quote(wanted), "; it holds ", quote_all(paths));
  }
  if (found.size() == 1) return 0;
  if (proper.size() == 1) return proper[0];
  refuse("the MAT-file holds several matrices, so name the variable to read: ", quote_all(paths));
}

bool is_mat_file(std::string_view head) {
  using namespace std::string_view_literals;
  const std::string_view mark = head.size() >= 128 ? head.substr(124, 4) : "";
  return mark == "\0\1IM"sv || mark == "\1\0MI"sv || mark == "\0\2IM"sv || mark == "\2\0MI"sv;
}

AnyMatrix read_mat_file(Stream& bytes, Request request) {
  const bool hdf5 = bytes.peek(128).substr(124, 2).find('\2') != std::string_view::npos;
  if (const std::string path = bytes.file(); !path.empty())
    return read_by_name(path, hdf5, request);
  // The file is read twice: to choose a variable, and for its numbers.
  std::error_code error;
  const auto folder = std::filesystem::temp_directory_path(error);
  const ScratchFolder scratch(error ? "/tmp" : folder);
  const auto path = scratch.path() / "copy.mat";
  OutputFile copy(path, "a temporary copy in " + scratch.path().parent_path().string());
  for (auto ahead = bytes.peek(); !ahead.empty(); ahead = bytes.peek()) {
    copy.write(ahead);
    bytes.consume(ahead.size());
    require_memory("the MAT-file", static_cast<double>(bytes.position()), request.memory);
  }
  return read_by_name(path, hdf5, std::move(request));
}

}  // namespace gsvds::io::detail
