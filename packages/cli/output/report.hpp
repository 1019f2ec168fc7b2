#pragma once

#include <array>
#include <complex>
#include <string>
#include <vector>

#include "gsvds/summary.hpp"
#include "input/operands.hpp"
#include "options/arguments.hpp"

namespace gsvds::cli {

/// A result without its vectors.
struct Values {
  Summary summary;
  std::vector<double> sigma;
  std::vector<double> alpha;
  std::vector<double> beta;
};

/// All that is told of a run.
struct Report : Values {
  using Vector = std::vector<std::complex<double>>;

  Arguments arguments;
  PairShape shape;
  PairLabels labels;
  /// The first columns of U and W, if the HTML page shows them. Only the first process has them.
  std::vector<Vector> leading_u, leading_w;
  std::string backend;
  int ranks = 1;
  int threads = 1;  ///< of each rank
  double read_seconds = 0;
  double solve_seconds = 0;
  double write_seconds = 0;
  double peak_bytes = 0;  ///< resident, on the rank that needed most
};

/// A number with its JSON key and its label for people.
template <class Number>
struct Figure {
  const char* key;
  const char* label;
  Number value;
};

inline std::array<Figure<Index>, 7> figures(const Counts& counts) {
  return {{{"a", "Vectors multiplied by A or its adjoint", counts.a},
           {"b", "Vectors multiplied by B or its adjoint", counts.b},
           {"gram_solves", "Vectors solved for with BᴴB", counts.gram_solves},
           {"gram_preconditioner", "Vectors preconditioned within those solves",
            counts.gram_preconditioner},
           {"preconditioner", "Vectors preconditioned", counts.preconditioner},
           {"factorizations", "Factorizations", counts.factorizations},
           {"reductions", "Global reductions", counts.reductions}}};
}

inline std::array<Figure<double>, 6> figures(const Timings& seconds) {
  return {{{"setup", "Set-up", seconds.setup},
           {"filter", "Filter", seconds.filter},
           {"preconditioner", "Preconditioner", seconds.preconditioner},
           {"orthogonalization", "Orthogonalization", seconds.orthogonalization},
           {"rayleigh_ritz", "Rayleigh–Ritz", seconds.rayleigh_ritz},
           {"residuals", "Residuals", seconds.residuals}}};
}

/// "1 rank", "2 ranks".
std::string counted(Index count, const std::string& noun);

struct OperandLine {
  std::string text;                ///< the role, name and size
  std::vector<std::string> notes;  ///< on how it was read
};

std::vector<OperandLine> describe_operands(const Report& report);

/// The status, the iterations and the time, then what else a person must know of the values.
std::vector<std::string> describe_outcome(const Report& report);

/// A row of cells for each triplet, below a row of headings.
std::vector<std::vector<std::string>> value_rows(const Report& report);

/// The loadings and scores of the leading vectors, as sections of the HTML page.
std::string vector_sections(const Report& report);

std::string to_table(const Report& report);
std::string to_json(const Report& report);
std::string to_html(const Report& report);

}  // namespace gsvds::cli
