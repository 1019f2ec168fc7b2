#include "input/operands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "gsvds/gallery/part.hpp"

namespace gsvds::cli {
namespace {

io::AnyMatrix generate(const Source& source, Index columns, double memory, const Processes& among) {
  if (!source.read.variable.empty()) {
    throw InvalidInput(fmt::format("{} has no variable {}", source.name, source.read.variable));
  }
  const auto own_rows = [&among](Index rows) {
    const io::detail::EvenSplit split(rows, among.size());
    return std::pair(split.first(among.rank()), split.first(among.rank() + 1));
  };
  return gallery::detail::from_spec(source.name, columns, {own_rows, source.transpose, memory});
}

/// The readers know no flags, and say in words what would settle a doubt.
std::string with_flag(const std::string& message, const char* suffix) {
  for (const auto& [words, flag] : {std::pair{"name the variable", "--variable-{}"},
                                    {"state the format", "--format-{} table|triplets"},
                                    {"state the labels", "--labels-{} none|columns|rows|both"},
                                    {"state the precision", "--precision-{} single|double"}}) {
    if (message.find(words) == std::string::npos) continue;
    return fmt::format("{} (see {})", message, fmt::format(fmt::runtime(flag), suffix));
  }
  return message;
}

io::AnyMatrix read_file(const Source& source, const char* suffix, double memory,
                        io::detail::Labels& labels, Processes& processes) {
  try {
    io::AnyMatrix mine =
        read_part(source.name, {source.read, source.transpose, memory, &labels}, processes);
    for (std::string& note : labels.notes) {
      note = with_flag(note, suffix);
      tell(fmt::format("{}: {}", source.name, note));
    }
    return mine;
  } catch (const InvalidInput& error) {
    throw InvalidInput(with_flag(error.what(), suffix));
  }
}

io::AnyMatrix read(const Source& source, const char* suffix, Index columns,
                   io::detail::Labels& labels, Processes& processes) {
  const double memory = processes.memory_for_each();
  io::AnyMatrix mine;
  processes.on_all([&] {
    mine = gallery::is_spec(source.name) ? generate(source, columns, memory, processes)
                                         : read_file(source, suffix, memory, labels, processes);
  });
  return mine;
}

MatrixSize size_of(const io::AnyMatrix& mine, Processes& processes) {
  return std::visit(
      [&](const auto& held) {
        return MatrixSize{processes.sum(held.rows), held.cols, processes.sum(held.offsets.back())};
      },
      mine);
}

bool has_complex_entries(const io::AnyMatrix& matrix) {
  return std::holds_alternative<CsrMatrix<std::complex<double>>>(matrix);
}

void read_extra(const Source& source, Extra extra, Operands& operands, Processes& processes) {
  const char* const flag = extra_specs[extra].flag;
  const MatrixSize& a = operands.shape.a;
  if (extra == AInverse && a.rows != a.cols) {
    throw InvalidInput(
        fmt::format("--{} needs a square A, but A is {} x {}", flag, a.rows, a.cols));
  }
  const Index order = extra == LeftWeight ? a.rows : a.cols;
  operands.extras[extra] = read(source, flag, order, operands.labels.extras[extra], processes);
  const MatrixSize size = size_of(operands.extras[extra], processes);
  if (size.rows != order || size.cols != order) {
    throw InvalidInput(fmt::format("--{0} {1} is {2} x {3}, but must be {4} x {4}: A has {4} {5}",
                                   flag, source.name, size.rows, size.cols, order,
                                   extra == LeftWeight ? "rows" : "columns"));
  }
  operands.shape.extras[extra] = size;
}

/// Entries far below the largest may underflow: they are below its rounding error anyway.
template <class Value>
void check_single_range(const std::vector<Value>& values, const char* name, Processes& processes) {
  using Limits = std::numeric_limits<float>;
  double largest = 0;
  for (const auto& value : values) largest = std::max(largest, std::abs(value));
  largest = processes.maximum(largest);
  if (largest > Limits::max() || (largest > 0 && largest < Limits::min() / Limits::epsilon())) {
    throw InvalidInput(fmt::format(
        "the largest entry of {}, {:.3g}, is outside the range of single precision: scale {} or "
        "use --precision double",
        name, largest, name));
  }
}

template <class To, class From>
CsrMatrix<To> take_as(CsrMatrix<From> matrix, [[maybe_unused]] const char* name,
                      [[maybe_unused]] Processes& processes) {
  if constexpr (std::is_same_v<To, From>) {
    return matrix;
  } else if constexpr (is_complex<From> && !is_complex<To>) {
    throw Error(fmt::format("{} is complex", name));
  } else {
    if constexpr (std::is_same_v<Real<To>, float>) {
      check_single_range(matrix.values, name, processes);
    }
    return {matrix.rows, matrix.cols, std::move(matrix.offsets), std::move(matrix.columns),
            std::vector<To>(matrix.values.begin(), matrix.values.end())};
  }
}

}  // namespace

std::string start_path(const Arguments& arguments) {
  return arguments.resume + "/W.mtx";
}

Operands read_operands(const Arguments& arguments, Processes& processes) {
  Operands operands;
  auto& shape = operands.shape;
  operands.a = read(arguments.a, "a", 0, operands.labels.a, processes);
  shape.a = size_of(operands.a, processes);
  shape.b = {shape.a.cols, shape.a.cols, shape.a.cols};
  if (arguments.b) {
    operands.b = read(*arguments.b, "b", shape.a.cols, operands.labels.b, processes);
    shape.b = size_of(operands.b, processes);
  }
  // Names tell more than sizes do, unless the sizes suggest a transpose.
  const bool crossed = shape.a.rows == shape.b.cols || shape.b.rows == shape.a.cols;
  if (shape.a.cols == shape.b.cols || !crossed) {
    processes.on_first([&] { check_column_names(operands.labels); });
  }
  if (shape.a.cols != shape.b.cols) {
    throw InvalidInput(
        fmt::format("A is {} x {} and B is {} x {}, but they need the same number of columns{}",
                    shape.a.rows, shape.a.cols, shape.b.rows, shape.b.cols,
                    shape.a.rows == shape.b.cols   ? " (see --transpose-a)"
                    : shape.b.rows == shape.a.cols ? " (see --transpose-b)"
                                                   : ""));
  }
  for (const Extra extra : all_extras) {
    if (arguments.has(extra)) read_extra(arguments.extras[extra], extra, operands, processes);
  }
  processes.on_first([&] {
    if (arguments.resume.empty()) return;
    const Index rows = io::read_array_shape(start_path(arguments)).rows;
    if (rows != shape.a.cols) {
      throw InvalidInput(fmt::format("cannot resume: {} has {} rows, but A has {} columns",
                                     start_path(arguments), rows, shape.a.cols));
    }
  });
  shape.is_complex =
      has_complex_entries(operands.a) || has_complex_entries(operands.b) ||
      std::any_of(operands.extras.begin(), operands.extras.end(), has_complex_entries);
  return operands;
}

template <class Scalar>
CsrMatrix<Scalar> take(io::AnyMatrix& matrix, const char* name, Processes& processes) {
  return std::visit([&](auto& held) { return take_as<Scalar>(std::move(held), name, processes); },
                    matrix);
}

#define GSVDS_INSTANTIATE_TAKE(Scalar) \
  template CsrMatrix<Scalar> take(io::AnyMatrix&, const char*, Processes&);
GSVDS_FOR_EACH_SCALAR(GSVDS_INSTANTIATE_TAKE)

}  // namespace gsvds::cli
