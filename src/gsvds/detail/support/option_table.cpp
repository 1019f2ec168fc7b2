#include "gsvds/detail/support/option_table.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <utility>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

struct Names {
  const char* parameter;
  const char* flag;
  const char* field;
  const char* help;
};

template <class Value, class Rule>
OptionSpec plain(Names names, Value Options::*member, std::string valid, Rule holds) {
  const auto get = [member](const Options& options) -> OptionValue { return options.*member; };
  const auto try_set = [member, holds](Options& options, OptionValue value) {
    if (std::is_same_v<Value, double> && std::holds_alternative<Index>(value)) {
      value = static_cast<double>(std::get<Index>(value));
    }
    const auto* given = std::get_if<Value>(&value);
    if (given == nullptr || !holds(*given)) return false;
    options.*member = *given;
    return true;
  };
  return {names.parameter, names.flag, names.field, names.help, std::move(valid), {}, get, try_set};
}

OptionSpec integer(Names names, Index Options::*member, Index least) {
  return plain(names, member, text("an integer of at least ", least),
               [least](Index value) { return value >= least; });
}

/// `choices` are in the order of the enumeration.
template <class Enum>
OptionSpec choice(Names names, Enum Options::*member, const std::vector<std::string>& choices,
                  const std::map<std::string, std::string>& aliases = {}) {
  std::string valid;
  for (const auto& name : choices) valid += (valid.empty() ? "one of " : ", ") + name;
  const auto get = [=](const Options& options) -> OptionValue {
    const auto place = static_cast<std::size_t>(options.*member);
    return place < choices.size() ? choices[place] : text(place);
  };
  const auto try_set = [=](Options& options, const OptionValue& value) {
    if (!std::holds_alternative<std::string>(value)) return false;
    std::string name = std::get<std::string>(value);
    for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    if (aliases.count(name) != 0) name = aliases.at(name);
    const auto found = std::find(choices.begin(), choices.end(), name);
    if (found == choices.end()) return false;
    options.*member = static_cast<Enum>(found - choices.begin());
    return true;
  };
  return {names.parameter, names.flag, names.field, names.help, valid, choices, get, try_set};
}

std::vector<OptionSpec> make_table() {
  return {
      integer({"Number of Triplets", "nsv", "nsv", "How many triplets to compute."}, &Options::nsv,
              1),
      choice({"Which", "which", "which",
              "The largest finite values, descending, or the smallest positive ones, ascending."},
             &Options::which, {"largest", "smallest"},
             {{"lm", "largest"}, {"lr", "largest"}, {"sm", "smallest"}, {"sr", "smallest"}}),
      integer({"Block Size", "block-size", "block_size",
               "How many vectors to iterate on, no fewer than the triplets; 0 chooses."},
              &Options::block_size, 0),
      plain({"Convergence Tolerance", "tol", "tolerance",
             "Bound on the scaled residuals. 0 chooses 1e-14 sqrt(m) in double precision and 1e-5 "
             "in single."},
            &Options::tolerance, "a number from 0 to below 1",
            [](double value) { return value >= 0 && value < 1; }),
      integer({"Maximum Iterations", "max-iterations", "max_iterations",
               "Stop with the partial result after this many iterations."},
              &Options::max_iterations, 0),
      integer({"Seed", "seed", "seed", "Selects the random start."}, &Options::seed, 0),
      choice({"Method", "method", "method",
              "Structure-preserving LOBPCG with a small SVD or a small eigenproblem, or a "
              "baseline: plain LOBPCG on the augmented or the Gram pencil."},
             &Options::method, {"lobpcg", "lobpcg-eig", "augmented", "gram"}),
      choice({"Preconditioner", "preconditioner", "preconditioner",
              "auto solves with B^H B, and starts from block Lanczos; direct (Amesos2) and minres "
              "(Belos) solve with the shifted augmented pencil."},
             &Options::preconditioner, {"auto", "none", "direct", "minres"}),
      plain({"Use Locking", "locking", "locking",
             "Give converged triplets no new directions. Off, with the preconditioner none, runs "
             "the published iteration and its stopping test."},
            &Options::locking, "true or false", [](bool /*value*/) { return true; }),
      choice({"Gram Solver", "gram-solver", "gram_solver",
              "How to solve with B^H B. auto factors it where the factor fits; iterative needs "
              "only products, and keeps distributed matrices distributed."},
             &Options::gram_solver, {"auto", "cholmod", "amesos2", "iterative"}),
      plain({"Direct Solver", "direct-solver", "direct_solver", "The Amesos2 solver to use."},
            &Options::direct_solver, "the name of an Amesos2 solver",
            [](const std::string& name) { return !name.empty(); }),
      plain({"MINRES Tolerance", "minres-tol", "minres_tolerance",
             "Relative residual at which an inner MINRES solve stops."},
            &Options::minres_tolerance, "a number between 0 and 1",
            [](double value) { return value > 0 && value < 1; }),
      integer({"MINRES Iterations", "minres-iterations", "minres_iterations",
               "The most iterations of an inner MINRES solve."},
              &Options::minres_iterations, 1),
      plain({"Failure Timeout", "failure-timeout", "failure_timeout",
             "Seconds that a rank with an error waits for the others, before it prints the error "
             "and aborts the program."},
            &Options::failure_timeout, "a positive number",
            [](double value) { return value > 0 && std::isfinite(value); }),
  };
}

std::string describe(const OptionValue& value) {
  if (const auto* word = std::get_if<std::string>(&value)) return text('"', *word, '"');
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? "true" : "false";
  if (const auto* number = std::get_if<double>(&value)) return text("the real number ", *number);
  return text(std::get<Index>(value));
}

}  // namespace

void OptionSpec::set(Options& options, const OptionValue& value, const std::string& name) const {
  if (!try_set(options, value)) {
    throw InvalidInput(text(name, " must be ", valid, ", not ", describe(value)));
  }
}

const std::vector<OptionSpec>& option_table() {
  static const auto table = make_table();
  return table;
}

void validate(const Options& options) {
  Options copy;
  for (const auto& spec : option_table()) spec.set(copy, spec.get(options), spec.field);
  if (options.block_size != 0 && options.block_size < options.nsv) {
    throw InvalidInput(text("the block size ", options.block_size, " is below the ", options.nsv,
                            " triplets wanted (nsv)"));
  }
}

}  // namespace gsvds::detail
