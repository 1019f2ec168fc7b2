#include "gsvds/detail/support/option_table.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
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

OptionSpec spec(Names names, std::string valid, std::vector<std::string> choices,
                const decltype(OptionSpec::get)& get, decltype(OptionSpec::try_set) try_set) {
  return {names.parameter,    names.flag, names.field,        names.help,    std::move(valid),
          std::move(choices), get,        std::move(try_set), get(Options{})};
}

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
  return spec(names, std::move(valid), {}, get, try_set);
}

std::string lower_case(std::string word) {
  for (char& c : word) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return word;
}

std::optional<double> number_in(const OptionValue& value) {
  if (const auto* integer = std::get_if<Index>(&value)) return static_cast<double>(*integer);
  const auto* real = std::get_if<double>(&value);
  return real != nullptr ? std::optional(*real) : std::nullopt;
}

OptionSpec target(Names names) {
  const auto get = [](const Options& options) {
    return options.target ? OptionValue(*options.target) : std::monostate();
  };
  const auto try_set = [](Options& options, const OptionValue& value) {
    const auto number = number_in(value);
    const bool holds = number ? *number >= 0 && std::isfinite(*number) : is_unset(value);
    if (holds) options.target = number;
    return holds;
  };
  auto row = spec(names, "a finite number of at least 0", {}, get, try_set);
  row.specimen = std::numeric_limits<double>::quiet_NaN();
  return row;
}

OptionSpec interval(Names names) {
  using Ends = std::vector<double>;
  const auto get = [](const Options& options) {
    const auto& given = options.interval;
    return given ? OptionValue(Ends{given->low, given->high}) : std::monostate();
  };
  const auto try_set = [](Options& options, const OptionValue& value) {
    if (is_unset(value)) options.interval.reset();
    const auto* ends = std::get_if<Ends>(&value);
    if (ends == nullptr || ends->size() != 2) return is_unset(value);
    const Interval given{ends->front(), ends->back()};
    const bool holds = given.low >= 0 && std::isfinite(given.low) && given.low <= given.high;
    if (holds) options.interval = given;
    return holds;
  };
  auto row =
      spec(names, "two numbers with 0 <= low <= high, of which high may be inf", {}, get, try_set);
  row.specimen = Ends{};
  return row;
}

OptionSpec integer(Names names, Index Options::*member, Index least) {
  return plain(names, member, text("an integer of at least ", least),
               [least](Index value) { return value >= least; });
}

OptionSpec count(Names names) {
  const auto number = integer(names, &Options::nsv, 1);
  const auto get = [](const Options& options) {
    return options.nsv == all_values ? OptionValue(std::string("all")) : options.nsv;
  };
  const auto try_set = [number](Options& options, const OptionValue& value) {
    const auto* word = std::get_if<std::string>(&value);
    return number.try_set(options,
                          word != nullptr && lower_case(*word) == "all" ? all_values : value);
  };
  return spec(names, number.valid + ", or all", {}, get, try_set);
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
    std::string name = lower_case(std::get<std::string>(value));
    if (aliases.count(name) != 0) name = aliases.at(name);
    const auto found = std::find(choices.begin(), choices.end(), name);
    if (found == choices.end()) return false;
    options.*member = static_cast<Enum>(found - choices.begin());
    return true;
  };
  return spec(names, valid, choices, get, try_set);
}

