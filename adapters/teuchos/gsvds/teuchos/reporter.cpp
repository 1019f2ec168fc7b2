#include "gsvds/teuchos/reporter.hpp"

#include <Teuchos_FancyOStream.hpp>
#include <Teuchos_TimeMonitor.hpp>

#include <string>
#include <utility>

#include "gsvds/detail/support/text.hpp"

namespace gsvds::teuchos {
namespace {

using detail::text;

template <class T>
T get_or(const Teuchos::ParameterList& list, const char* name, const T& otherwise) {
  return list.isType<T>(name) ? list.get<T>(name) : otherwise;
}

}  // namespace

Reporter::Reporter(const Teuchos::ParameterList& list, bool prints, std::ostream& fallback)
    : verbosity_(prints ? get_or<int>(list, "Verbosity", Errors) : Errors) {
  stream_ = get_or<Teuchos::RCP<std::ostream>>(
      list, "Output Stream",
      get_or<Teuchos::RCP<Teuchos::FancyOStream>>(list, "Output Stream", {}));
  if (stream_.is_null()) stream_ = Teuchos::rcpFromRef(fallback);
  const auto name = get_or<std::string>(list, "Timer Label", "gsvds") + ": total solve time";
  timer_ = std::make_shared<Teuchos::TimeMonitor>(*Teuchos::TimeMonitor::getNewCounter(name));
}

Options Reporter::watching(Options options) const {
  // Installed on every rank, printing or not, so that all take the same path through the solver.
  options.monitor = [this, next = std::move(options.monitor)](const Progress& progress) {
    if ((verbosity_ & IterationDetails) != 0) {
      *stream_ << text("gsvds: iteration ", progress.iteration, ": ", progress.converged,
                       " converged, largest residual ", progress.residual)
               << std::endl;
    }
    return next ? next(progress) : Action::Continue;
  };
  return options;
}

void Reporter::finish(const Summary& summary) {
  timer_.reset();
  if ((verbosity_ & Warnings) != 0 && !summary.converged()) {
    *stream_ << "gsvds: warning: not converged: " << summary.reason << '\n';
  }
  if ((verbosity_ & FinalSummary) != 0) {
    const Counts& counts = summary.counts;
    *stream_ << text("gsvds: ", to_string(summary.status), " after ", summary.iterations,
                     " iterations; ", counts.a, " products with A, ", counts.b, " with B, ",
                     counts.gram_solves, " solves with B^H B, ", counts.reductions,
                     " reductions\n");
  }
  if ((verbosity_ & TimingDetails) != 0) {
    const Timings& time = summary.seconds;
    *stream_ << text("gsvds: ", time.total, " s: setup ", time.setup, ", filter ", time.filter,
                     ", preconditioner ", time.preconditioner, ", orthogonalization ",
                     time.orthogonalization, ", Rayleigh-Ritz ", time.rayleigh_ritz, ", residuals ",
                     time.residuals, '\n');
  }
  if (verbosity_ != Errors) stream_->flush();
}

}  // namespace gsvds::teuchos
