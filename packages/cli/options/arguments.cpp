#include "options/arguments.hpp"

#include <fmt/core.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <charconv>
#include <sstream>
#include <utility>
#include <vector>

#include "gsvds/detail/support/option_table.hpp"
#include "gsvds/error.hpp"
#include "gsvds/gallery.hpp"
#include "options/option_text.hpp"
#include "options/parameter_file.hpp"

namespace gsvds::cli {
namespace {

constexpr const char* description = R"(Usage: gsvds A [B] [options]

Computes a few generalized singular triplets (sigma, u, w) of the pair (A, B):
A w = sigma u and A^H u = sigma B^H B w. Without B, they are singular triplets
of A. An operand is a gallery matrix or a file: Matrix Market, a table such as
CSV, triplets, MAT, Harwell-Boeing, Rutherford-Boeing, PETSc binary, .npz or
.npy, also compressed.
)";

constexpr const char* closing = R"(
Exit status:
  0  converged
  1  any other failure
  2  bad input or usage
  3  not converged or interrupted; the partial result is written

Examples:
  gsvds A.mtx B.mtx --nsv 35 --output result

  gsvds A.mat gallery:b2 --which smallest --report run.html

  gsvds A.mtx --left-weight mass.mtx --right-weight stiffness.mtx

  gsvds cases.csv controls.csv --nsv 3 --output result --write-csv

  mpirun -n 4 gsvds A.mtx B.mtx --params solver.xml --json
)";

/// One entry of the help, wrapped to a terminal's width, which CLI11's formatter does not do.
std::string help_entry(const CLI::Option& option) {
  constexpr std::size_t indent = 26;
  constexpr std::size_t width = 80;
  std::string text;
  std::string line = "  " + option.get_name(false, true) + ' ' + option.get_type_name();
  for (const char* flag_value : {"{false}", "{true}"}) {
    const auto place = line.find(flag_value);
    if (place != std::string::npos) line.erase(place, std::string(flag_value).size());
  }
  if (const auto comma = line.find(','); comma != std::string::npos) line.insert(comma + 1, " ");
  const auto break_line = [&] { text += std::exchange(line, "") + '\n'; };
  line.erase(line.find_last_not_of(' ') + 1);
  if (line.size() + 2 > indent) break_line();
  std::istringstream words(option.get_description());
  for (std::string word; words >> word;) {
    if (line.size() + 1 + word.size() > width) break_line();
    line.resize(std::max(line.size() + 1, indent), ' ');
    line += word;
  }
  return text + line + '\n';
}

std::string help(const CLI::App& app) {
  std::string text = description;
  for (const char* group : {"Solver", "Input", "Output", "Running"}) {
    text += fmt::format("\n{}:\n", group);
    for (const auto* option : app.get_options()) {
      if (option->get_group() == group) text += help_entry(*option);
    }
  }
  return text + "\nGallery:\n" + gallery::help() + closing;
}

template <class Number>
std::optional<Number> parse_number(const std::string& word) {
  const char* const end = word.data() + word.size();
  Number number{};
  const auto [stop, error] = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, number);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

/// Leaves it to the option to refuse a value of the wrong type, since it can state its rule.
detail::OptionValue parse_value(const std::string& word) {
  if (const auto integer = parse_number<Index>(word)) return *integer;
  if (const auto real = parse_number<double>(word)) return *real;
  return word;
}

detail::OptionValue parse_ends(const std::pair<std::string, std::string>& words) {
  const auto low = parse_number<double>(words.first), high = parse_number<double>(words.second);
  if (low && high) return std::vector<double>{*low, *high};
  return words.first + ' ' + words.second;
}

/// The library cannot tell a default from a choice, but the flags can.
void refuse_conflicts(const CLI::App& app) {
  for (const auto& [one, other] : {std::pair{"--target", "--which"}, {"--interval", "--which"}}) {
    if (app.count(one) > 0 && app.count(other) > 0) {
      throw InvalidInput(
          fmt::format("{} and {} both say which values are wanted: give one of them", one, other));
    }
  }
}

void refuse_conflicts(const Arguments& arguments) {
  if (arguments.b && arguments.has(RightWeight)) {
    throw InvalidInput("--right-weight takes the place of B: give one of them");
  }
  if (arguments.no_mtx && !arguments.write_npz && !arguments.write_csv) {
    throw InvalidInput("--no-mtx leaves nothing to write: add --write-npz or --write-csv");
  }
  if (arguments.write_v && arguments.has_weight_for_b()) {
    throw InvalidInput("--write-v writes V = B W, but a weight stands in place of B");
  }
}