std::vector<OptionSpec> make_table() {
  return {
      count({"Number of Triplets", "nsv", "nsv", "How many triplets to compute, or all."}),
      choice({"Which", "which", "which",
              "The largest finite values, descending, or the smallest positive ones, ascending."},
             &Options::which, {"largest", "smallest"},
             {{"lm", "largest"}, {"lr", "largest"}, {"sm", "smallest"}, {"sr", "smallest"}}),
      target({"Target", "target", "target",
              "Asks for the finite values nearest to this one, nearest first."}),
      interval({"Interval", "interval", "interval",
                "Asks for every finite value from low to high, descending, however many."}),
      plain({"Energy", "energy", "energy",
             "Asks for the fewest largest values whose squares make up this share of the sum over "
             "all. 0 leaves the count to nsv."},
            &Options::energy, "a number from 0 to 1",
            [](double value) { return value >= 0 && value <= 1; }),
      plain({"Include Infinite", "include-infinite", "include_infinite",
             "Count the infinite values among the largest, and give them first. With all "
             "triplets, that is the whole decomposition."},
            &Options::include_infinite, "true or false", [](bool /*value*/) { return true; }),
      plain({"Rank Tolerance", "rank-tolerance", "rank_tolerance",
             "A direction counts as null if B, or A for the smallest values, takes it to no more "
             "than this share of its norm. 0 stands for rounding errors."},
            &Options::rank_tolerance, "a number from 0 to below 1",
            [](double value) { return value >= 0 && value < 1; }),
      plain({"Center", "center", "center",
             "Subtract from A and B the means of their columns. A sparse matrix stays sparse."},
            &Options::center, "true or false", [](bool /*value*/) { return true; }),
      plain({"Ridge", "ridge", "ridge",
             "Take B above this multiple of the identity, which adds its square to the diagonal of "
             "B^H B."},
            &Options::ridge, "a finite number of at least 0",
            [](double value) { return value >= 0 && std::isfinite(value); }),
      plain({"Certify", "certify", "certify",
             "Prove by an inertia count that no wanted value was missed, and go on if one was."},
            &Options::certify, "true or false", [](bool /*value*/) { return true; }),
      plain(
          {"Hermitian", "hermitian", "hermitian",
           "A is its own adjoint, which is then never called. The smallest values of a definite A "
           "are found faster."},
          &Options::hermitian, "true or false", [](bool /*value*/) { return true; }),
      integer({"Block Size", "block-size", "block_size",
               "How many vectors to iterate on, no fewer than the triplets; 0 chooses."},
              &Options::block_size, 0),
      plain({"Convergence Tolerance", "tol", "tolerance",
             "Bound on the scaled residuals. 0 chooses 1e-14 sqrt(m) in double precision and 1e-5 "
             "in single, or what the accuracy of an inexact operator allows."},
            &Options::tolerance, "a number from 0 to below 1",
            [](double value) { return value >= 0 && value < 1; }),
      integer({"Maximum Iterations", "max-iterations", "max_iterations",
               "Stop with the partial result after this many iterations."},
              &Options::max_iterations, 0),
      integer({"Maximum Products", "max-products", "max_products",
               "The most columns to give A and its adjoint together; 0 for no limit."},
              &Options::max_products, 0),
      integer({"Operator Width", "operator-width", "operator_width",
               "How many columns an applied A takes for about the price of one."},
              &Options::operator_width, 1),
      integer({"Seed", "seed", "seed", "Selects the random start."}, &Options::seed, 0),
      choice({"Method", "method", "method",
              "Structure-preserving LOBPCG with a small SVD or a small eigenproblem, or a "
              "baseline: plain LOBPCG on the augmented or the Gram pencil. dense asks for the "
              "dense decomposition, which the first two take by themselves where it is faster."},
             &Options::method, {"lobpcg", "lobpcg-eig", "augmented", "gram", "dense"}),
      choice({"Preconditioner", "preconditioner", "preconditioner",
              "auto solves with B^H B, and starts from block Lanczos; direct (Amesos2) and minres "
              "(Belos) solve with the shifted augmented pencil."},
             &Options::preconditioner, {"auto", "none", "direct", "minres"}),
      plain({"Use Locking", "locking", "locking",
             "Give converged triplets no new directions. Off, with the preconditioner none, runs "
             "the published iteration and its stopping test."},
            &Options::locking, "true or false", [](bool /*value*/) { return true; }),
      plain(
          {"Published Iteration", "published", "published",
           "Runs the iteration and the stopping test as published: no preconditioner, no locking, "
           "and no search for missed values."},
          &Options::published, "true or false", [](bool /*value*/) { return true; }),
      choice({"Gram Solver", "gram-solver", "gram_solver",
              "How to solve with B^H B. auto factors it where the factor fits; iterative needs "
              "only products, and keeps distributed matrices distributed; mumps keeps them so too, "
              "and spreads every factor over the ranks."},
             &Options::gram_solver, {"auto", "cholmod", "amesos2", "iterative", "mumps"}),
      choice({"Gram Preconditioner", "gram-preconditioner", "gram_preconditioner",
              "Preconditions the iterative solves with B^H B. ifpack2 and muelu are for Tpetra "
              "matrices."},
             &Options::gram_preconditioner, {"auto", "none", "jacobi", "ifpack2", "muelu"}),
      choice({"Direct Form", "direct-form", "direct_form",
              "What direct factors: the augmented pencil itself, or the smaller matrix "
              "A^H A - shift^2 B^H B, which squares A."},
             &Options::direct_form, {"auto", "gram", "augmented"}),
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
      choice({"MINRES Preconditioner", "minres-preconditioner", "minres_preconditioner",
              "Preconditions MINRES. block-diagonal solves with B^H B in the second block."},
             &Options::minres_preconditioner, {"auto", "none", "block-diagonal"}),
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
  if (const auto* integer = std::get_if<Index>(&value)) return text(*integer);
  std::string listed;
  if (const auto* numbers = std::get_if<std::vector<double>>(&value)) {
    for (const double number : *numbers) listed += text(listed.empty() ? "" : " and ", number);
  }
  return listed.empty() ? "nothing" : listed;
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
  if (options.target && options.interval) {
    throw InvalidInput("a target and an interval exclude each other: give one of them");
  }
  if ((options.target || options.interval) && options.which != Which::Largest) {
    throw InvalidInput(text("which is smallest, but ", options.target ? "a target" : "an interval",
                            " already says which values are wanted: leave out one of them"));
  }
  if (options.energy > 0 &&
      (options.target || options.interval || options.which != Which::Largest)) {
    throw InvalidInput(
        "energy asks for the largest values, and excludes a target, an interval and smallest");
  }
  const bool is_bounded = options.interval && std::isfinite(options.interval->high);
  if (options.include_infinite &&
      (options.target || is_bounded || options.which != Which::Largest || options.energy > 0)) {
    throw InvalidInput(
        "the infinite values are the largest, so they cannot be included with smallest, a target, "
        "an energy, or an interval that ends below infinity");
  }
  if (options.block_size != 0 && !options.interval && options.energy == 0 &&
      options.nsv != all_values && options.block_size < options.nsv) {
    throw InvalidInput(text("the block size ", options.block_size, " is below the ", options.nsv,
                            " triplets wanted (nsv)"));
  }
}

}  // namespace gsvds::detail
