// Level 4 is little more than five integers before the numbers. The entries of a sparse matrix need
// not be sorted by column, and those of SciPy are not.

#include <optional>

#include "formats/binary_array.hpp"
#include "formats/mat_file.hpp"
#include "input/messages.hpp"

namespace gsvds::io::detail {
namespace {

struct Header {
  enum Form { dense, text, sparse };

  MatCandidate candidate;
  Form form;
  bool complex;
  BinaryArray numbers;
  std::size_t length;
};

std::optional<Header> parse_header(std::string_view bytes) {
  using Kind = BinaryArray::Kind;
  constexpr std::size_t fixed = 20;
  constexpr std::pair<Kind, std::size_t> types[] = {
      {Kind::floating, 8},       {Kind::floating, 4},         {Kind::signed_integer, 4},
      {Kind::signed_integer, 2}, {Kind::unsigned_integer, 2}, {Kind::unsigned_integer, 1}};
  if (bytes.size() <= fixed) return std::nullopt;
  for (const bool little_endian : {true, false}) {
    const bool swapped = little_endian != is_little_endian();
    const BinaryArray words{bytes.data(), nullptr, 5, Kind::unsigned_integer, 4, 4, swapped};
    // The decimal digits of the first word are the byte order, 0, the type and the form.
    const Index code = words.index(0) - (little_endian ? 0 : 1000);
    const std::size_t length = fixed + words.index(4);
    if (code < 0 || code >= 60 || code % 10 > Header::sparse || words.index(3) > 1) continue;
    if (length < fixed + 2 || bytes.find('\0', fixed) != length - 1) continue;
    const auto [kind, width] = types[code / 10];
    const std::string name(bytes.substr(fixed, length - fixed - 1));
    return Header{{name, words.index(1), words.index(2)},
                  static_cast<Header::Form>(code % 10),
                  words.index(3) == 1,
                  {nullptr, nullptr, 0, kind, width, width, swapped},
                  length};
  }
  return std::nullopt;
}

/// A sparse matrix is a table with a row for each entry, and a last one for the size.
Shape shape_of(const Header& header) {
  const Index height = header.candidate.rows, width = header.candidate.cols;
  if (header.form != Header::sparse) return {height, width};
  if (height < 1 || width < 3 || width > 4) refuse("a sparse matrix in the MAT-file is damaged");
  return {header.numbers.index(height - 1), header.numbers.index(2 * height - 1)};
}

AnyMatrix assemble(const Header& header, const Request& request) {
  const auto [rows, cols] = shape_of(header);
  const BinaryArray& table = header.numbers;
  if (header.form == Header::dense) return assemble_dense(rows, cols, table, true, request);
  const Index height = header.candidate.rows;
  const bool complex = header.candidate.cols == 4;
  Assembler assembler({rows, cols, height - 1, complex}, request);
  for (Index k = 0; k < height - 1; ++k) {
    const Complex value(table.value(2 * height + k).real(),
                        complex ? table.value(3 * height + k).real() : 0);
    assembler.add(table.index(k) - 1, table.index(height + k) - 1, value);
  }
  return assembler.finish();
}

}  // namespace

bool is_mat_level4(std::string_view head) {
  return parse_header(head).has_value();
}

AnyMatrix read_mat_level4(Stream& bytes, Request request) {
  const std::string file = bytes.read_all(request.memory);
  request.memory -= static_cast<double>(file.capacity());
  std::vector<Header> headers;
  std::vector<MatCandidate> found;
  for (std::string_view rest = file; !rest.empty();) {
    auto header = parse_header(rest);
    if (!header) refuse("the MAT-file is damaged at byte ", file.size() - rest.size());
    rest.remove_prefix(header->length);
    check_shape(header->candidate.rows, header->candidate.cols);
    BinaryArray& numbers = header->numbers;
    numbers.size = header->candidate.rows * header->candidate.cols;
    const std::size_t parts = header->complex && header->form != Header::sparse ? 2 : 1;
    if (numbers.size > static_cast<Index>(rest.size() / numbers.width / parts)) {
      refuse("the MAT-file is cut short");
    }
    numbers.data = rest.data();
    if (parts == 2) numbers.imaginary = numbers.data + numbers.size * numbers.width;
    rest.remove_prefix(parts * numbers.size * numbers.width);
    if (header->form == Header::text) continue;
    const auto [rows, cols] = shape_of(*header);
    found.push_back({header->candidate.path, rows, cols});
    headers.push_back(*header);
  }
  const Header& chosen = headers[choose_variable(found, request.options.variable)];
  return located([&] { return "variable " + quote(chosen.candidate.path); },
                 [&] { return assemble(chosen, request); });
}

}  // namespace gsvds::io::detail