using Overrides = std::vector<std::pair<const detail::OptionSpec*, detail::OptionValue>>;

void add_solver_flags(CLI::App& app, Overrides& overrides) {
  for (const auto& spec : detail::option_table()) {
    const auto& specimen = spec.specimen;
    const auto record = [&overrides, &spec](const detail::OptionValue& value) {
      overrides.emplace_back(&spec, value);
    };
    const auto text = fmt::format("{}{} Default: {}.", spec.help,
                                  spec.choices.empty() ? "" : " It is " + spec.valid + '.',
                                  to_text(spec.get(Options{})));
    if (std::holds_alternative<bool>(specimen)) {
      app.add_flag_function(
          fmt::format("--{0},!--no-{0}", spec.flag),
          [record](std::int64_t votes) { record(votes > 0); }, text);
    } else if (std::holds_alternative<std::vector<double>>(specimen)) {
      app.add_option_function<std::pair<std::string, std::string>>(
             "--" + spec.flag, [record](const auto& words) { record(parse_ends(words)); }, text)
          ->type_name("LO HI");
    } else {
      const bool is_name = std::holds_alternative<std::string>(specimen);
      app.add_option_function<std::string>(
             "--" + spec.flag, [record](const std::string& word) { record(parse_value(word)); },
             text)
          ->type_name(is_name                                   ? "NAME"
                      : std::holds_alternative<Index>(specimen) ? "N"
                                                                : "X");
    }
  }
}

CLI::Option* add_text(CLI::App& app, const std::string& flag, const std::string& type,
                      std::string& target, const std::string& text) {
  // An unset shell variable must not pass for an option that was left out.
  const auto not_empty = [](const std::string& word) { return word.empty() ? "is empty" : ""; };
  return app.add_option(flag, target, text)->type_name(type)->check(not_empty);
}

void add_choice(CLI::App& app, const std::string& flag, const std::vector<std::string>& choices,
                std::string& target, const std::string& text) {
  app.add_option(flag, target, text)
      ->type_name("NAME")
      ->transform(CLI::IsMember(choices, CLI::ignore_case).description(""));
}

/// `names` are those of the enumerators after the first, which is the default.
template <class Enum>
CLI::Option* add_enum(CLI::App& app, const std::string& flag, const std::vector<std::string>& names,
                      Enum& target, const std::string& text) {
  const auto set = [names, &target](const std::string& name) {
    target = static_cast<Enum>(std::find(names.begin(), names.end(), name) - names.begin() + 1);
  };
  return app.add_option_function<std::string>(flag, set, text)
      ->type_name("NAME")
      ->transform(CLI::IsMember(names, CLI::ignore_case).description(""));
}

void add_input_flags(CLI::App& app, Arguments& arguments, Source& b) {
  add_text(app, "A", "", arguments.a.name, "")->group("");
  auto* b_given = add_text(app, "B", "", b.name, "")->group("");
  app.add_flag("--transpose-a", arguments.a.transpose, "Transpose A, without conjugating it.");
  app.add_flag("--transpose-b", b.transpose, "The same for B.")->needs(b_given);
  add_text(app, "--variable-a", "NAME", arguments.a.read.variable,
           "The MAT-file variable, archive member or PETSc matrix (1, 2, ...) to read as A.");
  add_text(app, "--variable-b", "NAME", b.read.variable, "The same for B.")->needs(b_given);
  const std::vector<std::string> formats = {"table", "triplets"};
  add_enum(app, "--format-a", formats, arguments.a.read.format,
           "table or triplets (i j value), for an A whose text could be either.");
  add_enum(app, "--format-b", formats, b.read.format, "The same for B.")->needs(b_given);
  const std::vector<std::string> labels = {"none", "columns", "rows", "both"};
  add_enum(app, "--labels-a", labels, arguments.a.read.labels,
           "What has names in the table A: none, columns (in its first line), rows (in its first "
           "column) or both. Default: found from the content.");
  add_enum(app, "--labels-b", labels, b.read.labels, "The same for B.")->needs(b_given);
  const std::vector<std::string> precisions = {"single", "double"};
  add_enum(app, "--precision-a", precisions, arguments.a.read.precision,
           "single or double: that of the PETSc file A, which does not state it.");
  add_enum(app, "--precision-b", precisions, b.read.precision, "The same for B.")->needs(b_given);
  for (const Extra extra : all_extras) {
    const std::string flag = extra_specs[extra].flag;
    Source& source = arguments.extras[extra];
    auto* given = add_text(app, "--" + flag, "FILE", source.name, extra_specs[extra].help);
    for (auto* option :
         {add_text(app, "--variable-" + flag, "NAME", source.read.variable, ""),
          add_enum(app, "--format-" + flag, formats, source.read.format, ""),
          add_enum(app, "--labels-" + flag, labels, source.read.labels, ""),
          add_enum(app, "--precision-" + flag, precisions, source.read.precision, "")}) {
      option->needs(given)->group("");
    }
  }
  add_text(app, "--resume", "DIR", arguments.resume,
           "Start from the W.mtx that --output wrote to this folder.");
}

