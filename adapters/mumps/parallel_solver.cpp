#include "gsvds/mumps/parallel_solver.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "factorization.hpp"
#include "large_stack.hpp"

namespace gsvds::detail::mumps {
namespace {

Library& parallel_library() {
  static Library library(GSVDS_PARALLEL_MUMPS_LIBRARY);
  return library;
}

double sum_over(MPI_Comm comm, double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm);
  return value;
}

/// MUMPS leaves each row of a solution on the rank that has eliminated its unknown. This takes the
/// rows to their owners.
class Delivery {
 public:
  /// `held` has the unknowns of this rank's rows, counted from 0.
  Delivery(const std::vector<Index>& held, const std::vector<Index>& starts, MPI_Comm comm)
      : comm_(comm), leaving_(held.size()), sent_(starts.size()), received_(starts.size()) {
    std::iota(leaving_.begin(), leaving_.end(), 0);
    std::sort(leaving_.begin(), leaving_.end(), [&](int i, int j) { return held[i] < held[j]; });
    std::vector<int> places;
    for (std::size_t k = 0, owner = 0; k < held.size(); ++k) {
      while (held[leaving_[k]] >= starts[owner + 1]) ++owner;
      ++sent_.counts[owner];
      places.push_back(held[leaving_[k]] - starts[owner]);
    }
    MPI_Alltoall(sent_.counts.data(), 1, MPI_INT, received_.counts.data(), 1, MPI_INT, comm);
    for (Shares* side : {&sent_, &received_}) {
      std::exclusive_scan(side->counts.begin(), side->counts.end(), side->offsets.begin(), 0);
    }
    arriving_.resize(received_.offsets.back());
    exchange(places.data(), arriving_.data(), MPI_INT);
  }

  /// Own unknown k goes to row `rows[k]` of Y.
  void run(HostView<const double> held, const std::vector<Index>& rows, HostView<double> y) const {
    const Index cols = y.cols;
    std::vector<double> out(leaving_.size() * cols), in(arriving_.size() * cols);
    for (std::size_t k = 0; k < leaving_.size(); ++k) {
      for (Index j = 0; j < cols; ++j) out[k * cols + j] = held(leaving_[k], j);
    }
    MPI_Datatype row = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(static_cast<int>(cols), MPI_DOUBLE, &row);
    MPI_Type_commit(&row);
    exchange(out.data(), in.data(), row);
    MPI_Type_free(&row);
    for (std::size_t k = 0; k < arriving_.size(); ++k) {
      for (Index j = 0; j < cols; ++j) y(rows[arriving_[k]], j) = in[k * cols + j];
    }
  }

 private:
  struct Shares {
    explicit Shares(std::size_t size) : counts(size), offsets(size) {}
    std::vector<int> counts;
    std::vector<int> offsets;
  };

  void exchange(const void* out, void* in, MPI_Datatype type) const {
    MPI_Alltoallv(out, sent_.counts.data(), sent_.offsets.data(), type, in, received_.counts.data(),
                  received_.offsets.data(), type, comm_);
  }

  MPI_Comm comm_;
  std::vector<int> leaving_;   ///< the rows held, in the order in which they are sent
  std::vector<int> arriving_;  ///< the own unknowns, in the order in which they come
  Shares sent_;
  Shares received_;
};

template <class Scalar>
class ParallelSolver final : public Factorization<Scalar> {
 public:
  using Base = Factorization<Scalar>;

  ParallelSolver(const CsrMatrix<Scalar>& upper, const std::vector<Index>& numbers,
                 const std::vector<Index>& starts, MPI_Comm comm)
      : Base(parallel_library(), MPI_Comm_c2f(comm), upper, numbers, starts.back()),
        comm_(comm),
        starts_(starts) {
    MPI_Comm_rank(comm, &rank_);
    for (Index& start : starts_) start *= parts;
    const Index first = starts_[rank_], count = starts_[rank_ + 1] - first;
    own_rows_.resize(count);
    for (Index i = 0; i < parts * upper.rows; ++i) {
      const Index place = parts * numbers[i / parts] + i % parts - first;
      if (place >= 0 && place < count) own_rows_[place] = i;
    }

    constexpr int by_ranks = 3, dense_by_ranks = 10, as_given = 1, on_the_first_rank = 1;
    control(MatrixInput) = by_ranks;
    control(RightHandSideInput) = dense_by_ranks;
    control(SolutionOutput) = 1;
    control(WithoutScalapack) = 1;  // which would not count the negative pivots of the last front
    control(AnalysisKind) = on_the_first_rank;
    control(Matching) = 0;  // it needs all values on one rank
    control(Compression) = as_given;
  }
  ParallelSolver(const ParallelSolver&) = delete;
  ParallelSolver& operator=(const ParallelSolver&) = delete;

