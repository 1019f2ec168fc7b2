#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <map>
#include <memory>
#include <string>
#include <utility>

#include "gsvds/detail/support/option_table.hpp"
#include "gsvds/detail/support/text.hpp"
#include "interpreter.hpp"
#include "operands.hpp"

namespace gsvds::python {
namespace {

using namespace pybind11::literals;

/// For some fields of Options: the name of the Python argument, and its value.
using Settings = std::map<std::string, std::pair<std::string, py::object>>;

/// Leaves it to the option to refuse a value of the wrong type, since it can state its rule.
detail::OptionValue to_option_value(const py::object& value, const detail::OptionSpec& spec,
                                    const std::string& name) {
  if (py::isinstance<py::bool_>(value)) return value.cast<bool>();
  if (py::isinstance<py::int_>(value)) {
    int overflow = 0;
    const Index number = PyLong_AsLongLongAndOverflow(value.ptr(), &overflow);
    if (overflow == 0) return number;
    throw InvalidInput(
        detail::text(name, " must be ", spec.valid, ", not an integer beyond 64 bits"));
  }
  if (py::isinstance<py::float_>(value)) return value.cast<double>();
  if (py::isinstance<py::tuple>(value) &&
      std::holds_alternative<std::vector<double>>(spec.specimen)) {
    return value.cast<std::vector<double>>();
  }
  return std::string(py::str(value));
}

py::dict to_dict(const Progress& step) {
  return py::dict("iteration"_a = step.iteration, "converged"_a = step.converged,
                  "block_size"_a = step.block_size, "residual"_a = step.residual,
                  "seconds"_a = step.seconds, "values"_a = step.values);
}

py::dict to_dict(const Summary& summary) {
  const Counts& counts = summary.counts;
  const Timings& seconds = summary.seconds;
  py::list history;
  for (const auto& step : summary.history) history.append(to_dict(step));
  return py::dict(
      "status"_a = to_string(summary.status), "reason"_a = summary.reason,
      "residuals"_a = summary.residuals, "error_bounds"_a = summary.error_bounds,
      "none_missed"_a = summary.none_missed, "infinite_values"_a = summary.infinite_values,
      "certified"_a = summary.certified, "common_null_dimension"_a = summary.common_null_dimension,
      "zero_values"_a = summary.zero_values, "iterations"_a = summary.iterations,
      "tolerance"_a = summary.tolerance, "operator_accuracy"_a = summary.operator_accuracy,
      "total_energy"_a = summary.total_energy, "total_is_estimate"_a = summary.total_is_estimate,
      "history"_a = history,
      "counts"_a = py::dict(
          "a"_a = counts.a, "b"_a = counts.b, "gram_solves"_a = counts.gram_solves,
          "preconditioner"_a = counts.preconditioner, "factorizations"_a = counts.factorizations,
          "gram_preconditioner"_a = counts.gram_preconditioner,
          "left_weight"_a = counts.left_weight),
      "seconds"_a = py::dict("setup"_a = seconds.setup, "filter"_a = seconds.filter,
                             "preconditioner"_a = seconds.preconditioner,
                             "orthogonalization"_a = seconds.orthogonalization,
                             "rayleigh_ritz"_a = seconds.rayleigh_ritz,
                             "residuals"_a = seconds.residuals, "total"_a = seconds.total));
}

Options to_options(const Settings& settings, py::handle callback) {
  Options options;
  for (const auto& spec : detail::option_table()) {
    const auto found = settings.find(spec.field);
    if (found == settings.end()) continue;
    const auto& [name, value] = found->second;
    spec.set(options, to_option_value(value, spec, name), name);
  }
  static constexpr auto raise_signals = [] {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  options.interrupted = [] {
    with_gil(raise_signals);
    return false;
  };
  options.monitor = [callback](const Progress& step) {
    bool stops = false;
    with_gil([&] {
      raise_signals();
      stops = py::bool_(call(callback, to_dict(step)));
    });
    return stops ? Action::Stop : Action::Continue;
  };
  return options;
}

template <class Scalar>
std::optional<HostBlock<Scalar>> to_block(const py::object& vectors) {
  if (vectors.is_none()) return std::nullopt;
  const Array<Scalar> array(vectors);
  const HostBlock<Scalar> block(array.shape(0), array.shape(1));
  copy(array, block);
  return block;
}

/// A gsvds::Solver with the operands that it borrows.
template <class Scalar>
class HeldSolver {
 public:
  using Block = HostBlock<Scalar>;

  /// The operands come with every call, by their keywords, since the caller may have changed them
  /// in place. The solver finds out for itself whether their entries are the same.
  py::dict solve(const py::dict& operands, const Settings& settings, const py::object& start,
                 const py::object& null_space, const py::object& gram_inverse,
                 const py::object& callback, bool is_kept) {
    const Options options = to_options(settings, callback);
    Extras<Block> extras;
    extras.start = to_block<Scalar>(start);
    extras.null_space = to_block<Scalar>(null_space);
    if (!gram_inverse.is_none()) extras.gram_inverse = to_block_map<Scalar>(gram_inverse);
    if (hold(operands, "A")) std::visit([&](const auto& op) { solver_.update_a(op); }, *held_["A"]);
    if (hold(operands, "B")) std::visit([&](const auto& op) { solver_.update_b(op); }, *held_["B"]);
    for (const auto& [name, field] : {std::pair{"left_weight", &extras.left_weight},
                                      {"right_weight", &extras.right_weight},
                                      {"right_weight_inverse", &extras.right_weight_inverse},
                                      {"a_inverse", &extras.a_inverse}}) {
      if (!operands.contains(name)) continue;
      hold(operands, name);
      *field = std::visit([](const auto& op) { return AnyOperator<Block>(op); }, *held_[name]);
    }

    Result<Block> result;
    // Not left to NumPy, whose BLAS may have threads that do not survive a fork.
    Block v;
    without_gil([&] {
      result = is_kept ? solver_.solve(options, extras) : std::move(solver_).solve(options, extras);
      if (const auto& b = held_["B"]) {
        v = std::visit([&](const auto& op) { return result.v(op); }, *b);
      }
    });
    // A kept solver may go on from these vectors.
    const auto array = is_kept ? to_array<Scalar> : hand_over<Scalar>;
    const bool v_is_w = !held_["B"] && !extras.right_weight && !extras.right_weight_inverse;
    return py::dict("sigma"_a = result.sigma, "U"_a = array(result.u), "W"_a = array(result.w),
                    "V"_a = v_is_w ? py::object(py::none()) : py::object(hand_over(v)),
                    **to_dict(result));
  }

  void forget_a() {
    solver_.update_a(CsrMatrix<Scalar>());
    held_["A"].reset();
  }
  void forget_b() {
    solver_.update_b(Identity{});
    held_["B"].reset();
  }

 private:
  /// An operand of the same kind takes the place of the last, where the solver already looks. One
  /// of another kind gets a new place, and then the answer is true.
  bool hold(const py::dict& operands, const char* name) {
    if (!operands.contains(name)) return false;
    auto given = to_operand<Scalar>(operands[name]);
    auto& held = held_[name];
    if (held && held->index() == given.index()) {
      *held = std::move(given);
      return false;
    }
    held = std::make_unique<Operand<Scalar>>(std::move(given));
    return true;
  }

  std::map<std::string, std::unique_ptr<Operand<Scalar>>> held_;
  Solver<Block> solver_{CsrMatrix<Scalar>()};
};

template <class Scalar>
void define_solver(py::module_& module, const char* name) {
  using Held = HeldSolver<Scalar>;
  py::class_<Held>(module, name, py::module_local())
      .def(py::init<>())
      .def("solve", &Held::solve)
      .def("forget_a", &Held::forget_a)
      .def("forget_b", &Held::forget_b);
}

}  // namespace
}  // namespace gsvds::python

PYBIND11_MODULE(_core, module) {
  using gsvds::python::define_solver;
  gsvds::python::wait_for_solves_at_exit();
  module.attr("version") = GSVDS_VERSION;
  define_solver<float>(module, "Solver_float32");
  define_solver<double>(module, "Solver_float64");
  define_solver<std::complex<float>>(module, "Solver_complex64");
  define_solver<std::complex<double>>(module, "Solver_complex128");
  pybind11::register_local_exception_translator([](std::exception_ptr error) {
    try {
      std::rethrow_exception(std::move(error));
    } catch (const gsvds::InvalidInput& invalid) {
      PyErr_SetString(PyExc_ValueError, invalid.what());
    }
  });
}
