#include "gsvds/mumps/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "factorization.hpp"

namespace gsvds::detail::mumps {
namespace {

Library& sequential_library() {
  static Library library(GSVDS_MUMPS_LIBRARY);
  return library;
}

std::vector<Index> in_order(Index count) {
  std::vector<Index> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

template <class Scalar>
class Solver final : public Factorization<Scalar> {
 public:
  using Base = Factorization<Scalar>;

  explicit Solver(const CsrMatrix<Scalar>& upper)
      : Base(sequential_library(), only_process, upper, in_order(upper.rows), upper.rows) {}

  bool is_thin() const override {
    // Measured: up to here, a second factorization costs less than the overhead of thirty solves.
    constexpr double flops_an_unknown = 1e4;
    return mumps_.rinfog[2] < flops_an_unknown * parts * parts * mumps_.n &&
           this->finding(DelayedPivots) < mumps_.n / pivots_a_delay;
  }

  void solve(HostView<typename Base::Precise> x) override {
    mumps_.rhs = reinterpret_cast<double*>(x.data);
    mumps_.nrhs = x.cols;
    mumps_.lrhs = mumps_.n;
    this->run_solve();
  }

 private:
  using Base::columns_;
  using Base::control;
  using Base::mumps_;
  using Base::parts;
  using Base::rows_;
  using Base::values_;

  static constexpr int only_process = -987654;
  /// If more than one pivot in so many has to wait, the fill is well beyond that of the order.
  static constexpr int pivots_a_delay = 10;

  std::optional<int> analyse() override {
    mumps_.nnz = rows_.size();
    mumps_.irn = rows_.data();
    mumps_.jcn = columns_.data();
    mumps_.a = values_.data();
    this->choose_ordering(this->most_neighbours_);
    constexpr int largest_product = 5, as_given = 1, in_pairs = 2;
    const bool pairs = needs_pairs();
    control(Matching) = pairs ? largest_product : 0;
    control(Compression) = pairs ? in_pairs : as_given;
    if (!this->can_analyse(rows_.size())) return std::nullopt;
    return this->run_analysis();
  }

  /// Pairing the unknowns for 2 by 2 pivots pays only where many are too small to stand alone.
  bool needs_pairs() const {
    std::vector<double> diagonal(mumps_.n + 1), largest(mumps_.n + 1);
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const double size = std::abs(values_[k]);
      if (rows_[k] == columns_[k]) diagonal[rows_[k]] = size;
      for (const auto i : {rows_[k], columns_[k]}) largest[i] = std::max(largest[i], size);
    }
    const double threshold = mumps_.cntl[0];
    Index too_small = 0;
    for (Index i = 1; i <= mumps_.n; ++i) too_small += diagonal[i] <= threshold * largest[i];
    return too_small >= mumps_.n / pivots_a_delay;
  }
};

}  // namespace

template <class Scalar>
std::unique_ptr<HermitianSolver<Scalar>> hermitian_solver(const CsrMatrix<Scalar>& upper) {
  return sequential_library().is_loaded() ? std::make_unique<Solver<Scalar>>(upper) : nullptr;
}

GSVDS_INSTANTIATE_FUNCTION(hermitian_solver);

}  // namespace gsvds::detail::mumps
