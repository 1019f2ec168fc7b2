#include "gsvds/mumps/solver.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/detail/support/work.hpp"
#include "gsvds/error.hpp"
#include "gsvds/host/threads.hpp"
#include "library.hpp"

namespace gsvds::detail::mumps {
namespace {

enum Job { End = -2, Begin = -1, Analyse = 1, Factor = 2, Solve = 3 };

/// The numbers of ICNTL and INFOG in MUMPS's manual.
enum Control { Matching = 6, Ordering = 7, Scaling = 8, Compression = 12, SparePercent = 14 };
enum Finding { Negatives = 12, DelayedPivots = 13, EstimatedMegabytes = 16, FactorEntries = 29 };

bool wants_workspace(int code) {
  return code == -8 || code == -9;
}
bool is_singular(int code) {
  return code == -6 || code == -10;
}
bool is_out_of_memory(int code) {
  return code == -5 || code == -7 || code == -13 || code == -19 || code == -51;
}

/// MUMPS has no Hermitian factorization, so x + iy becomes [x, -y; y, x]. That acts on a complex
/// vector as it lies in memory, and has each eigenvalue twice.
template <class Scalar>
class Solver final : public HermitianSolver<Scalar> {
 public:
  using typename HermitianSolver<Scalar>::Precise;
  using typename HermitianSolver<Scalar>::Ending;

  explicit Solver(const CsrMatrix<Scalar>& upper) {
    std::vector<Index> degrees(upper.rows);
    for (Index i = 0; i < upper.rows; ++i) {
      for (Index k = upper.offsets[i]; k < upper.offsets[i + 1]; ++k) {
        const Index j = upper.columns[k];
        ++degrees[i], ++degrees[j];
        for (int part = 0; part < (i == j ? parts : parts * parts); ++part) {
          rows_.push_back(parts * i + part % 2 + 1);
          columns_.push_back(parts * j + (part % 2 + part / 2) % 2 + 1);
        }
      }
    }
    constexpr int only_process = -987654, symmetric = 2;
    mumps_.comm_fortran = only_process;
    mumps_.par = 1;
    mumps_.sym = symmetric;
    require(run(mumps_, Begin));
    std::fill_n(mumps_.icntl, 4, 0);  // no output
    mumps_.n = parts * upper.rows;
    mumps_.nnz = rows_.size();
    mumps_.irn = rows_.data();
    mumps_.jcn = columns_.data();

    // Of its orderings, these two repeat, and leave the program's state alone.
    constexpr int minimum_fill = 2, minimum_degree_beside_dense_rows = 6, at_each_factorization = 7;
    const bool has_dense_rows =
        *std::max_element(degrees.begin(), degrees.end()) > 10 * std::sqrt(upper.rows);
    control(Ordering) = has_dense_rows ? minimum_degree_beside_dense_rows : minimum_fill;
    control(Scaling) = at_each_factorization;
  }
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver() override { run(mumps_, End); }

  Ending factor(const std::vector<Precise>& values, double bytes) override {
    assign(values);
    int code = is_analysed_ ? 0 : analyse();
    // Pivots that have to wait fill in more than the analysis foresaw.
    for (bool is_first = true; is_first ? code >= 0 : wants_workspace(code); is_first = false) {
      if (!is_first) control(SparePercent) = 2 * control(SparePercent) + 50;
      const double needed = 1e6 * finding(EstimatedMegabytes) * (1 + control(SparePercent) / 100.0);
      if (needed > bytes) return Ending::TooLarge;
      host::with_threads_for(mumps_.rinfog[0], [&] { code = run(mumps_, Factor); });
    }
    if (is_singular(code)) return Ending::Singular;
    if (is_out_of_memory(code)) return Ending::TooLarge;
    require(code);
    return Ending::Factored;
  }

  Index negatives() const override { return finding(Negatives) / parts; }

  bool is_thin() const override {
    // Measured: up to here, a second factorization costs less than the overhead of thirty solves.
    constexpr double flops_an_unknown = 1e4;
    return mumps_.rinfog[2] < flops_an_unknown * parts * parts * mumps_.n &&
           finding(DelayedPivots) < mumps_.n / pivots_a_delay;
  }

  double work_of_factor() const override {
    constexpr double an_unknown = 1500, an_entry = 100;
    return dense_operation * mumps_.rinfog[2] + an_unknown * mumps_.n + an_entry * mumps_.nnz;
  }

  double work_of_solve() const override {
    constexpr double an_unknown = 30, millions = -1e6;  // which a negative count stands for
    const double entries = finding(FactorEntries);
    return (entries < 0 ? millions * entries : entries) + an_unknown * mumps_.n;
  }

  void solve(HostView<Precise> x) override {
    mumps_.rhs = reinterpret_cast<double*>(x.data);
    mumps_.nrhs = x.cols;
    mumps_.lrhs = mumps_.n;
    host::with_threads_for(0, [&] { require(run(mumps_, Solve)); });
  }

 private:
  static constexpr int parts = is_complex<Scalar> ? 2 : 1;
  /// If more than one pivot in so many has to wait, the fill is well beyond that of the order.
  static constexpr int pivots_a_delay = 10;

  MUMPS_INT& control(Control which) { return mumps_.icntl[which - 1]; }
  MUMPS_INT finding(Finding which) const { return mumps_.infog[which - 1]; }

  void require(int code) const {
    if (is_out_of_memory(code)) throw std::bad_alloc();
    if (code < 0) throw Error(text("MUMPS failed with INFOG(1:2) = ", code, ", ", mumps_.infog[1]));
  }

  void assign(const std::vector<Precise>& values) {
    values_.clear();
    values_.reserve(rows_.size());
    for (const Precise value : values) {
      const bool is_diagonal = rows_[values_.size()] == columns_[values_.size()];
      values_.insert(values_.end(), parts, std::real(value));
      if (parts == 1 || is_diagonal) continue;
      values_.insert(values_.end(), {-std::imag(value), std::imag(value)});
    }
    mumps_.a = values_.data();
  }

  /// Pairing the unknowns for 2 by 2 pivots pays only where many are too small to stand alone.
  int analyse() {
    std::vector<double> diagonal(mumps_.n + 1), largest(mumps_.n + 1);
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const double size = std::abs(values_[k]);
      if (rows_[k] == columns_[k]) diagonal[rows_[k]] = size;
      for (const auto i : {rows_[k], columns_[k]}) largest[i] = std::max(largest[i], size);
    }
    constexpr int largest_product = 5, as_given = 1, in_pairs = 2;
    const double threshold = mumps_.cntl[0];
    Index too_small = 0;
    for (Index i = 1; i <= mumps_.n; ++i) too_small += diagonal[i] <= threshold * largest[i];
    if (too_small < mumps_.n / pivots_a_delay) {
      control(Matching) = 0;
      control(Compression) = as_given;
    } else {
      control(Matching) = largest_product;
      control(Compression) = in_pairs;
    }
    const int code = run(mumps_, Analyse);
    is_analysed_ = code >= 0;
    return code;
  }

  DMUMPS_STRUC_C mumps_{};
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::vector<double> values_;
  bool is_analysed_ = false;
};

}  // namespace

template <class Scalar>
std::unique_ptr<HermitianSolver<Scalar>> hermitian_solver(const CsrMatrix<Scalar>& upper) {
  return is_available() ? std::make_unique<Solver<Scalar>>(upper) : nullptr;
}

GSVDS_INSTANTIATE_FUNCTION(hermitian_solver);

}  // namespace gsvds::detail::mumps
