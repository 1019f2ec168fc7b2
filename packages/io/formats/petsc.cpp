// A file is a run of big-endian objects, each a class number, its sizes and its arrays. It does not
// say what its scalars are. Their size shows from where the next object starts.

#include "formats/petsc.hpp"

#include <optional>
#include <vector>

#include "formats/binary_array.hpp"
#include "input/limits.hpp"
#include "input/messages.hpp"

namespace gsvds::io::detail {
namespace {

using Kind = BinaryArray::Kind;

constexpr Index vector_class = 1211214, matrix_class = 1211216, index_set_class = 1211218;
/// In place of the number of entries: all of them follow, by rows.
constexpr Index dense_mark = -1;

struct StoredMatrix {
  Index rows = 0, cols = 0;
  bool dense = false;
  BinaryArray lengths, columns, values;
};

bool starts_object(std::string_view head, std::size_t width) {
  if (head.size() < width) return false;
  const BinaryArray first{head.data(), nullptr,           1, Kind::signed_integer, width,
                          width,       is_little_endian()};
  const double number = first.value(0).real();
  return number == vector_class || number == matrix_class || number == index_set_class;
}

/// Walks through the objects. `part` is the size of a real number.
class Objects {
 public:
  Objects(std::string_view file, std::size_t part)
      : rest_(file), width_(starts_object(file, 4) ? 4 : 8), part_(part) {}

  /// Nothing if the objects do not fill the file exactly.
  std::optional<std::vector<StoredMatrix>> matrices() {
    std::vector<StoredMatrix> found;
    while (fits_ && !rest_.empty()) {
      const Index kind = take_integer();
      if (kind == matrix_class) {
        found.push_back(take_matrix());
      } else if (kind == vector_class) {
        take_scalars(take_integer());
      } else if (kind == index_set_class) {
        take_integers(take_integer());
      } else {
        fits_ = false;
      }
      fits_ &= found.size() <= limits::archive_members;
    }
    return fits_ ? std::optional(found) : std::nullopt;
  }

 private:
  BinaryArray take(Index count, Kind kind, std::size_t width, std::size_t stride) {
    fits_ &= count >= 0 && static_cast<std::size_t>(count) <= rest_.size() / stride;
    const BinaryArray array{rest_.data(), nullptr, fits_ ? count : 0, kind,
                            width,        stride,  is_little_endian()};
    rest_.remove_prefix(array.size * stride);
    return array;
  }

  BinaryArray take_integers(Index count) {
    return take(count, Kind::signed_integer, width_, width_);
  }

  Index take_integer() {
    const BinaryArray one = take_integers(1);
    // Beyond this a double holds no exact integer, and no file is as long.
    fits_ = fits_ && std::abs(one.value(0).real()) <= 0x1p53;
    return fits_ ? one.index(0) : 0;
  }

  /// Each array for itself, since real vectors may follow a complex matrix.
  BinaryArray take_scalars(Index count) {
    const auto ends_object = [&](std::size_t stride) {
      if (count <= 0 || static_cast<std::size_t>(count) > rest_.size() / stride) return false;
      const std::string_view after = rest_.substr(count * stride);
      return after.empty() || starts_object(after, width_);
    };
    fits_ &= !ends_object(part_ / 2);
    const bool complex = count > 0 && !ends_object(part_);
    BinaryArray values = take(count, Kind::floating, part_, complex ? 2 * part_ : part_);
    if (complex && fits_) values.imaginary = values.data + part_;
    return values;
  }

  StoredMatrix take_matrix() {
    StoredMatrix matrix;
    matrix.rows = take_integer();
    matrix.cols = take_integer();
    const Index entries = take_integer();
    check_shape(matrix.rows, matrix.cols);
    matrix.dense = entries == dense_mark;
    if (!matrix.dense) {
      matrix.lengths = take_integers(matrix.rows);
      matrix.columns = take_integers(entries);
    }
    matrix.values = take_scalars(matrix.dense ? matrix.rows * matrix.cols : entries);
    return matrix;
  }

  std::string_view rest_;
  std::size_t width_, part_;
  bool fits_ = true;
};

std::size_t choose_matrix(std::size_t count, const std::string& wanted) {
  if (count == 0) refuse("the PETSc file holds no matrix");
  if (wanted.empty() && count == 1) return 0;
  std::vector<std::string> names;
  for (std::size_t k = 0; k < count; ++k) {
    names.push_back(concat(k + 1));
    if (wanted == names.back()) return k;
  }
  if (wanted.empty()) {
    refuse("the PETSc file holds several matrices, so name the variable to read: ",
           quote_all(names));
  }
  refuse("the PETSc file has no matrix ", quote(wanted), "; it holds ", quote_all(names));
}

AnyMatrix assemble(const StoredMatrix& matrix, const Request& request) {
  const auto& [rows, cols, dense, lengths, columns, values] = matrix;
  if (dense) return assemble_dense(rows, cols, values, false, request);
  Assembler assembler(values.layout(rows, cols, values.size), request);
  Index next = 0;
  bool above = false, below = false;
  for (Index row = 0; row < rows; ++row) {
    const Index length = lengths.index(row);
    if (length < 0 || length > values.size - next) {
      refuse("row ", row + 1, " cannot have ", length, " of the ", values.size, " entries");
    }
    for (const Index end = next + length; next < end; ++next) {
      const Index col = columns.index(next);
      assembler.add(row, col, values.value(next));
      above |= col > row;
      below |= col < row;
    }
  }
  if (next < values.size) {
    refuse("the rows have ", next, " entries, but the header declares ", values.size);
  }
  // PETSc writes a matrix of type SBAIJ as its upper triangle, and marks it in no way.
  if (rows == cols && above != below) {
    request.note(
        "the matrix is triangular, and is read as such; if it is half of a symmetric one (SBAIJ), "
        "convert it to AIJ before saving it");
  }
  return assembler.finish();
}

}  // namespace

bool is_petsc(std::string_view head) {
  return starts_object(head, 4) || starts_object(head, 8);
}

AnyMatrix read_petsc(Stream& bytes, Request request) {
  const std::string file = bytes.read_all(request.memory);
  request.memory -= static_cast<double>(file.capacity());
  const StoredPrecision stated = request.options.precision;
  const bool single = stated == StoredPrecision::Single;
  const auto matrices = Objects(file, single ? sizeof(float) : sizeof(double)).matrices();
  if (!matrices) {
    refuse("the PETSc file is cut short or damaged, or is not in ", single ? "single" : "double",
           " precision: its ", file.size(), " bytes do not fit the entries that it declares",
           stated == StoredPrecision::Detect ? "; if it is single, state the precision" : "");
  }
  const auto& matrix = (*matrices)[choose_matrix(matrices->size(), request.options.variable)];
  if (stated == StoredPrecision::Detect && !check_double_precision(matrix.values)) {
    request.note(
        "the numbers are read as real doubles; if they are complex singles, state the precision");
  }
  return assemble(matrix, request);
}

}  // namespace gsvds::io::detail
