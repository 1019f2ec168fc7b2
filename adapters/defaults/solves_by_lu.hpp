#pragma once

#include <memory>
#include <utility>
#include <vector>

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
    constexpr double bytes_an_entry = 5 * (sizeof(Precise) + sizeof(Index));  // in all its copies
    if (++solves_ == 2 && is_thin()) lu_ = cholmod::inverse(whole(), bytes_ / bytes_an_entry);
    return lu_ ? lu_(x, x) : first_->solve(x);
  }

 private:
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
  RowKernel<Precise> lu_;
  Index solves_ = 0;  ///< with this factor
  double bytes_ = 0;
};

}  // namespace gsvds::detail