void add_output_flags(CLI::App& app, Arguments& arguments) {
  auto* output = add_text(app, "--output", "DIR", arguments.output,
                          "Write sigma.mtx, U.mtx and W.mtx to this folder.");
  app.add_flag("--write-x", arguments.write_x, "Also write X.mtx, alpha.mtx and beta.mtx.")
      ->needs(output);
  app.add_flag("--write-v", arguments.write_v, "Also write V.mtx.")->needs(output);
  app.add_flag("--write-y", arguments.write_y, "Also write Y.mtx, which is (A^H A + B^H B) X.")
      ->needs(output);
  app.add_flag("--write-csv", arguments.write_csv,
               "Also write sigma.csv, U.csv, W.csv and so on, with the labels of the tables.")
      ->needs(output);
  app.add_flag("--write-npz", arguments.write_npz,
               "Also write all arrays and labels to result.npz, for NumPy.")
      ->needs(output);
  app.add_flag("--no-mtx", arguments.no_mtx,
               "Write only the files of --write-npz or --write-csv, if the run converges.")
      ->needs(output);
  app.add_flag("--json", arguments.json, "Print one JSON object instead of the table.");
  add_text(app, "--report", "FILE", arguments.report,
           "Write a self-contained HTML page about the run.");
  app.add_flag_function(
      "--progress,!--no-progress",
      [&arguments](std::int64_t votes) { arguments.progress = votes > 0; },
      "Show the iterations on standard error. Default: if that is a terminal.");
}

}  // namespace

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  Source b;
  Overrides overrides;
  std::string params;

  CLI::App app;
  app.set_help_flag();
  app.option_defaults()->take_last()->group("Solver");
  add_solver_flags(app, overrides);
  add_text(app, "--params", "FILE", params,
           "Read these options from a Teuchos XML parameter list. Flags override it.");
  const auto* print_params =
      app.add_flag("--print-params", "Print the options in force as such a list, and exit.");
  app.option_defaults()->group("Input");
  add_input_flags(app, arguments, b);
  app.option_defaults()->group("Output");
  add_output_flags(app, arguments);
  app.option_defaults()->group("Running");
  add_choice(app, "--backend", {"kokkos", "tpetra"}, arguments.backend,
             "kokkos or tpetra. Default: tpetra under mpirun, otherwise kokkos.");
  add_choice(app, "--precision", {"single", "double"}, arguments.precision,
             "single or double. Default: double.");
  app.set_help_flag("-h,--help", "Print this help, and exit.");
  app.set_version_flag("--version", "gsvds " GSVDS_VERSION, "Print the version, and exit.");

  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    arguments.answer = help(app);
    return arguments;
  } catch (const CLI::CallForVersion& version) {
    arguments.answer = fmt::format("{}\n", version.what());
    return arguments;
  } catch (const CLI::ParseError& error) {
    throw InvalidInput(fmt::format("{} (see gsvds --help)", error.what()));
  }

  refuse_conflicts(app);
  if (!b.name.empty()) arguments.b = b;
  refuse_conflicts(arguments);
  if (!params.empty()) read_parameter_file(params, arguments);
  for (const auto& [spec, value] : overrides)
    spec->set(arguments.options, value, "--" + spec->flag);
  detail::validate(arguments.options);
  if (print_params->count() > 0) {
    arguments.answer = parameter_file_text(arguments);
  } else if (arguments.a.name.empty()) {
    throw InvalidInput("no matrix given: run gsvds A [B] --nsv N, or see gsvds --help");
  }
  return arguments;
}

}  // namespace gsvds::cli
