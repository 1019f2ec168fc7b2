#pragma once

// What the command asks of a backend, and the parts that the two share.

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "gsvds/solve.hpp"
#include "input/operands.hpp"
#include "output/result_files.hpp"
#include "process/stopwatch.hpp"

namespace gsvds::cli {

struct Job {
  const Arguments& arguments;
  Options options;  ///< with the monitor
  Operands operands;
  Processes& processes;
  double start_seconds = 0;  ///< spent in read_start

  /// Calls `function` with a zero of the scalar to solve in.
  template <class Function>
  auto with_scalar(const Function& function) const {
    const bool single = arguments.precision == "single";
    if (!operands.shape.is_complex) return single ? function(float{}) : function(double{});
    return single ? function(std::complex<float>{}) : function(std::complex<double>{});
  }

  /// Some rows of the vectors of --resume, if that was given.
  template <class Scalar>
  std::optional<DenseMatrix<Scalar>> read_start(Index first_row, Index rows) {
    if (arguments.resume.empty()) return std::nullopt;
    Stopwatch stopwatch;
    auto start = io::read_array<Scalar>(start_path(arguments), first_row, rows);
    start_seconds = stopwatch.lap();
    return start;
  }
};

struct Solution {
  Values values;
  std::function<void(ResultFiles&)> stage_vectors;
};

/// Kokkos runs for as long as the pointer returned lives.
std::shared_ptr<void> start_kokkos();

/// Each consumes the matrices of the job.
Solution solve_on_kokkos(Job& job);
Solution solve_on_tpetra(Job& job);

/// `make(rows, extra)` turns this process's rows into an operator. With B's type, it costs no
/// further instantiation of the solver's bindings.
template <class MV, class Make>
Extras<MV> take_extras(Job& job, const Make& make) {
  using Scalar = typename MultiVectorTraits<MV>::Scalar;
  Extras<MV> extras;
  const PerExtra<AnyOperator<MV>*> fields = {&extras.left_weight, &extras.right_weight,
                                             &extras.right_weight_inverse, &extras.a_inverse};
  for (const Extra extra : all_extras) {
    if (!job.arguments.has(extra)) continue;
    *fields[extra] = make(
        take<Scalar>(job.operands.extras[extra], extra_specs[extra].name, job.processes), extra);
  }
  return extras;
}

/// `stage(files, name, block)` passes this process's rows of a block to ResultFiles::stage.
template <class OpA, class OpB, class Stage>
Solution solve_pair(const Job& job, const OpA& a, const OpB& b,
                    const Extras<MultiVectorOf<OpA>>& extras, Stage stage) {
  const auto result = gsvds::solve(a, b, job.options, extras);
  const auto widen = [](const auto& list) { return std::vector<double>(list.begin(), list.end()); };
  // Formed now, so that A need not be kept.
  const auto y = job.arguments.write_y ? std::optional(result.y(a, b, extras)) : std::nullopt;
  return {{result, widen(result.sigma), widen(result.alpha()), widen(result.beta())},
          [result, b, y, stage, &arguments = job.arguments](ResultFiles& files) {
            stage(files, "U", result.u);
            stage(files, "W", result.w);
            if (arguments.write_x) stage(files, "X", result.x());
            if (arguments.write_v) stage(files, "V", result.v(b));
            if (y) stage(files, "Y", *y);
          }};
}

}  // namespace gsvds::cli
