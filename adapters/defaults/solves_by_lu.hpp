#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "equilibration.hpp"
#include "gsvds/cholmod/factor.hpp"
#include "gsvds/detail/backend/hermitian_solver.hpp"

namespace gsvds::detail {

/// MUMPS spends a solve with a thin factor on calling BLAS for tiny blocks, on one thread. Where
/// solves are repeated, this has UMFPACK factor the matrix again for the host's kernels, which are
/// several times as fast.
template <class Scalar>
class SolvesByLu final : public HermitianSolver<Scalar> {
 public:
  using typename HermitianSolver<Scalar>::Precise;
  using typename HermitianSolver<Scalar>::Ending;

  SolvesByLu(std::unique_ptr<HermitianSolver<Scalar>> first, const CsrMatrix<Scalar>& upper)
      : first_(std::move(first)),
        upper_{upper.rows, upper.cols, upper.offsets, upper.columns, {}} {}

  Ending factor(const std::vector<Precise>& values, double bytes) override {
    lu_ = nullptr;
    solves_ = 0;
    upper_.values = values;
    bytes_ = bytes;
    return first_->factor(values, bytes);
  }

  Index negatives() const override { return first_->negatives(); }
  bool is_thin() const override { return first_->is_thin(); }
  double work_of_factor() const override { return first_->work_of_factor(); }
  double work_of_solve() const override { return first_->work_of_solve(); }

  void solve(HostView<Precise> x) override {
    if (++solves_ == 2 && is_thin()) factor_again();
    if (!lu_) return first_->solve(x);
    scale(x);
    lu_(x, x);
    scale(x);
  }

 private:
  /// UMFPACK compares a pivot with the rest of its column. Unless the rows are of one size, it
  /// rejects the diagonal, and the fill is many times its estimate.
  void factor_again() {
    constexpr double bytes_an_entry = 5 * (sizeof(Precise) + sizeof(Index));  // in all its copies
    auto k = whole();
    scales_ = equilibrating_scales(k);
    for (Index i = 0; i < k.rows; ++i) {
      for (Index entry = k.offsets[i]; entry < k.offsets[i + 1]; ++entry) {
        k.values[entry] *= scales_[i] * scales_[k.columns[entry]];
      }
    }
    lu_ = cholmod::inverse(k, bytes_ / bytes_an_entry);
  }

  void scale(HostView<Precise> x) const {
    for (Index j = 0; j < x.cols; ++j) {
      for (Index i = 0; i < x.rows; ++i) x(i, j) *= scales_[i];
    }
  }

  CsrMatrix<Precise> whole() const {
    const auto lower = adjoint(upper_);
    CsrMatrix<Precise> k{upper_.rows, upper_.cols, {0}, {}, {}};
    const auto append = [&](const CsrMatrix<Precise>& part, Index first, Index end) {
      k.columns.insert(k.columns.end(), part.columns.begin() + first, part.columns.begin() + end);
      k.values.insert(k.values.end(), part.values.begin() + first, part.values.begin() + end);
    };
    for (Index i = 0; i < k.rows; ++i) {
      append(lower, lower.offsets[i], lower.offsets[i + 1] - 1);  // all but the diagonal entry
      append(upper_, upper_.offsets[i], upper_.offsets[i + 1]);
      k.offsets.push_back(static_cast<Index>(k.values.size()));
    }
    return k;
  }

  std::unique_ptr<HermitianSolver<Scalar>> first_;
  CsrMatrix<Precise> upper_;
  RowKernel<Precise> lu_;  ///< of the matrix times `scales_` on both sides
  std::vector<double> scales_;
  Index solves_ = 0;  ///< with this factor
  double bytes_ = 0;
};

}  // namespace gsvds::detail
