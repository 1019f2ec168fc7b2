#include "run.hpp"

#include <filesystem>
#include <fstream>
#include <utility>

#include "backends/backend.hpp"
#include "gsvds/host/threads.hpp"
#include "options/parameter_file.hpp"
#include "process/console.hpp"
#include "process/interrupt.hpp"

namespace gsvds::cli {
namespace {

/// Not from getrusage, whose figure starts at that of the parent process. 0 where there is no
/// /proc.
double peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) continue;
  double kibibytes = 0;
  status >> kibibytes;
  return 1024 * kibibytes;
}

Solution solve(Job& job, const std::string& backend) {
  const bool prints = job.processes.is_first();
  ProgressDisplay display(prints ? job.arguments.progress : false, job.options.nsv);
  job.options.monitor = [&display](const Progress& progress) {
    display.show(progress);
    return interrupted() ? Action::Stop : Action::Continue;
  };
  job.options.interrupted = interrupted;
  const auto finish = honour_verbosity(job.arguments, prints, job.options);
  catch_interrupts();
  Solution solution = backend == "tpetra" ? solve_on_tpetra(job) : solve_on_kokkos(job);
  finish(solution.values.summary);
  return solution;
}

bool holds_result(const std::string& folder) {
  std::error_code ignored;
  return std::filesystem::exists(folder + "/sigma.mtx", ignored) ||
         io::detail::is_result_file(folder + "/result.npz") ||
         io::detail::is_result_file(folder + "/sigma.csv");
}

void publish(const Report& report, bool vectors_written) {
  const Arguments& arguments = report.arguments;
  print(arguments.json ? to_json(report) : to_table(report));
  if (!report.summary.converged()) {
    tell("not converged: " + report.summary.reason +
         (vectors_written ? "\nThe partial result is written. To go on from it, add --resume " +
                                arguments.output
                          : ""));
  }
  if (!arguments.report.empty()) io::write_text(arguments.report, to_html(report));
}

ExitStatus read_solve_and_write(Report& report, Processes& processes) {
  const Arguments& arguments = report.arguments;
  Stopwatch reading;
  Operands operands = read_operands(arguments, processes);
  report.shape = operands.shape;
  report.labels = std::exchange(operands.labels, {});
  report.read_seconds = reading.lap();
  ResultFiles files(report, processes);
  Job job{arguments, arguments.options, std::move(operands), processes};

  Stopwatch stopwatch;
  const Solution solution = solve(job, report.backend);
  report.solve_seconds = stopwatch.lap() - job.start_seconds;
  report.read_seconds += job.start_seconds;
  static_cast<Values&>(report) = solution.values;
  report.ranks = processes.size();
  report.threads = detail::host::thread_count();
  report.peak_bytes = processes.maximum(peak_resident_bytes());

  // A run that was stopped before it had any triplet must not replace an earlier result.
  const bool has_nothing =
      report.summary.status == Status::Stopped && report.summary.residuals.empty();
  const bool spares_earlier = processes.maximum(has_nothing && holds_result(arguments.output)) > 0;
  const bool writes = !arguments.output.empty() && !spares_earlier;
  if (writes) {
    try {
      solution.stage_vectors(files);
      files.commit(report);
    } catch (const Error&) {
      if (processes.is_first()) publish(report, false);  // at least the values are not lost
      throw;
    }
    report.write_seconds = stopwatch.lap();
  } else if (arguments.output.empty() && files.report_shows_vectors()) {
    solution.stage_vectors(files);
  }
  processes.on_first([&] { publish(report, writes); });
  return report.summary.converged() ? Success : NotConverged;
}

}  // namespace

ExitStatus run(const Arguments& arguments, Processes& processes) {
  Report report;
  report.arguments = arguments;
  report.backend = arguments.backend;
  if (report.backend.empty()) report.backend = processes.uses_mpi() ? "tpetra" : "kokkos";
  if (report.backend == "tpetra" || processes.size() == 1) {
    return read_solve_and_write(report, processes);
  }

  ExitStatus status = Failure;
  processes.on_first([&] {
    tell("solving with Kokkos on the first rank alone");
    Processes alone;
    status = read_solve_and_write(report, alone);
  });
  return processes.share(status);
}

}  // namespace gsvds::cli
