#include "input/operands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "gsvds/gallery.hpp"

namespace gsvds::cli {
namespace {

io::AnyMatrix load(const Source& source, Index columns) {
  if (gallery::is_spec(source.name)) {
    if (source.variable.empty()) return gallery::from_spec(source.name, columns);
    throw InvalidInput(fmt::format("{} has no variable {}", source.name, source.variable));
  }
  try {
    return io::read_matrix(source.name, {source.variable});
  } catch (const InvalidInput& error) {
    const std::string message = error.what();
    if (message.find("name the variable") == std::string::npos) throw;
    throw InvalidInput(message + " (see --variable-a and --variable-b)");
  }
}

io::AnyMatrix read(const Source& source, Index columns) {
  io::AnyMatrix matrix = load(source, columns);
  if (source.transpose) std::visit([](auto& held) { held = transpose(held); }, matrix);
  return matrix;
}

MatrixSize size_of(const io::AnyMatrix& matrix) {
  return std::visit(
      [](const auto& held) {
        return MatrixSize{held.rows, held.cols, held.offsets.back()};
      },
      matrix);
}

bool has_complex_entries(const io::AnyMatrix& matrix) {
  return std::holds_alternative<CsrMatrix<std::complex<double>>>(matrix);
}

/// Entries far below the largest may underflow: they are below its rounding error anyway.
template <class Value>
void check_single_range(const std::vector<Value>& values, const char* name) {
  using Limits = std::numeric_limits<float>;
  double largest = 0;
  for (const auto& value : values) largest = std::max(largest, std::abs(value));
  if (largest > Limits::max() || (largest > 0 && largest < Limits::min() / Limits::epsilon())) {
    throw InvalidInput(fmt::format(
        "the largest entry of {}, {:.3g}, is outside the range of single precision: scale {} or "
        "use --precision double",
        name, largest, name));
  }
}

template <class To, class From>
CsrMatrix<To> take_as(CsrMatrix<From> matrix, [[maybe_unused]] const char* name) {
  if constexpr (std::is_same_v<To, From>) {
    return matrix;
  } else if constexpr (is_complex<From> && !is_complex<To>) {
    throw Error(fmt::format("{} is complex", name));
  } else {
    if constexpr (std::is_same_v<Real<To>, float>) check_single_range(matrix.values, name);
    return {matrix.rows, matrix.cols, std::move(matrix.offsets), std::move(matrix.columns),
            std::vector<To>(matrix.values.begin(), matrix.values.end())};
  }
}

}  // namespace

std::string start_path(const Arguments& arguments) {
  return arguments.resume + "/W.mtx";
}

Operands read_operands(const Arguments& arguments) {
  Operands operands;
  auto& shape = operands.shape;
  operands.a = read(arguments.a, 0);
  shape.a = size_of(operands.a);
  shape.b = {shape.a.cols, shape.a.cols, shape.a.cols};
  if (arguments.b) {
    operands.b = read(*arguments.b, shape.a.cols);
    shape.b = size_of(operands.b);
  }
  if (shape.a.cols != shape.b.cols) {
    throw InvalidInput(
        fmt::format("A is {} x {} and B is {} x {}, but they need the same number of columns{}",
                    shape.a.rows, shape.a.cols, shape.b.rows, shape.b.cols,
                    shape.a.rows == shape.b.cols   ? " (see --transpose-a)"
                    : shape.b.rows == shape.a.cols ? " (see --transpose-b)"
                                                   : ""));
  }
  if (!arguments.resume.empty()) {
    const Index rows = io::read_array_shape(start_path(arguments)).rows;
    if (rows != shape.a.cols) {
      throw InvalidInput(fmt::format("cannot resume: {} has {} rows, but A has {} columns",
                                     start_path(arguments), rows, shape.a.cols));
    }
  }
  shape.is_complex = has_complex_entries(operands.a) || has_complex_entries(operands.b);
  return operands;
}

template <class Scalar>
CsrMatrix<Scalar> take(io::AnyMatrix& matrix, const char* name) {
  return std::visit([name](auto& held) { return take_as<Scalar>(std::move(held), name); }, matrix);
}

template <class Scalar>
CsrMatrix<Scalar> take_rows(io::AnyMatrix& matrix, const char* name,
                            const std::vector<Index>& starts, Processes& processes) {
  CsrMatrix<Scalar> whole;
  std::vector<Index> entry_starts;
  processes.on_first([&] {
    whole = take<Scalar>(matrix, name);
    for (const Index row : starts) entry_starts.push_back(whole.offsets[row]);
  });
  if (processes.size() == 1) return whole;

  auto offsets = processes.scatter(whole.offsets, starts);
  CsrMatrix<Scalar> mine{static_cast<Index>(offsets.size()), processes.share(whole.cols),
                         std::move(offsets), processes.scatter(whole.columns, entry_starts),
                         processes.scatter(whole.values, entry_starts)};
  const Index skipped = mine.rows > 0 ? mine.offsets[0] : 0;
  for (Index& offset : mine.offsets) offset -= skipped;
  mine.offsets.push_back(mine.values.size());
  return mine;
}

#define GSVDS_INSTANTIATE_TAKE(Scalar)                                                         \
  template CsrMatrix<Scalar> take(io::AnyMatrix&, const char*);                                \
  template CsrMatrix<Scalar> take_rows(io::AnyMatrix&, const char*, const std::vector<Index>&, \
                                       Processes&);
GSVDS_FOR_EACH_SCALAR(GSVDS_INSTANTIATE_TAKE)

}  // namespace gsvds::cli
