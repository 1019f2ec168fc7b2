#include "factorization.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <string_view>

#include "gsvds/detail/support/memory.hpp"
#include "gsvds/detail/support/text.hpp"
#include "gsvds/detail/support/work.hpp"
#include "gsvds/error.hpp"
#include "gsvds/host/threads.hpp"

namespace gsvds::detail::mumps {
namespace {

enum Job { End = -2, Begin = -1, Analyse = 1, Factor = 2, Solve = 3 };

/// The last two are for the buffers of messages.
bool wants_workspace(int code) {
  return code == -8 || code == -9 || code == -17 || code == -20;
}
bool is_singular(int code) {
  return code == -6 || code == -10;
}
bool is_out_of_memory(int code) {
  return code == -5 || code == -7 || code == -13 || code == -19 || code == -51;
}

/// The structure changes only with the first two numbers of a version.
bool has_our_version(const DMUMPS_STRUC_C& instance) {
  const std::size_t length = std::string_view(MUMPS_VERSION).rfind('.') + 1;
  return std::strncmp(instance.version_number, MUMPS_VERSION, length) == 0;
}

}  // namespace

template <class Scalar>
Factorization<Scalar>::Factorization(Library& library, int communicator,
                                     const CsrMatrix<Scalar>& upper,
                                     const std::vector<Index>& numbers, Index order)
    : library_(library) {
  // MUMPS takes a null array for a missing one, even where a process has no entries.
  const std::size_t room = parts * parts * upper.columns.size() + 1;
  rows_.reserve(room);
  columns_.reserve(room);
  values_.reserve(room);
  std::vector<Index> neighbours(upper.rows);
  for (Index i = 0; i < upper.rows; ++i) {
    for (Index k = upper.offsets[i]; k < upper.offsets[i + 1]; ++k) {
      const Index j = upper.columns[k];
      most_neighbours_ = std::max({most_neighbours_, ++neighbours[i], ++neighbours[j]});
      for (int part = 0; part < (i == j ? parts : parts * parts); ++part) {
        rows_.push_back(parts * numbers[i] + part % 2 + 1);
        columns_.push_back(parts * numbers[j] + (part % 2 + part / 2) % 2 + 1);
      }
    }
  }

  constexpr int symmetric = 2, at_each_factorization = 7;
  mumps_.comm_fortran = communicator;
  mumps_.par = 1;
  mumps_.sym = symmetric;
  const int code = library_.run(mumps_, Begin);
  if (!has_our_version(mumps_)) {
    throw Error(text("gsvds was built with the headers of MUMPS ", MUMPS_VERSION, ", but ",
                     library_.path(), " is of another version; build gsvds again"));
  }
  require(code);
  std::fill_n(mumps_.icntl, 4, 0);  // no output
  control(Scaling) = at_each_factorization;
  // From version 5.7 this is on, and every job must then have the same number of threads.
  control(TreeThreads) = 0;
  // An order that is out of range is left at zero.
  if (parts * order < std::numeric_limits<MUMPS_INT>::max()) mumps_.n = parts * order;
}

template <class Scalar>
Factorization<Scalar>::~Factorization() {
  if (can_end_) library_.run(mumps_, End);
}

/// Version 5.5 crashes if memory runs out in the analysis, so that must not be left to happen.
template <class Scalar>
bool Factorization<Scalar>::can_analyse(double entries) const {
  // For the graph and its compressed copy, and for the values that the matching reads.
  constexpr double bytes_an_entry = 50, bytes_an_unknown = 200;
  return bytes_an_entry * entries + bytes_an_unknown * mumps_.n < available_memory();
}

/// Of its orderings, these two repeat, and leave the program's state alone.
template <class Scalar>
void Factorization<Scalar>::choose_ordering(double most_neighbours) {
  constexpr int minimum_fill = 2, minimum_degree_beside_dense_rows = 6;
  const bool has_dense_rows = most_neighbours > 10 * std::sqrt(mumps_.n / parts);
  control(Ordering) = has_dense_rows ? minimum_degree_beside_dense_rows : minimum_fill;
}

template <class Scalar>
auto Factorization<Scalar>::factor(const std::vector<Precise>& values, double bytes) -> Ending {
  assign(values);
  int code = 0;
  if (!is_analysed_) {
    const auto outcome = mumps_.n > 0 ? analyse() : std::nullopt;
    if (!outcome) return Ending::TooLarge;
    code = *outcome;
    is_analysed_ = code >= 0;
  }
  // Pivots that have to wait fill in more than the analysis foresaw.
  for (bool is_first = true; is_first ? code >= 0 : wants_workspace(code); is_first = false) {
    if (!is_first) control(SparePercent) = 2 * control(SparePercent) + 50;
    const double needed = 1e6 * finding(EstimatedMegabytes) * (1 + control(SparePercent) / 100.0);
    if (needed > bytes) return Ending::TooLarge;
    host::with_threads_for(mumps_.rinfog[0], [&] { code = library_.run(mumps_, Factor); });
  }
  if (is_singular(code)) return Ending::Singular;
  if (is_out_of_memory(code)) return Ending::TooLarge;
  require(code);
  return Ending::Factored;
}

template <class Scalar>
double Factorization<Scalar>::work_of_factor() const {
  constexpr double an_unknown = 1500, an_entry = 100;
  return dense_operation * mumps_.rinfog[2] + an_unknown * mumps_.n + an_entry * rows_.size();
}

template <class Scalar>
double Factorization<Scalar>::work_of_solve() const {
  constexpr double an_unknown = 30, millions = -1e6;  // which a negative count stands for
  const double entries = finding(FactorEntries);
  return (entries < 0 ? millions * entries : entries) + an_unknown * mumps_.n;
}

template <class Scalar>
int Factorization<Scalar>::run_analysis() {
  return library_.run(mumps_, Analyse);
}

template <class Scalar>
void Factorization<Scalar>::run_solve() {
  host::with_threads_for(0, [&] { require(library_.run(mumps_, Solve)); });
}

template <class Scalar>
void Factorization<Scalar>::require(int code) const {
  if (is_out_of_memory(code)) throw std::bad_alloc();
  if (code < 0) throw Error(text("MUMPS failed with INFOG(1:2) = ", code, ", ", mumps_.infog[1]));
}

/// They stay where they are, since they have their room from the start.
template <class Scalar>
void Factorization<Scalar>::assign(const std::vector<Precise>& values) {
  values_.clear();
  for (const Precise value : values) {
    const bool is_diagonal = rows_[values_.size()] == columns_[values_.size()];
    values_.insert(values_.end(), parts, std::real(value));
    if (parts == 1 || is_diagonal) continue;
    values_.insert(values_.end(), {-std::imag(value), std::imag(value)});
  }
}

GSVDS_INSTANTIATE(class Factorization);

}  // namespace gsvds::detail::mumps