  /// An exception may destroy it on one rank alone, and a kept solver at any time. So each rank
  /// frees its own memory without the others.
  ~ParallelSolver() override {
    int is_finalized = 0;
    MPI_Finalized(&is_finalized);
    this->can_end_ = is_finalized == 0;
    if (this->can_end_) mumps_.comm_fortran = MPI_Comm_c2f(MPI_COMM_SELF);
  }

  typename Base::Ending factor(const std::vector<typename Base::Precise>& values,
                               double bytes) override {
    delivery_.reset();
    return Base::factor(values, bytes);
  }

  bool is_thin() const override { return false; }

  void solve(HostView<typename Base::Precise> x) override {
    const HostView<double> real{reinterpret_cast<double*>(x.data), parts * x.rows, x.cols,
                                parts * x.rows};
    constexpr int pivots_here = 23;  // in INFO
    const Index own = own_rows_.size(), held = mumps_.info[pivots_here - 1];
    const Index given_stride = std::max<Index>(own, 1), found_stride = std::max<Index>(held, 1);
    std::vector<double> given(given_stride * x.cols), found(found_stride * x.cols);
    std::vector<MUMPS_INT> given_unknowns(given_stride), found_unknowns(found_stride);
    std::iota(given_unknowns.begin(), given_unknowns.end(), starts_[rank_] + 1);
    for (Index j = 0; j < x.cols; ++j) {
      for (Index k = 0; k < own; ++k) given[j * given_stride + k] = real(own_rows_[k], j);
    }
    mumps_.nrhs = x.cols;
    mumps_.nloc_rhs = own;
    mumps_.lrhs_loc = given_stride;
    mumps_.rhs_loc = given.data();
    mumps_.irhs_loc = given_unknowns.data();
    mumps_.lsol_loc = found_stride;
    mumps_.sol_loc = found.data();
    mumps_.isol_loc = found_unknowns.data();
    this->run_solve();
    mumps_.rhs_loc = mumps_.sol_loc = nullptr;
    mumps_.irhs_loc = mumps_.isol_loc = nullptr;

    if (!delivery_) {
      std::vector<Index> unknowns(held);
      for (Index k = 0; k < held; ++k) unknowns[k] = found_unknowns[k] - 1;
      delivery_.emplace(unknowns, starts_, comm_);
    }
    delivery_->run({found.data(), held, x.cols, found_stride}, own_rows_, real);
  }

 private:
  using Base::control;
  using Base::mumps_;
  using Base::parts;

  std::optional<int> analyse() override {
    mumps_.nnz_loc = this->rows_.size();
    mumps_.irn_loc = this->rows_.data();
    mumps_.jcn_loc = this->columns_.data();
    mumps_.a_loc = this->values_.data();
    // A dense row may lie across all ranks.
    this->choose_ordering(sum_over(comm_, this->most_neighbours_));
    const double entries = sum_over(comm_, this->rows_.size());

    // The first rank maps the elimination tree to the ranks by recursion, with some 400 bytes for
    // a level. The tree of a band is a chain, which overflows the usual stack.
    constexpr std::size_t usual_stack = 8U << 20U, bytes_a_level = 1000;
    const bool is_first = rank_ == 0;
    const LargeStack stack(usual_stack + (is_first ? bytes_a_level * mumps_.n : 0));
    const bool has_room = stack.is_ready() && this->can_analyse(is_first ? entries : 0);
    if (sum_over(comm_, has_room ? 0 : 1) > 0) return std::nullopt;
    int code = 0;
    stack.run([&] { code = this->run_analysis(); });
    return code;
  }

  MPI_Comm comm_;
  int rank_ = 0;
  std::vector<Index> starts_;    ///< in real unknowns
  std::vector<Index> own_rows_;  ///< of a real right-hand side, for each own unknown
  std::optional<Delivery> delivery_;
};

}  // namespace

template <class Scalar>
std::unique_ptr<HermitianSolver<Scalar>> parallel_solver(const CsrMatrix<Scalar>& upper,
                                                         const std::vector<Index>& numbers,
                                                         const std::vector<Index>& starts,
                                                         MPI_Comm comm) {
  if (sum_over(comm, parallel_library().is_loaded() ? 0 : 1) > 0) return nullptr;
  return std::make_unique<ParallelSolver<Scalar>>(upper, numbers, starts, comm);
}

GSVDS_INSTANTIATE_FUNCTION(parallel_solver);

}  // namespace gsvds::detail::mumps
