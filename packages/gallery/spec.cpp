#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "allocate.hpp"
#include "gsvds/gallery.hpp"

namespace gsvds::gallery {
namespace {

constexpr std::string_view prefix = "gallery:";

/// The comma-separated numbers of an operand, taken in order. An empty one asks for its default.
class Arguments {
 public:
  Arguments(std::string_view text, Index columns) : rest_(text), columns_(columns) {}

  bool empty() const { return rest_.empty(); }

  template <class Number = Index>
  Number next(const std::string& name, std::optional<Number> fallback = std::nullopt) {
    const std::string_view text = rest_.substr(0, rest_.find(','));
    rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
    if (text.empty()) {
      if (!fallback) throw InvalidInput(name + " is missing");
      return *fallback;
    }
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) {
      throw InvalidInput(name + " must be a " + (std::is_integral_v<Number> ? "whole " : "") +
                         "number in range, but is '" + std::string(text) + "'");
    }
    return value;
  }

  Index columns() { return next("N", columns_ > 0 ? std::optional(columns_) : std::nullopt); }

  Index side() {
    if (columns_ <= 0 || !empty()) return next("SIDE");
    const Index side = std::llround(std::sqrt(static_cast<double>(columns_)));
    if (side * side == columns_) return side;
    throw InvalidInput("a square grid cannot have " + std::to_string(columns_) + " columns");
  }

 private:
  std::string_view rest_;
  Index columns_;
};

Matrix make_difference(Arguments& arguments) {
  const Index n = arguments.columns();
  return difference(n, arguments.next<Index>("ORDER", 1));
}

Matrix make_random(Arguments& arguments) {
  const Index m = arguments.next("M");
  const Index n = arguments.columns();
  const auto per_row = arguments.next<Index>("PER_ROW", std::min<Index>(n, 5));
  return random_sparse(m, n, per_row, arguments.next<std::uint64_t>("SEED", 1));
}

Matrix make_prescribed(Arguments& arguments) {
  const Index m = arguments.next("M");
  const Index n = arguments.columns();
  std::vector<double> values;
  do {
    values.push_back(arguments.next<double>("VALUE"));
  } while (!arguments.empty());
  return prescribed(values, m, b1(n), 1);
}

struct Kind {
  std::string_view name, parameters, description;
  Matrix (*make)(Arguments&);

  std::string usage() const {
    return std::string(prefix).append(name).append(":").append(parameters);
  }
};

constexpr Kind kinds[] = {
    {"identity", "N", "the identity", [](Arguments& a) { return identity(a.columns()); }},
    {"b1", "N", "tridiagonal (1, 5, 1)", [](Arguments& a) { return b1(a.columns()); }},
    {"b2", "N", "(N+1) x N first difference, full rank",
     [](Arguments& a) { return b2(a.columns()); }},
    {"difference", "N[,ORDER]", "(N-ORDER) x N difference, default order 1", make_difference},
    {"gradient", "SIDE", "gradient on a square grid, free boundary",
     [](Arguments& a) { return gradient(a.side()); }},
    {"dirichlet-gradient", "SIDE", "the same with zero boundary, full rank",
     [](Arguments& a) { return dirichlet_gradient(a.side()); }},
    {"laplacian", "SIDE", "five-point Laplacian on a square grid",
     [](Arguments& a) { return laplacian(a.side()); }},
    {"random", "M,N[,PER_ROW[,SEED]]", "sparse Gaussian, default 5 a row, seed 1", make_random},
    {"prescribed", "M,N,VALUE,...", "dense, has these values with gallery:b1", make_prescribed},
    {"graded", "CASE", "the paper's case 1 or 2, for gallery:b1",
     [](Arguments& a) { return graded(a.next<int>("CASE")); }},
};

Kind find_kind(std::string name) {
  for (char& c : name) c = c == '_' ? '-' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
  std::string names;
  for (const Kind& kind : kinds) {
    if (kind.name == name) return kind;
    names.append(names.empty() ? "" : ", ").append(kind.name);
  }
  throw InvalidInput("the gallery has no matrix '" + name + "'; it has " + names);
}

}  // namespace

bool is_spec(std::string_view text) {
  return text.substr(0, prefix.size()) == prefix;
}

Matrix from_spec(const std::string& spec, Index columns) {
  if (!is_spec(spec)) throw InvalidInput("'" + spec + "' does not start with 'gallery:'");
  const std::size_t colon = std::min(spec.find(':', prefix.size()), spec.size());
  const Kind kind = find_kind(spec.substr(prefix.size(), colon - prefix.size()));
  try {
    Arguments arguments(std::string_view(spec).substr(std::min(colon + 1, spec.size())), columns);
    Matrix matrix = kind.make(arguments);
    if (!arguments.empty()) throw InvalidInput("too many numbers");
    return matrix;
  } catch (const InvalidInput& error) {
    throw InvalidInput(spec + ": " + error.what() + " (usage: " + kind.usage() + ")");
  }
}

std::string help() {
  std::string text;
  for (const Kind& kind : kinds) {
    std::string usage = "  " + kind.usage();
    usage.resize(39, ' ');
    text.append(usage).append(kind.description).append("\n");
  }
  return text + "As B, N or SIDE may be left out to match A: gallery:b1, gallery:difference:,2\n";
}

}  // namespace gsvds::gallery
