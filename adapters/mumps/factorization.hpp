#pragma once

// What the sequential and the parallel solver share.

#include <array>
#include <optional>
#include <vector>

#include "gsvds/csr_matrix.hpp"
#include "gsvds/detail/backend/hermitian_solver.hpp"
#include "library.hpp"

namespace gsvds::detail::mumps {

/// The numbers of ICNTL and INFOG in MUMPS's manual.
enum Control {
  Matching = 6,
  Ordering = 7,
  Scaling = 8,
  Compression = 12,
  WithoutScalapack = 13,
  SparePercent = 14,
  MatrixInput = 18,
  RightHandSideInput = 20,
  SolutionOutput = 21,
  AnalysisKind = 28,
  TreeThreads = 48,
};
enum Finding { Negatives = 12, DelayedPivots = 13, EstimatedMegabytes = 16, FactorEntries = 29 };

/// MUMPS has no Hermitian factorization, so x + iy becomes [x, -y; y, x]. That acts on a complex
/// vector as it lies in memory, and has each eigenvalue twice.
template <class Scalar>
class Factorization : public HermitianSolver<Scalar> {
 public:
  using typename HermitianSolver<Scalar>::Precise;
  using typename HermitianSolver<Scalar>::Ending;

  Factorization(const Factorization&) = delete;
  Factorization& operator=(const Factorization&) = delete;
  ~Factorization() override;

  Ending factor(const std::vector<Precise>& values, double bytes) override;
  Index negatives() const override { return finding(Negatives) / parts; }
  double work_of_factor() const override;
  double work_of_solve() const override;

 protected:
  static constexpr int parts = is_complex<Scalar> ? 2 : 1;

  /// Unknown i of `upper` is unknown `numbers[i]` of the matrix, which has `order` in all.
  Factorization(Library& library, int communicator, const CsrMatrix<Scalar>& upper,
                const std::vector<Index>& numbers, Index order);

  /// Shows MUMPS the entries, and returns the code of `run_analysis`; nothing if memory is short.
  virtual std::optional<int> analyse() = 0;
  /// Whether this process has the memory to analyse a matrix of so many entries.
  bool can_analyse(double entries) const;
  void choose_ordering(double most_neighbours);

  int run_analysis();
  /// With the right-hand sides that `mumps_` describes.
  void run_solve();

  MUMPS_INT& control(Control which) { return mumps_.icntl[which - 1]; }
  MUMPS_INT finding(Finding which) const { return mumps_.infog[which - 1]; }

  /// A MUMPS of another version may write beyond the structure before it can be recognized.
  struct Instance : DMUMPS_STRUC_C {
    std::array<char, sizeof(DMUMPS_STRUC_C)> margin;
  } mumps_{};
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::vector<double> values_;
  Index most_neighbours_ = 0;  ///< of an unknown of `upper`
  bool can_end_ = true;

 private:
  void assign(const std::vector<Precise>& values);
  void require(int code) const;

  Library& library_;
  bool is_analysed_ = false;
};

}  // namespace gsvds::detail::mumps
